"""A satellite as the tables that the kernels read. No JVM."""

"""One reader a file format: text in, plain tables out. No JVM."""

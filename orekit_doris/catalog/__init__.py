"""What is known of each satellite, as data. Needs neither NumPy nor a JVM."""

"""Counts, passes, beacons and the model of a count, as arrays. No JVM."""

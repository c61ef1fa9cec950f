"""Laser ranges, stations and the model of a range, as arrays. No JVM."""

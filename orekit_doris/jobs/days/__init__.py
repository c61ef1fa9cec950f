"""A long run: one satellite, day by day, into a folder."""

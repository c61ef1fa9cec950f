"""Users' files and DataFrames, to tables and into a `Model`."""

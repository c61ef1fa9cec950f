"""One class for each hypothesis about what is wrong with an arc."""

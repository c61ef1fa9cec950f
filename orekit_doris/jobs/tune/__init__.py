"""A macromodel fitted to precise orbits."""

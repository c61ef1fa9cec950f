"""One class for each kind of observation. The solver knows none of them."""

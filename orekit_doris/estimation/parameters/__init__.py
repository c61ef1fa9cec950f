"""One small class for each kind of parameter. The solver knows none of them."""

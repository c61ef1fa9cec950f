"""What may be wrong with an arc: one small class for each cause, and the search among them."""

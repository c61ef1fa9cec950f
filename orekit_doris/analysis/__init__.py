"""A model along an orbit: evaluating it, and fitting one arc or many."""

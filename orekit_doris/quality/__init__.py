"""Quality control of an arc: the checks, the choice among them, and the verdict."""

"""Many arcs of any job: their options, workers, checkpoints and results."""

"""Running many arcs: in worker processes or on any executor, with checkpoints."""

"""What the jobs that estimate share: dynamics, parameters, least squares, arcs, results."""

"""The positions of beacons, from the arcs of any satellites together."""

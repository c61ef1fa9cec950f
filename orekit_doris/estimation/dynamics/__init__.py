"""The orbit of an arc: its forces, its propagation and its partials."""

"""`Orbit`, with its interpolation, its Orekit ephemeris and the files that Orekit writes."""

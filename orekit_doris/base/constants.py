"""Physical constants, in SI units."""

# WGS 84
EARTH_RADIUS = 6378137.0
FLATTENING = 1 / 298.257223563

# IERS Conventions 2010; the rate is that of the Earth rotation angle.
EARTH_MU = 3.986004418e14
EARTH_J2 = 1.0826359e-3
EARTH_RATE = 7.292115146706979e-5

# IAU 2012 and 2015
AU = 149597870700.0
SUN_RADIUS = 6.957e8

LIGHT_SPEED = 299792458.0

SOLAR_PRESSURE = 1367.0 / LIGHT_SPEED
"""At 1 AU. This solar constant reproduces Appendix 1 of the note."""

FREQUENCIES = (2036.25e6, 401.25e6)
"""The nominal ones of DORIS, in Hz."""
DISPERSION = (FREQUENCIES[0] / FREQUENCIES[1]) ** 2
"""How many times more the ionosphere does to the lower."""

YEAR = 365.25 * 86400.0

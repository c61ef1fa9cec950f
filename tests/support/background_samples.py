"""Files of AOD1B, of ocean tides and of the troposphere, in the layout of the real ones."""

import numpy as np


def _aod1b(header, sets):
    lines = [
        "PRODUCER AGENCY               : GFZ",
        "FILE TYPE ipAOD1BF            : 999",
        *header,
        "COEFF. NORMALIZED (YES/NO)    : YES",
        f"NUMBER OF DATA SETS           : {len(sets)}",
        "END OF HEADER",
    ]
    for k, (title, values) in enumerate(sets, 1):
        places = np.transpose(np.tril_indices(len(values))).tolist()
        lines.append(f"DATA SET {k:02}: {len(places):6} COEFFICIENTS {title}")
        lines += [f"{n:3} {m:3} {values[n, m, 0]:15.8E} {values[n, m, 1]:15.8E}" for n, m in places]
    return "\n".join([*lines, ""])


def aod1b_values(day, hour, degree=6):
    seed = int(np.datetime64(day).astype(int)) * 24 + hour
    values = np.random.default_rng(seed).normal(0, 1e-10, (degree + 1, degree + 1, 2)).round(15)
    values[:, 0, 1] = 0
    return values * np.tri(degree + 1)[..., None]


def aod1b_day(day="2014-03-01", degree=6):
    sets = [
        (f"FOR {day} {hour:02}:00:00 OF TYPE {kind}", aod1b_values(day, hour, degree) * factor)
        for hour in range(0, 24, 3)
        for kind, factor in (("atm", 0.3), ("ocn", 0.7), ("glo", 1), ("oba", 2))
    ]
    return _aod1b([], sets)


def aod1b_tide(wave="S2"):
    header = [f"PARTIAL TIDE                  : {wave}", "PRESSURE TYPE (ATM OR OCN)    : ATM"]
    parts = (("cos", 1), ("sin", 2))
    return _aod1b(header, [(f"OF TYPE {p}", aod1b_values("2000-01-01", k, 3)) for p, k in parts])


OCEAN_TIDES = """Coefficients of a made-up model (unit = 10^-11)
Doodson Darw  l   m    DelC+     DelS+       DelC-     DelS-
145.555 O1    2   1  18.00000  -9.00000     1.00000   0.50000
255.555 M2    1   1   5.00000   5.00000     0.00000   0.00000
255.555 M2    2   2 -39.00000  47.00000     9.00000   5.00000
255.555 M2    3   1   4.00000  -2.00000     3.00000   1.00000
273.555 S2    2   2 -15.00000  14.00000     2.00000   1.00000
"""

VMF3 = """# Vienna Mapping Functions 3 (VMF3)
S00B      56717.00  0.00119483  0.00064437  2.1991  0.0277   967.32  -4.40   2.15
S01B      56717.00  0.00122793  0.00051087  2.3002  0.0972  1008.78  13.62  10.74
S00B      56717.25  0.00119583  0.00064037  2.2091  0.0377   971.32  -4.40   2.15
S01B      56717.25  0.00122893  0.00051187  2.3102  0.0872  1012.78  13.62  10.74
"""

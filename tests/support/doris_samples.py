"""Small files of orbit determination, written here from the formats' descriptions."""

import numpy as np

C = 299792458.0
RATE, IONOSPHERE, CLOCK_RATE = -5000.0, 0.02, 1.5e-9
"""Of every count of `rinex`: the range rate, and what the 2 GHz phase gains from electrons."""


def rinex(shift=0, epochs=12, wrap=False):
    def labelled(text, label):
        return f"{text:<60}{label}"

    lines = [
        labelled(f"{'3.00':>9}{'O':>12}{'D':>20}", "RINEX VERSION / TYPE"),
        labelled("CRYOSAT-2", "SATELLITE NAME"),
        labelled("D   10  L1  L2  C1  C2  W1  W2   F   P   T   H", "SYS / # / OBS TYPES"),
        labelled(f"D01  TLSB {'TOULOUSE':<30}10003S005  3{shift:4}", "STATION REFERENCE"),
        labelled("  2018    06    13    00    00   55.7500000     DOR", "TIME OF FIRST OBS"),
        labelled("", "END OF HEADER"),
    ]
    nominal = np.array([543, 107]) * 5e6 * 3 / 4
    sent = nominal * (1 + 87 * shift / (5 * 2**26) / (3 / 4))
    rates = RATE - IONOSPHERE * (nominal[0] / nominal) ** 2
    for k in range(epochs):
        clock = 10 * (k // 2) + 3 * (k % 2)
        true = clock * (1 - CLOCK_RATE)
        phases = 1000 + nominal * clock - sent * true * (1 - rates / C)
        phases += 1e9 * (wrap and k > 5)
        values = [*phases, 1.0, 1.0, -120.0, -110.0, 1e11 * CLOCK_RATE, 1001.0, 10.0, 50.0]
        fields = [f"{value:14.3f} 0" for value in values]
        lines += [
            f"> 2018 06 13 00 {1 + clock // 60:02}{clock % 60 + 0.25:13.9f}  0  1{-4.5:19.9f} 0 ",
            "D01" + "".join(fields[:5]),
            "   " + "".join(fields[5:]),
        ]
    return "\n".join([*lines, ""])


def doris22(name="  SPOT4", count=8):
    rows = (
        f"{name}3935TLSB  9192{100 + 10 * k:5}{250000:06}110{10**8:10}{-5000_000_000 + k:11}"
        f"{1001:4}{283:3}{50:3}{300:6}{20000:8}{-70000:7}350{700:6}"
        for k in range(count)
    )
    return "\n".join([*rows, ""])


def _estimates(code, solution, position, velocity):
    kinds = [f"{kind}{axis}" for kind in ("STA", "VEL") for axis in "XYZ"]
    return "".join(
        f" {k + 1:5} {kind}   {code}  A {solution:4} 15:001:00000 {'m' if k < 3 else 'm/y':<4} 2 "
        f"{value:21.14E} 1.00000E-03\n"
        for k, (kind, value) in enumerate(zip(kinds, (*position, *velocity), strict=False))
    )


TOULOUSE = (4628693.6, 119985.1, 4372104.7)
SINEX = f"""%=SNX 2.02 IDS 24:100:00000 IDS 93:003:00000 24:001:00000 D 00018 2 X
+SITE/ID
*CODE PT __DOMES__ T _STATION DESCRIPTION__ APPROX_LON_ APPROX_LAT_ _APP_H_
 TLSB  A 10003S005 D TOULOUSE, France         1 29  5.6  43 33 17.5   207.1
 TLSA  A 10003S001 D TOULOUSE, France         1 29  5.6  43 33 17.5   207.1
-SITE/ID
+SOLUTION/EPOCHS
 TLSB  A    1 D 07:001:00000 16:001:00000 11:001:00000
 TLSB  A    2 D 16:001:00001 00:000:00000 20:001:00000
 TLSA  A    1 D 93:003:00000 97:200:00000 95:001:00000
-SOLUTION/EPOCHS
+SOLUTION/DATA_REJECT
 TLSB  A    2 D 18:164:00000 18:165:00000 X - power cut
-SOLUTION/DATA_REJECT
+SOLUTION/ESTIMATE
{_estimates("TLSB", 1, TOULOUSE, (-0.01, 0.02, 0.01))}\
{_estimates("TLSB", 2, np.add(TOULOUSE, 1), (-0.01, 0.02, 0.01))}\
{_estimates("TLSA", 1, TOULOUSE, ())}\
-SOLUTION/ESTIMATE
%ENDSNX
"""


QUAKES = """%=SNX 2.02
+SOLUTION/ESTIMATE
     1 ALOG_E TLSB  A ---- 10:001:00000 m    2 -1.60000000000000e-01 1.00000e-02
     2 TLOG_E TLSB  A ---- 10:001:00000 m    2  2.00000000000000e+00 1.00000e-02
     3 AEXP_U TLSB  A ---- 10:001:00000 m    2  5.00000000000000e-02 1.00000e-02
     4 TEXP_U TLSB  A ---- 10:001:00000 m    2  5.00000000000000e-01 1.00000e-02
-SOLUTION/ESTIMATE
%ENDSNX
"""
SEASONS = """# Date of estimation of the coefficients: 2008.0
# Frequency  1 : 365.250 days
#CODE PT __DOMES__SOLN_XYZ_COSAMP__COSSTD__SINAMP__SINSTD
 TLSB  A 10003S005  2   X   2.000   0.100   4.000   0.100
 TLSB  A 10003S005  2   Y  -1.000   0.100   0.000   0.100
 TLSB  A 10003S005  2   Z   3.000   0.100  -5.000   0.100
"""


def sinex_of(beacons):
    table = beacons.to_frame()
    rows = zip(table["code"], table[["x_m", "y_m", "z_m"]].to_numpy(), strict=True)
    estimates = "".join(_estimates(code, 1, position, ()) for code, position in rows)
    return f"%=SNX 2.02\n+SOLUTION/ESTIMATE\n{estimates}-SOLUTION/ESTIMATE\n%ENDSNX\n"


ANTEX = "".join(
    f"{text:<60}{label}\n"
    for text, label in [
        ("     1.4            D", "ANTEX VERSION / SYST"),
        ("", "END OF HEADER"),
        ("", "START OF ANTENNA"),
        ("STAREC B and C", "TYPE / SERIAL NO"),
        ("     0.0  90.0  30.0", "ZEN1 / ZEN2 / DZEN"),
        ("   NOAZI    0.00   -3.00    2.00   22.00", ""),
        ("   NOAZI    0.00    0.00    0.00    0.00", ""),
        ("", "END OF ANTENNA"),
    ]
)

BLQ = """$$ Ocean loading displacement
$$ END HEADER
  TLSB
$$ TLSB,                      RADI TANG  lon/lat:    1.4849   43.5549  207.100
  .01100 .00350 .00240 .00090 .00260 .00070 .00080 .00010 .00040 .00020 .00020
  .00420 .00130 .00090 .00030 .00040 .00030 .00010 .00010 .00010 .00000 .00000
  .00160 .00060 .00030 .00020 .00030 .00010 .00010 .00000 .00000 .00000 .00000
   -83.0  -53.0 -102.0  -58.0  -65.0 -115.0  -66.0  140.0    3.0    2.0    0.5
    75.0  105.0   54.0  100.0   99.0   25.0   96.0  -35.0 -175.0 -170.0 -178.0
   -48.0  -15.0  -66.0  -20.0   50.0  -25.0   49.0 -170.0 -100.0 -170.0  -40.0
$$ END TABLE
"""

C20 = -4.84165e-4
_ORDERS = [(n, m) for n in range(4) for m in range(n + 1)]


def _value(n, m, c20):
    return {(0, 0): 1.0, (2, 0): c20}.get((n, m), 1e-7 * (n > 1) * (n + m))


def gfc(name="TEST_2014-03", tides="zero_tide", c20=C20):
    head = (
        f"product_type gravity_field\nmodelname {name}\nearth_gravity_constant 3.986004415E+14\n"
        f"radius 6378136.3\nmax_degree 3\nerrors no\nnorm fully_normalized\ntide_system {tides}\n"
    )
    rows = (f"gfc {n} {m} {_value(n, m, c20):.12e} {1e-8 * m:.12e}\n" for n, m in _ORDERS)
    return head + "end_of_head\n" + "".join(rows)


def changing_gfc(version):
    """C20 grows by 1e-10 a year from 2010; in format 2.0 it also steps by 1e-9 in 2015."""
    if version == 1:
        rows = f"gfct 2 0 {C20} 0.0 20100101\ntrnd 2 0 1e-10 0.0\nasin 2 0 1e-11 0.0 1.0\n"
    else:
        rows = "".join(
            f"gfct 2 0 {c20} 0.0 {span}\ntrnd 2 0 1e-10 0.0 {span}\nasin 2 0 1e-11 0.0 {span} 1.0\n"
            for c20, span in [
                (C20, "20100101.0000 20150101.0000"),
                (C20 + 1e-9, "20150101.0000 20500101.0000"),
            ]
        )
    lines = gfc("TEST").replace("errors", f"format icgem{version}.0\nerrors").splitlines(True)
    return "".join(rows if line.startswith("gfc 2 0") else line for line in lines)


GSM = """header:
  dimensions:
    degree                : 3
    order                 : 3
  non-standard_attributes:
    product_id            : GSM-2
    normalization         : fully normalized
    permanent_tide_flag   : inclusive
    earth_gravity_param   :
      units               : m3/s2
      value               : 3.9860044150e+14
    mean_equator_radius   :
      units               : meters
      value               : 6.3781363000e+06
  global_attributes:
    time_coverage_start   : 2014-04-01T00:00:00.00
    time_coverage_end     : 2014-05-01T00:00:00.00
# End of YAML header
""" + "".join(
    f"GRCOF2 {n} {m} {_value(n, m, C20):.12e} {1e-8 * m:.12e} 1e-12 1e-12 "
    "20140401.0000 20140501.0000 nnnn\n"
    for n, m in _ORDERS
)

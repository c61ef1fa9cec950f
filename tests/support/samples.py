"""Small files in each format, written here from the formats' descriptions."""

from functools import cache

import numpy as np
import pandas as pd

from support import ITRF, array, orbit, tai, zonal_propagator

START = "2019-12-10T00:00:00"


@cache
def track(count=30, step=60.0, start=START):
    """Times in TAI and Earth-fixed states of a Jason-like orbit."""
    propagator = zonal_propagator(orbit(start))
    pvs = [propagator.getPVCoordinates(tai(start).shiftedBy(k * step), ITRF) for k in range(count)]
    times = pd.Timestamp(start) + pd.to_timedelta(np.arange(count) * step, "s")
    return times, np.array([[*array(pv.getPosition()), *array(pv.getVelocity())] for pv in pvs])


def sp3(
    times=None, states=None, codes=("L39",), version="c", scale="TAI", per_m_s=10.0, clock=None
):
    """`per_m_s` is None for positions alone. Satellites after the first fly 1 % higher."""
    if times is None:
        times, states = track()
    clock = clock or [
        f"{t.year} {t.month:2} {t.day:2} {t.hour:2} {t.minute:2} {t.second:11.8f}" for t in times
    ]
    lines = [
        f"#{version}{'V' if per_m_s else 'P'}{clock[0]} {len(times):7} ORBIT ITRF  FIT TEST",
        f"## 2083 172800.00000000 {(times[1] - times[0]).seconds:14.8f} 58827 0.0000000000000",
        f"+ {len(codes):4}   " + "".join(codes) + "  0" * (17 - len(codes)),
        "++       " + "  0" * 17,
        f"%c L  cc {scale} ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc",
        "%c cc cc ccc ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc",
        "/* made for a test, in Orl\xe9ans",
    ]
    for stamp, state in zip(clock, states, strict=True):
        lines.append(f"*  {stamp}")
        for k, code in enumerate(codes):
            own = state * (1 + k / 100)
            records = [("P", own[:3] / 1e3)] + ([("V", own[3:] * per_m_s)] if per_m_s else [])
            for kind, values in records:
                lines.append(kind + code + "".join(f"{v:14.6f}" for v in values) + " 999999.999999")
    return "\n".join([*lines, "EOF", ""])


def dor():
    times, states = track()
    rows = [
        f"{time - pd.Timedelta(seconds=37):%d-%b-%Y %H:%M:%S.%f} -.331385 +31388 ".upper()
        + " ".join([*(f"{v:+012.3f}" for v in s[:3]), *(f"{v:+012.6f}" for v in s[3:]), "     3"])
        for time, s in zip(times, states, strict=True)
    ]
    return "\n".join(['PRODUCT="DOR_POR_TEST "', f"NUM_DSR=+{len(rows):010}", " " * 30, *rows, ""])


def cnes_orbit():
    times, states = track()
    rows = [
        f"{(time - pd.Timestamp('1950-01-01')).days}{60 * k:12.6f}"
        + "".join([*(f"{v:13.4f}" for v in s[:3]), *(f"{v:13.7f}" for v in s[3:])])
        for k, (time, s) in enumerate(zip(times, states, strict=True))
    ]
    header = ['PRODUCT="JA3_VOR_TEST "', f"NUM_DSR=+{len(rows):010}", " " * 30, " 1 2 settings"]
    return "\n".join([*header, *rows, ""])


def earth_explorer_orbit():
    names = ("X", "Y", "Z", "VX", "VY", "VZ")
    records = [
        f"<OSV>\n<TAI>TAI={time.isoformat()}.000000</TAI>\n"
        + "".join(f"<{name}>{v:+.6f}</{name}>" for name, v in zip(names, s, strict=True))
        + "\n</OSV>"
        for time, s in zip(*track(), strict=True)
    ]
    opening = (
        '<?xml version="1.0"?>\n<Earth_Explorer_File><Mission>Jason-3</Mission>'
        f'<Ref_Frame>EARTH_FIXED</Ref_Frame><List_of_OSVs count="{len(records)}">'
    )
    return "\n".join([opening, *records, "</List_of_OSVs></Earth_Explorer_File>", ""])


def oem(states=None, frame="ITRF2014"):
    times, fixed = track()
    rows = [
        f"{time.isoformat()} " + " ".join(f"{v / 1e3:.10f}" for v in state)
        for time, state in zip(times, fixed if states is None else states, strict=True)
    ]
    header = (
        "CCSDS_OEM_VERS = 2.0\nCREATION_DATE = 2020-01-01T00:00:00\nORIGINATOR = TEST\nMETA_START\n"
        f"OBJECT_NAME = J3\nOBJECT_ID = 2016-002A\nCENTER_NAME = EARTH\nREF_FRAME = {frame}\n"
        f"TIME_SYSTEM = TAI\nSTART_TIME = {times[0].isoformat()}\n"
        f"STOP_TIME = {times[-1].isoformat()}\nMETA_STOP"
    )
    return "\n".join([header, *rows, ""])


def cpf():
    times, states = track()
    utc = (times - pd.Timedelta(seconds=37) - pd.Timestamp("1858-11-17")).total_seconds()
    rows = [
        f"10 0 {t // 86400:.0f} {t % 86400:.6f} 0 " + " ".join(f"{v:.3f}" for v in s[:3])
        for t, s in zip(utc, states, strict=True)
    ]
    header = [
        "H1 CPF 2 TST 2019 12 9 12 343 1 jason3",
        "H2 1600201 4379 41240 2019 12 9 23 59 23 2019 12 10 0 28 23 60 1 1 0 0 0 1",
        "H9",
    ]
    return "\n".join([*header, *rows, "99", ""])


OMM = {
    "NORAD_CAT_ID": 41335,
    "EPOCH": "2022-01-01T12:00:00.000000",
    "MEAN_MOTION": 14.2673,
    "ECCENTRICITY": 0.0001,
    "INCLINATION": 98.62,
    "RA_OF_ASC_NODE": 70.0,
    "ARG_OF_PERICENTER": 90.0,
    "MEAN_ANOMALY": 270.0,
    "BSTAR": 2e-5,
}

EVENTS = """\t\tSatellite Attitude Event Information
   SPA_STATE:SPA_SATATT_JASON3.TXT
         EVENT                                OBSERVED TIME (UTC) Cycle  Pass
Start Yaw Ramp(Sinusoidal to Fixed BETAP=+29.8)2019-344T01:00:00    140   014
Stop  Yaw Ramp(Sinusoidal to Fixed)            2019-344T01:01:40    140   014
Start Maneuver Burn                            2019-344T01:31:14    140   015
Stop  Maneuver Burn                            2019-344T01:31:18    140   015
Start Yaw Flip                                 2019-344T02:00:00    140   016
Stop  Yaw Flip                                 2019-344T02:09:41    140   016
"""

# The rows are those of section 9.1 of the note.
MASS = """C  SATELLITE CRYOSAT-2
C  Initial mass (kg) : 724.6
C  Xinit=+1.6312 Yinit=+0.0112 Zinit=+0.0137
/  r\xe9vis\xe9
22170 00000.000 -0001.369 -0000.000 -0000.000 +0000.000
22177 00000.000 -0001.375 -0000.000 -0000.000 +0000.000
22184 00000.000 -0001.381 -0000.000 -0000.000 +0000.000
22189 28800.000 -0001.431 -0000.000 -0000.000 +0000.000
22191 00000.000 -0001.447 -0000.000 -0000.000 +0000.000
22198 00000.000 -0001.453 -0000.000 -0000.000 +0000.000
22205 00034.000 -0001.459 -0000.000 -0000.000 +0000.000
22212 00034.000 -0001.465 -0000.000 -0000.000 +0000.000
22219 00034.000 -0001.474 -0000.000 -0000.000 +0000.000
"""


def manoeuvre(
    clock="2019 344 01 00", duration=10.0, dv=(0.0, 0.01, 0.0), code="007", label="JASO3"
):
    numbers = " ".join(f"{v:020.13e}" for v in (duration, *dv, *[0.0] * 6))
    return f"{label} {clock} {clock}     {code} 1 {clock} 30.000 {numbers}\n"


MANOEUVRES = manoeuvre() + manoeuvre("2019 345 02 00", 0.0, (0.001, 0.0, -0.5))

TIMELINE = """time,regime,direction,array_offset_deg,note
2019-12-10T00:10:00,fixed,forward,,d\xe9but
2019-12-10T00:20:00,,flip,12.5,
2019-12-13T00:30:00,steering,,-3.25,
"""


def telemetry(times, values, layout):
    """`times` are on the file's own clock."""
    lines = ["# made for a test"]
    for time, row in zip(times, values, strict=True):
        numbers = [f"{value:.12f}" for value in row]
        fields = {
            "plain": numbers,
            "flagged": [f"123456789\t{number}\t2007" for number in numbers],
            "sentinel": [*numbers, "4", "r"],
        }[layout]
        lines.append(f"{time:%Y/%m/%d %H:%M:%S}.000\t" + "\t".join(fields))
    return "\n".join([*lines, ""])


def eef(times, quaternions):
    records = [
        f'<Quaternions>\n<Time ref="TAI">TAI={time.isoformat()}.000000</Time>\n'
        + "".join(f"<Q{k}>{q[k % 4]:.12f}</Q{k}>" for k in (1, 2, 3, 4))
        + "\n</Quaternions>"
        for time, q in zip(times, quaternions, strict=True)
    ]
    opening = '<?xml version="1.0"?>\n<Earth_Explorer_File><List_of_Quaternions>'
    return "\n".join([opening, *records, "</List_of_Quaternions></Earth_Explorer_File>", ""])


def aem(times, quaternions):
    rows = [
        f"{time.isoformat()} " + " ".join(f"{v:.12f}" for v in q)
        for time, q in zip(times, quaternions, strict=True)
    ]
    return f"""CCSDS_AEM_VERS = 1.0
CREATION_DATE = 2020-01-01T00:00:00
ORIGINATOR = TEST
META_START
OBJECT_NAME = JASON-3
OBJECT_ID = 2016-002A
CENTER_NAME = EARTH
REF_FRAME_A = EME2000
REF_FRAME_B = SC_BODY_1
ATTITUDE_DIR = A2B
TIME_SYSTEM = TAI
START_TIME = {times[0].isoformat()}
STOP_TIME = {times[-1].isoformat()}
ATTITUDE_TYPE = QUATERNION
QUATERNION_TYPE = FIRST
META_STOP
DATA_START
{chr(10).join(rows)}
DATA_STOP
"""


def write(name, content):
    """Into the test's own folder."""
    with open(name, "wb") as stream:  # noqa: PTH123
        stream.write(content.encode() if isinstance(content, str) else content)
    return name

"""Small laser files, written here from the formats' descriptions; and simulated ranges."""

from functools import cache

import numpy as np

import orekit_doris as od
from support.doris_samples import TOULOUSE, _estimates
from support.samples import write
from support.simulation import JASON, beacons, simulated


def crd(
    station=7090,
    satellite="jason3 1600201",
    flags="0 0 0 0 1 0 2",
    start=86370,
    event=2,
    weather=True,
    flight=0.01,
):
    """Four normal points, 15 s apart.

    `flags` are those of H4, from the release to the range type.
    """
    clock = f"{start // 3600} {start // 60 % 60} {start % 60}"
    lines = [
        "H1 CRD 2 2019 12 11 3",
        f"H2 YARL {station} 5 13 3 ILRS",
        f"H3 {satellite} 4379 41240 0 1 1",
    ]
    lines += [f"H4 1 2019 12 10 {clock} -1 -1 -1 -1 -1 -1 {flags} 0", "C0 0 532.000 std la1"]
    for k in range(4):
        second = (start + 15 * k) % 86400
        lines += [f"20 {second}.0 {980 + k}.00 290.00 50 0"] * (weather and k in (0, 3))
        lines += [
            f"11 {second}.0000000 {flight + 1e-4 * k:.12f} std {event} 15.0 9 40.0 na na na na 0 na"
        ]
    return "\n".join([*lines, "H8", ""])


def cstg():
    """The same as `crd`."""

    def summed(line):
        return f"{line}{sum(map(int, line)) % 100:02}"

    rows = [
        summed(
            f"{(86370 + 15 * k) % 86400 * 10**7:012}{10**10 + k * 10**8:012}"
            f"0000040{9800 + 10 * k:05}2900050000900000"
        )
        for k in range(4)
    ]
    return "\n".join(["99999", summed("160020119344709005135320".ljust(52, "0")) + "2", *rows, ""])


def sinex(**blocks):
    body = "".join(
        f"+{k.replace('_', '/')}\n{v}-{k.replace('_', '/')}\n" for k, v in blocks.items()
    )
    return f"%=SNX 2.02\n{body}%ENDSNX\n"


def eccentricity(code, axes="UNE", values=(0, 0, 0), span="00:000:00000 00:000:00000"):
    return f" {code}  A    1 L {span} {axes} " + " ".join(f"{v:8.4f}" for v in values) + "\n"


STATION = sinex(SOLUTION_ESTIMATE=_estimates("7090", 1, TOULOUSE, (0, 0, 0)))


@cache
def stations():
    """Where the simulated beacons are, numbered from 7000."""
    places = beacons().to_frame()[["x_m", "y_m", "z_m"]].to_numpy()
    text = sinex(
        SOLUTION_ESTIMATE="".join(
            _estimates(7000 + k, 1, p, np.zeros(3)) for k, p in enumerate(places)
        ),
        SITE_ECCENTRICITY="".join(
            eccentricity(7000 + k, "UNE", (2, 0, 0)) for k in range(len(places))
        ),
    )
    return text, od.read_stations(write("stations.snx", text))


@cache
def ranges(noise=0.005):
    return JASON.simulate(simulated(), stations()[1], noise=noise)


def changed(metres=0.0, **columns):
    """The simulated ranges, with something added to each, or with other columns."""
    table = ranges()._table
    return od.Ranges(table.assign(range_m=table["range_m"] + metres, **columns), "changed")

"""The model of a count: the change of the signal's path over its length, in the Earth's frame.

An array with a first axis of two holds the start and the end of each count.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

import numpy as np

from ..base.constants import DISPERSION, EARTH_J2, EARTH_MU, EARTH_RADIUS, EARTH_RATE, LIGHT_SPEED
from ..base.jit import Array
from ..formats.antex import PhaseLaw
from ..physics.light import light_path
from .troposphere import gradient_mapping, mappings


@dataclass(frozen=True)
class Links:
    """The beacon's side of each count."""

    duration: Array
    position: Array
    """Of its phase centre, at the middle of the count."""
    velocity: Array
    """That of the tides."""
    up: Array
    center_height: Array
    height: Array
    """Above the level that the coefficients of its mapping functions are for."""
    dry_delay: Array
    wet_delay: Array
    """A priori. It is not in the modelled rate."""
    mapping: Array
    gradient: Array
    """Of the delay: a horizontal vector, in metres."""
    antenna: Any
    is_iono_free: Any
    laws: Mapping[str, PhaseLaw]

    def __getitem__(self, rows: Any) -> Links:
        return replace(self, **{f.name: getattr(self, f.name)[rows] for f in fields(self)[:-1]})

    def rate(self, ends: Array) -> Array:
        """The mean rate of what is given at both ends."""
        return ((ends[1] - ends[0]).T / self.duration).T


class Modelled(NamedTuple):
    rate: Array
    """With no bias and no wet delay."""
    sight: Array
    """At both ends, the unit vector from the beacon to the satellite."""
    elevation: Array
    per_bias: Array
    per_wet_delay: Array


def signal_path(beacon: Array, antenna: Array) -> tuple[Array, Array]:
    """From emission to reception, with the Earth's turn and its gravity; and the sight."""
    path, sight = light_path(beacon, antenna)
    swept = beacon[..., 0] * antenna[..., 1] - beacon[..., 1] * antenna[..., 0]
    return path + EARTH_RATE / LIGHT_SPEED * swept, sight


def relativistic_clock(position: Array, speed: Array) -> Array:
    """In m/s, of an Earth-fixed position and the speed in space.

    The receiver's clock runs slow by (U + v2/2) / c2. The mean of that is -3 times the orbit's
    energy, and is in the clock of the files already, which leaves 2 (v2 - U).
    """
    radius = np.linalg.norm(position, axis=-1)
    flattening = (
        EARTH_J2 * (EARTH_RADIUS / radius) ** 2 * (1.5 * (position[..., 2] / radius) ** 2 - 0.5)
    )
    return -2 * (speed**2 - EARTH_MU / radius * (1 - flattening)) / LIGHT_SPEED


def phase_law(links: Links, elevation: Array) -> Array:
    """What the path gains. The IDS's laws have the opposite sign to those of GNSS antennas.

    Taken so, they lower the residuals of real files; taken as for GNSS, they raise them.
    """
    gain = np.zeros_like(elevation)
    for kind, law in links.laws.items():
        high, low = (np.interp(np.pi / 2 - elevation, law.zenith_angles, band) for band in law[1:])
        gain -= (links.antenna == kind) * (
            high + links.is_iono_free * (high - low) / (DISPERSION - 1)
        )
    return gain


def model_counts(links: Links, antenna: Array, speed: Array) -> Modelled:
    """`antenna` is the satellite's phase centre at both ends, and `speed` its own in space."""
    beacon = (
        links.position + np.multiply.outer((-0.5, 0.5), links.duration)[..., None] * links.velocity
    )
    path, sight = signal_path(beacon, antenna)
    elevation = np.arcsin(np.clip(np.sum(sight * links.up, axis=-1), -1, 1))
    dry, wet = mappings(elevation, links.mapping, links.height)
    tilt = np.sum(gradient_mapping(sight, elevation) * links.gradient, axis=-1)
    rate = links.rate(path + links.dry_delay * dry + tilt + phase_law(links, elevation))
    rate += relativistic_clock(antenna, speed).mean(axis=0)
    # A beacon's frequency offset has a Doppler shift of its own.
    return Modelled(rate, sight, elevation.mean(axis=0), 1 - rate / LIGHT_SPEED, links.rate(wet))

"""The tidal motion of the geocentre (IERS Conventions 2010, 7.1.2)."""

import numpy as np

from ..base.jit import Array

FES2004 = 1e-3 * np.array(
    [
        [-1.2661, -1.4298, -1.3724, 0.8208, 1.1479, 0.2301],
        [-0.1776, -0.5727, -0.5335, -0.3159, -0.0514, 0.2818],
        [-0.3237, -0.2899, -0.2712, 0.1985, 0.2602, -0.1430],
        [-0.1181, -0.1525, -0.1122, -0.0109, -0.0158, 0.1237],
        [-1.1370, 4.4839, -1.8539, -0.8643, -0.9102, -1.7823],
        [-0.1680, 2.9702, -1.3985, -0.2298, -0.8886, -0.6499],
        [-0.3650, 1.4941, -0.6144, -0.2913, -0.2926, -0.5746],
        [0.0307, 0.4547, -0.2783, -0.0293, -0.2173, -0.0416],
        [-0.5064, -0.0730, -0.2207, 0.4147, -0.1021, 0.0823],
        [-0.2789, 0.0206, 0.0469, 0.1840, -0.0075, 0.0132],
        [-0.1490, 0.0026, 0.1369, 0.0355, -0.0241, 0.0003],
    ]
)
"""As the Onsala service gives them, for the waves of a BLQ file: in phase and across, for Z, X,
Y."""

_QUARTERS = np.array([0, 0, 0, 0, 1, -1, -1, -1, 0, 0, 0])
"""What the phase of each wave in a tidal chart has beyond its Doodson argument."""


def geocentre_displacement(waves: Array, arguments: Array) -> Array:
    """To be added to every site, for rows of the waves' Doodson arguments."""
    phases = arguments + np.pi / 2 * _QUARTERS
    return (np.cos(phases) @ waves[:, ::2] + np.sin(phases) @ waves[:, 1::2])[:, [1, 2, 0]]

"""Pictures of a satellite by itself."""

import numpy as np
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from ..model.holder import model_of
from ..physics.plates import light_force
from ..physics.series import VALUE
from ..physics.surfaces import VISIBLE, Surfaces, posed
from ..physics.vectors import norm, scale, turned
from ..satellite_api import Satellite
from . import outline
from .style import BLUE, ORANGE, RED, Axes, axes_for, entitle


def _fixed_angle(surfaces: Surfaces) -> float:
    """Of an array that is held, that of the highest beta."""
    return (
        float(surfaces.fixed_angles[-1, VALUE])
        if len(surfaces.fixed_angles) and surfaces.ruled_until > -np.inf
        else 0.0
    )


def schematic(satellite: Satellite, ax: Axes = None) -> Axes:
    """Draw the plates, the solar array, the body axes and the antenna.

    Parameters
    ----------
    satellite : Satellite
        The satellite.
    ax : matplotlib 3D Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib Axes
        The axes that were drawn on.
    """
    ax = axes_for(ax, (6.5, 5.5), projection="3d")
    surfaces, sides = model_of(satellite).surfaces, satellite.macromodel.array_sides
    body = outline.body_faces(surfaces)
    angle = _fixed_angle(surfaces)
    facing = surfaces._replace(zero=turned(surfaces.zero, surfaces.axis, angle))
    wings = outline.wing_faces(facing, sides[0].area) if sides else []
    array = (
        f"array held at {np.degrees(angle):.0f} deg"
        if len(surfaces.fixed_angles)
        else "array at angle 0"
    )
    for faces, color, label in ((body, ORANGE, "body plates"), (wings, BLUE, array)):
        if faces:
            style = {"facecolor": color, "edgecolor": "0.3", "alpha": 0.25, "label": label}
            ax.add_collection3d(Poly3DCollection(faces, **style))
    antenna = satellite.phase_center() - satellite.center_of_gravity()
    reach = 1.15 * np.abs(np.vstack([*body, *wings, antenna])).max()
    for name, arrow in zip("XYZ", reach * np.eye(3), strict=True):
        ax.quiver(0, 0, 0, *arrow, color="black", arrow_length_ratio=0.08, linewidth=1)
        ax.text(*(1.14 * arrow), f"+{name}", fontweight="bold", ha="center", va="center")
    ax.scatter(*antenna, color=RED, s=40, label="2 GHz phase centre")
    boresight = 0.35 * reach * satellite.antenna_axis
    ax.quiver(*antenna, *boresight, color=RED, label="antenna axis (nadir)")
    limits = dict.fromkeys(("xlim", "ylim", "zlim"), (-reach, reach))
    ax.set(xlabel="X (m)", ylabel="Y (m)", zlabel="Z (m)", **limits)
    ax.set_box_aspect((1, 1, 1))
    ax.view_init(elev=22, azim=50)
    entitle(ax, f"{satellite.name}: schematic (the note gives no plate positions)")
    ax.legend(loc="upper left", frameon=False, fontsize="small")
    return ax


def force_map(satellite: Satellite, ax: Axes = None) -> Axes:
    """Draw the solar force per unit pressure against the Sun's direction in the body frame.

    The solar array has its earliest offset.

    Parameters
    ----------
    satellite : Satellite
        The satellite.
    ax : matplotlib Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib Axes
        The axes that were drawn on.
    """
    ax, surfaces = axes_for(ax, (7.5, 4)), model_of(satellite).surfaces
    azimuths, elevations = np.linspace(-180, 180, 73), np.linspace(-90, 90, 37)
    fixed_normal = turned(surfaces.zero, surfaces.axis, _fixed_angle(surfaces))

    def force(azimuth: float, elevation: float) -> float:
        level = np.cos(elevation)
        sun = level * np.cos(azimuth), level * np.sin(azimuth), np.sin(elevation)
        plates = posed(surfaces, -np.inf, fixed_normal if len(surfaces.fixed_angles) else sun)
        return surfaces.solar_scale * norm(light_force(plates, VISIBLE, scale(-1.0, sun)))

    sizes = [[force(a, e) for a in np.radians(azimuths)] for e in np.radians(elevations)]
    filled = ax.contourf(azimuths, elevations, sizes, 20, cmap="viridis")
    ax.figure.colorbar(filled, ax=ax, label="force per unit pressure (m²)")
    ax.set(xticks=azimuths[::9], yticks=elevations[::9])
    ax.set(xlabel="Sun azimuth from +X to +Y (deg)", ylabel="Sun elevation to +Z (deg)")
    entitle(ax, f"{satellite.name}: solar radiation by Sun direction")
    return ax

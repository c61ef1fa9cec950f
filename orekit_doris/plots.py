"""Pictures. Each function draws on the axes that it is given, or on new ones, and returns them."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from .analysis.results import Fit
from .errors import InputError
from .physics import outline
from .physics.plates import light_force
from .physics.surfaces import VISIBLE, posed
from .physics.vectors import norm, scale
from .satellite import Satellite

__all__ = ["accelerations", "amplitudes", "attitude", "force_map", "residuals", "schematic"]

Axes = Any

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_BLUE, _RED, _GREEN, _ORANGE, _PINK, _SKY = (
    "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9",
)  # fmt: skip
_COMPONENTS = {"radial": _BLUE, "along": _RED, "cross": _GREEN}
_REGIMES = {
    "fixed": _ORANGE,
    "steering": _SKY,
    "ramp-up": _GREEN,
    "ramp-down": _RED,
    "high-beta": _PINK,
    "measured": "0.5",
}


def _axes(ax: Axes, size: tuple[float, float] = (9, 3.6), **settings: Any) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.figure(figsize=size, layout="constrained").add_subplot(**settings)


def _title(ax: Axes, text: str) -> None:
    ax.set_title(text, parse_math=False)  # it may hold a user's name for a satellite


def _finish(ax: Axes, title: str, ylabel: str, scale: str = "TAI", twin: Axes = None) -> Axes:
    ax.xaxis.set_major_locator(locator := AutoDateLocator())
    ax.xaxis.set_major_formatter(ConciseDateFormatter(locator))
    ax.set(xlabel=f"time ({scale})", ylabel=ylabel)
    _title(ax, title)
    ax.grid(alpha=0.3)
    handles = [h for axes in (ax, twin) if axes for h in axes.get_legend_handles_labels()[0]]
    place = (1.08 if twin else 1.01, 1)
    ax.legend(handles=handles, loc="upper left", bbox_to_anchor=place, frameon=False)
    return ax


def _shade(ax: Axes, times: pd.Series, where: pd.Series, label: str, color: str) -> None:
    """Over the whole height, to midway between epochs."""
    if where.any():
        t, edges = times.to_numpy(), np.flatnonzero(np.diff(where, prepend=False, append=False))
        bounds = np.concatenate([t[:1], t[:-1] + np.diff(t) / 2, t[-1:]])[edges]
        spans = [*zip(bounds[::2], bounds[1::2] - bounds[::2], strict=True)]
        style = {"facecolor": color, "alpha": 0.3, "label": label, "zorder": 0}
        ax.broken_barh(spans, (0, 1), transform=ax.get_xaxis_transform(), **style)


def schematic(satellite: Satellite, ax: Axes = None) -> Axes:
    """Plates, array, body axes and antenna, about the centre of gravity, on 3D axes."""
    ax = _axes(ax, (6.5, 5.5), projection="3d")
    surfaces, sides = satellite._model.surfaces, satellite.macromodel.array_sides
    body = outline.body_faces(surfaces)
    wings = outline.wing_faces(surfaces, sides[0].area) if sides else []
    for faces, color, label in ((body, _ORANGE, "body plates"), (wings, _BLUE, "array at angle 0")):
        if faces:
            style = {"facecolor": color, "edgecolor": "0.3", "alpha": 0.25, "label": label}
            ax.add_collection3d(Poly3DCollection(faces, **style))
    antenna = satellite.phase_center() - satellite.center_of_gravity()
    reach = 1.15 * np.abs(np.vstack([*body, *wings, antenna])).max()
    for name, arrow in zip("XYZ", reach * np.eye(3), strict=True):
        ax.quiver(0, 0, 0, *arrow, color="black", arrow_length_ratio=0.08, linewidth=1)
        ax.text(*(1.14 * arrow), f"+{name}", fontweight="bold", ha="center", va="center")
    ax.scatter(*antenna, color=_RED, s=40, label="2 GHz phase centre")
    boresight = 0.35 * reach * satellite.antenna_axis
    ax.quiver(*antenna, *boresight, color=_RED, label="antenna axis (nadir)")
    limits = dict.fromkeys(("xlim", "ylim", "zlim"), (-reach, reach))
    ax.set(xlabel="X (m)", ylabel="Y (m)", zlabel="Z (m)", **limits)
    ax.set_box_aspect((1, 1, 1))
    ax.view_init(elev=22, azim=50)
    _title(ax, f"{satellite.name}: schematic (the note gives no plate positions)")
    ax.legend(loc="upper left", frameon=False, fontsize="small")
    return ax


def force_map(satellite: Satellite, ax: Axes = None) -> Axes:
    """Solar force per unit pressure against the Sun's direction in the body frame.

    The array follows the Sun, with the offset that it has first.
    """
    ax, surfaces = _axes(ax, (7.5, 4)), satellite._model.surfaces
    azimuths, elevations = np.linspace(-180, 180, 73), np.linspace(-90, 90, 37)

    def force(azimuth: float, elevation: float) -> float:
        level = np.cos(elevation)
        sun = level * np.cos(azimuth), level * np.sin(azimuth), np.sin(elevation)
        plates = posed(surfaces, -np.inf, sun)
        return surfaces.solar_scale * norm(light_force(plates, VISIBLE, scale(-1.0, sun)))

    sizes = [[force(a, e) for a in np.radians(azimuths)] for e in np.radians(elevations)]
    filled = ax.contourf(azimuths, elevations, sizes, 20, cmap="viridis")
    ax.figure.colorbar(filled, ax=ax, label="force per unit pressure (m²)")
    ax.set(xticks=azimuths[::9], yticks=elevations[::9])
    ax.set(xlabel="Sun azimuth from +X to +Y (deg)", ylabel="Sun elevation to +Z (deg)")
    _title(ax, f"{satellite.name}: solar radiation by Sun direction")
    return ax


def attitude(table: pd.DataFrame, ax: Axes = None) -> Axes:
    """Yaw and beta of a table from `Satellite.evaluate`, with the regimes shaded."""
    ax, times = _axes(ax), table["time_tai"]
    # A half turn is drawn on the side where its ramps are.
    backward = (table["yaw_deg"] > 179.999) & (table["beta_deg"] < 0)
    ax.plot(times, table["yaw_deg"] - 360 * backward, color=_BLUE, linewidth=0.7, label="yaw")
    ax.plot(times, table["beta_deg"], color="black", linewidth=1.5, label="beta")
    for regime, color in _REGIMES.items():
        _shade(ax, times, table["regime"] == regime, regime, color)
    return _finish(ax, f"{table.attrs.get('satellite', '')} attitude".strip(), "angle (deg)")


def accelerations(table: pd.DataFrame, ax: Axes = None, hours: float | None = 4.0) -> Axes:
    """Solar and Earth radiation over the first `hours` of a table, with eclipses shaded."""
    ax, name = _axes(ax), table.attrs.get("satellite", "")
    if hours is not None:
        table = table[table["time_tai"] <= table["time_tai"].iloc[0] + pd.Timedelta(hours=hours)]
    times = table["time_tai"]
    for axis, color in _COMPONENTS.items():
        ax.plot(times, table[f"srp_{axis}_nm_s2"], color=color, label=f"solar, {axis}")
    for axis, color in _COMPONENTS.items() if "albedo_radial_nm_s2" in table else ():
        earth = table[f"albedo_{axis}_nm_s2"] + table[f"infrared_{axis}_nm_s2"]
        ax.plot(times, earth, "--", color=color, linewidth=1, label=f"Earth, {axis}")
    _shade(ax, times, table["lighting"] < 0.5, "eclipse", "0.5")
    return _finish(ax, f"{name} radiation pressure".strip(), "acceleration (nm/s²)")


def residuals(fit: Fit, ax: Axes = None) -> Axes:
    """Precise less fitted positions. Flagged arcs are shaded, and drawn only if all are."""
    ax, table, arcs = _axes(ax), fit.residuals, fit.arcs
    flagged = table["arc"].map(arcs["status"] != "ok")
    for number, (_, arc) in enumerate(table[~flagged | flagged.all()].groupby("arc")):
        for axis, color in reversed(_COMPONENTS.items()):
            style = {"color": color, "linewidth": 0.7, "label": None if number else axis}
            ax.plot(arc["time_tai"], 100 * arc[f"{axis}_m"], **style)
    _shade(ax, table["time_tai"], flagged, "flagged arc", "0.5")
    return _finish(ax, f"{', '.join(arcs['satellite'].unique())} fit residuals", "residual (cm)")


def amplitudes(fit: Fit, ax: Axes = None) -> Axes:
    """The 1/rev amplitudes of the good arcs beside beta, as in Appendix 2 of the note."""
    if "along_1cpr_nm_s2" not in (arcs := fit.arcs):
        raise InputError("this fit has no 1/rev terms; estimate 1cpr")
    ax, middle = _axes(ax), arcs["start"] + (arcs["end"] - arcs["start"]) / 2
    for axis, marker in (("along", "o-"), ("cross", "s-")):
        values = arcs[f"{axis}_1cpr_nm_s2"].where(arcs["status"] == "ok")
        ax.plot(middle, values, marker, color=_COMPONENTS[axis], markersize=4, label=axis)
    ax.set_ylim(bottom=0)
    twin = ax.twinx()
    twin.plot(middle, arcs["beta_deg"], ":", color="black", label="beta")
    twin.set_ylabel("beta (deg)")
    title = f"{', '.join(arcs['satellite'].unique())} once-per-revolution accelerations"
    return _finish(ax, title, "amplitude (nm/s²)", "UTC", twin)

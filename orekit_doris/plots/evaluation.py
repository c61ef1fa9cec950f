"""Pictures of a table from `Satellite.evaluate`."""

import pandas as pd

from .style import (
    BLUE,
    COMPONENTS,
    GREEN,
    ORANGE,
    PINK,
    RED,
    SKY,
    Axes,
    axes_for,
    finish,
    shade,
    utc,
)

_REGIMES = {
    "fixed": ORANGE,
    "steering": SKY,
    "ramp-up": GREEN,
    "ramp-down": RED,
    "high-beta": PINK,
    "measured": "0.5",
}


def attitude(table: pd.DataFrame, ax: Axes = None) -> Axes:
    """Draw yaw and beta against time, with the attitude regimes shaded.

    Parameters
    ----------
    table : DataFrame
        The result of `Satellite.evaluate`.
    ax : matplotlib Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib Axes
        The axes that were drawn on.
    """
    ax, times = axes_for(ax), utc(table)
    # A half turn is drawn on the side where its ramps are.
    backward = (table["yaw_deg"] > 179.999) & (table["beta_deg"] < 0)
    ax.plot(times, table["yaw_deg"] - 360 * backward, color=BLUE, linewidth=0.7, label="yaw")
    ax.plot(times, table["beta_deg"], color="black", linewidth=1.5, label="beta")
    for regime, color in _REGIMES.items():
        shade(ax, times, table["regime"] == regime, regime, color)
    return finish(ax, f"{table.attrs.get('satellite', '')} attitude".strip(), "angle (deg)")


def accelerations(table: pd.DataFrame, ax: Axes = None, hours: float | None = 4.0) -> Axes:
    """Draw solar and Earth radiation pressure against time, with the eclipses shaded.

    Parameters
    ----------
    table : DataFrame
        The result of `Satellite.evaluate`.
    ax : matplotlib Axes, optional
        The axes to draw on. By default a new figure is made.
    hours : float or None, default 4
        The hours to draw from the start; None draws all.

    Returns
    -------
    matplotlib Axes
        The axes that were drawn on.
    """
    ax, name = axes_for(ax), table.attrs.get("satellite", "")
    if hours is not None:
        table = table[table["time_tai"] <= table["time_tai"].iloc[0] + pd.Timedelta(hours=hours)]
    times = utc(table)
    for axis, color in COMPONENTS.items():
        ax.plot(times, table[f"srp_{axis}_nm_s2"], color=color, label=f"solar, {axis}")
    for axis, color in COMPONENTS.items() if "albedo_radial_nm_s2" in table else ():
        earth = table[f"albedo_{axis}_nm_s2"] + table[f"infrared_{axis}_nm_s2"]
        ax.plot(times, earth, "--", color=color, linewidth=1, label=f"Earth, {axis}")
    shade(ax, times, table["lighting"] < 0.5, "eclipse", "0.5")
    return finish(ax, f"{name} radiation pressure".strip(), "acceleration (nm/s²)")

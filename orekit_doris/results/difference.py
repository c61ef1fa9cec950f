"""The difference of two orbits."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ..base.display import html_table, text_table
from ..base.errors import InputError, warn
from ..base.timescales import label
from ..orbits.orbit import Orbit, span_label, states_at
from ..physics.orbital_frame import AXES, in_orbital_frame, rms_figures, with_earths_turn

FIGURES = (
    "epochs",
    "rms_3d_m",
    *(f"{what}_{a}_m" for what in ("rms", "mean", "max") for a in AXES),
)


@dataclass(frozen=True, eq=False, repr=False)
class Difference:
    """The result of `compare` for orbits: the first minus the second.

    The directions are the radial, along-track and cross-track ones of the first orbit.
    """

    _table: pd.DataFrame
    _sources: tuple[str, str]

    def to_frame(self) -> pd.DataFrame:
        """Return the differences as a table.

        Returns
        -------
        DataFrame
            One row for each epoch: `time_tai`, `radial_m`, `along_m` and `cross_m`.
        """
        return self._table.copy()

    @property
    def figures(self) -> dict[str, float]:
        """A dict of `epochs`, `rms_3d_m`, and `{rms,mean,max}_{radial,along,cross}_m`."""
        local = self._table[[f"{axis}_m" for axis in AXES]].to_numpy()
        values = (
            *rms_figures(local).values(),
            *local.mean(0).tolist(),
            *np.abs(local).max(0).tolist(),
        )
        return dict(zip(FIGURES, (len(local), *values), strict=True))

    @property
    def rms_3d_m(self) -> float:
        """The RMS of the 3D differences, in metres."""
        return self.figures["rms_3d_m"]

    @property
    def rms_radial_m(self) -> float:
        """The RMS of the radial differences, in metres."""
        return self.figures["rms_radial_m"]

    def _title(self) -> str:
        return " minus ".join(Path(source).name for source in self._sources)

    def _caption(self) -> str:
        first, last = map(label, self._table["time_tai"].to_numpy()[[0, -1]])
        return f"{self._title()}: {len(self._table)} epochs, {first} to {last}"

    def _rows(self) -> list[list[str]]:
        figures, titles = self.figures, {"rms": "RMS", "mean": "mean", "max": "largest"}
        rows = [
            [title, *(f"{100 * figures[f'{what}_{a}_m']:.2f}" for a in AXES), ""]
            for what, title in titles.items()
        ]
        rows[0][-1] = f"{100 * self.rms_3d_m:.2f}"
        return [["cm", *AXES, "3D"], *rows]

    def __repr__(self) -> str:
        return f"{self._caption()}\n{text_table(self._rows())}"

    def _repr_html_(self) -> str:
        return html_table(self._caption(), self._rows())


def difference(first: Orbit, second: Orbit) -> Difference:
    seconds = (first.times - first.times[0]) / np.timedelta64(1, "s")
    states, is_coarse = states_at(second, first.times[0], seconds)
    apart = first.states[:, :3] - states[:, :3]
    shared, cause = ~np.isnan(apart[:, 0]), "too far apart to be interpolated within a centimetre"
    if (shared & is_coarse).any():
        if not (shared := shared & ~is_coarse).any():
            raise InputError(f"the epochs of {second.source} are {cause}; give it first")
        warn(f"some epochs of {second.source} are {cause}; nothing is compared between those")
    if not shared.any():
        raise InputError(
            f"{first.source} ({span_label(first)}) and "
            f"{second.source} ({span_label(second)}) share no time"
        )
    local = in_orbital_frame(apart[shared], with_earths_turn(first.states[shared]))
    table = pd.DataFrame(local, columns=[f"{axis}_m" for axis in AXES])
    table.insert(0, "time_tai", first.times[shared])
    return Difference(table, (first.source, second.source))


def title_of(result: Difference) -> str:
    return result._title()

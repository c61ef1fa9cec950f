"""What a tuning gives: new values, and the trial that says whether they are any good."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ..base.display import html_table, text_table
from ..base.files import PathLike
from ..base.timescales import to_seconds
from ..base.version import __version__
from ..catalog.facts import Macromodel
from ..catalog.writer import fitted_table, write_mission
from ..model.tables import Model
from .arcs import ArcResult, gravity_remarks
from .fit import Fit

FITTED, HELD_OUT = "fitted", "held out"

_FIGURES = ("along_1cpr_nm_s2", "cross_1cpr_nm_s2", "rms_3d_m")
_LEAST_PART, _LEAST_GAIN = 0.2, 0.3
"""Of the along-track term, and in nm/s2, which is how much it varies from day to day."""
_CROSS_ERROR = 1.0
_A_SEASON = pd.Timedelta(days=60)


@dataclass(frozen=True, eq=False, repr=False)
class Tuning:
    """The result of `Satellite.tune`: new values of the macromodel, and their test."""

    _model: Model
    _tuned: Macromodel
    _source: str
    _parameters: pd.DataFrame
    _roles: Sequence[str]
    _before: Sequence[ArcResult]
    _after: Sequence[ArcResult]

    @property
    def parameters(self) -> pd.DataFrame:
        """A DataFrame with one row for each value that was fitted.

        Its columns are `parameter`, `term`, `before`, `tuned`, the formal error `sigma`, the a
        priori sigma `prior`, and `unit`.
        """
        return self._parameters.copy()

    @property
    def arcs(self) -> pd.DataFrame:
        """A DataFrame with one row for each arc.

        Its columns are `satellite`, `start`, `end`, `beta_deg`, `role` ("fitted", "held out", or
        why it was left out), `{before,after}_{along,cross}_1cpr_nm_s2` and
        `{before,after}_rms_3d_m`.
        """
        columns = ["satellite", "start", "end", "beta_deg", *_FIGURES]
        before, after = (
            Fit(arcs).arcs.reindex(columns=columns) for arcs in (self._before, self._after)
        )
        table = before[columns[:4]].assign(role=self._roles)
        is_used = table["role"].isin((FITTED, HELD_OUT))
        for name in _FIGURES:
            table[f"before_{name}"], table[f"after_{name}"] = (
                before[name],
                after[name].where(is_used),
            )
        return table

    @property
    def has_gain(self) -> bool:
        """Whether the days that were held out are clearly better. If not, nothing is changed."""
        (along, cross, _), (new_along, new_cross, _) = self._figures(HELD_OUT)
        is_better = along - new_along > max(_LEAST_PART * along, _LEAST_GAIN)
        return bool(is_better and new_cross - cross < max(along - new_along, _CROSS_ERROR))

    def save(self, path: PathLike) -> None:
        """Write the satellite's TOML file, which `satellite` loads.

        Its default macromodel is "tuned" if there is a gain. Otherwise the satellite is unchanged.

        Parameters
        ----------
        path : path
            The file to write. It appears complete or not at all.

        Raises
        ------
        InputError
            If the file cannot be written.
        """
        mission, old = self._model.mission, self._model.macromodel
        if not self.has_gain:
            return write_mission(path, mission, old.name)
        fitted, mass = self._of(FITTED), self._model.mass(to_seconds(self._before[0].start))
        remark = (
            f"Fitted values are by orekit-doris {__version__}, from macromodel {old.name} with "
            f"{mass:g} kg, on {Path(self._source).name}: {_days(fitted)}, "
            f"beta {_betas(fitted)} deg. On {_days(self._of(HELD_OUT))}, which were held out, "
            f"{self._outcome()}."
        )
        write_mission(path, mission, "tuned", tuned=fitted_table(mission, old, self._tuned, remark))

    def _of(self, role: str) -> pd.DataFrame:
        return self.arcs[np.equal(self._roles, role)]

    def _figures(self, role: str) -> np.ndarray:
        """The RMS of each figure, before and after."""
        arcs = self._of(role)
        names = [[f"{when}_{name}" for name in _FIGURES] for when in ("before", "after")]
        return np.array([np.sqrt(np.mean(arcs[row].to_numpy(float) ** 2, axis=0)) for row in names])

    def _outcome(self) -> str:
        before, after = self._figures(HELD_OUT)[:, 0]
        return f"the along-track empirical acceleration goes from {before:.2f} to {after:.2f} nm/s2"

    def _rows(self) -> list[list[str]]:
        rows = [["", "arcs", "days", "beta deg", "along nm/s2", "cross nm/s2", "3D cm"]]
        for role in (FITTED, HELD_OUT):
            arcs, pairs = self._of(role), (self._figures(role) * [1, 1, 100]).T
            changes = (f"{before:.2f} -> {after:.2f}" for before, after in pairs)
            rows.append([role, str(len(arcs)), _days(arcs), _betas(arcs), *changes])
        return rows

    def _value_rows(self) -> list[list[str]]:
        return [["value", "before", "tried", "sigma", "prior", ""]] + [
            [
                row.parameter,
                *(f"{x:.3f}" for x in (row.before, row.tuned, row.sigma, row.prior)),
                row.unit,
            ]
            for row in self._parameters.itertuples()
        ]

    def _remarks(self) -> list[str]:
        left = pd.Series([r for r in self._roles if r not in (FITTED, HELD_OUT)]).value_counts()
        remarks = [f"left out: {count} arc(s), {reason}" for reason, count in left.items()]
        remarks += gravity_remarks(self._before)
        if self._parameters.empty:
            return [*remarks, "no gain: these orbits support no change, so nothing is changed"]
        if not self.has_gain:
            return [
                *remarks,
                f"no gain: on the days held out {self._outcome()}, so nothing is changed",
            ]
        fitted, held_out = self._of(FITTED), self._of(HELD_OUT)
        if held_out["end"].max() - fitted["end"].max() < _A_SEASON:
            remarks.append(
                "the days held out are near those fitted, and say little of another season"
            )
        seen = f"beta was from {_betas(pd.concat([fitted, held_out]))} deg"
        return [*remarks, f"a gain: on the days held out {self._outcome()}; {seen}"]

    def __repr__(self) -> str:
        tables = [self._value_rows()] * bool(len(self._parameters)) + [self._rows()]
        return "\n".join(["\n\n".join(map(text_table, tables)), *self._remarks()])

    def _repr_html_(self) -> str:
        values = html_table(self._model.mission.name, self._value_rows())
        return values + html_table("; ".join(self._remarks()), self._rows())


def _days(arcs: pd.DataFrame) -> str:
    return f"{arcs['start'].min():%Y-%m-%d} to {arcs['end'].max():%Y-%m-%d}"


def _betas(arcs: pd.DataFrame) -> str:
    return f"{arcs['beta_deg'].min():.0f} to {arcs['beta_deg'].max():.0f}"

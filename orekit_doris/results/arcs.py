"""What a job gives for each arc, and for all of them together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from ..base.display import html_table, text_table
from ..base.errors import OrekitDorisError
from ..base.timescales import label, to_utc
from ..quality.findings import KEPT_OUT, Finding, between

PARAMETERS = ("parameter", "start_tai", "end_tai", "value", "sigma", "unit")
FINDINGS = ("kind", "action", "start_tai", "end_tai", "message", "size", "unit", "subject")

Shown = dict[str, tuple[str, float, int]]
"""The figures of a summary, each with its heading, a factor and its decimals."""
SHOWN_FORCES: Shown = {
    "drag_scale": ("drag", 1, 2),
    "srp_scale": ("srp scale", 1, 3),
    "along_1cpr_nm_s2": ("along nm/s2", 1, 2),
    "cross_1cpr_nm_s2": ("cross nm/s2", 1, 2),
    "attitude_coverage": ("measured %", 100, 0),
    "array_coverage": ("wings %", 100, 0),
}

_STALE_YEARS = 5
_UNTRACKED = np.timedelta64(30, "m")
"""An end of a span may lack an orbit for so long, and not count as lost: a wait for a pass."""


@dataclass(frozen=True, eq=False)
class ArcResult:
    satellite: str
    start: np.datetime64
    end: np.datetime64
    status: str
    message: str
    figures: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    """The warnings that arose, wherever the arc ran."""
    error: type[OrekitDorisError] = OrekitDorisError
    """The class of what made it fail."""

    def title(self) -> str:
        return f"{self.satellite}, arc from {label(self.start)}"

    @property
    def findings(self) -> list[Finding]:
        table = self.tables.get("findings", pd.DataFrame(columns=list(FINDINGS)))
        return [*map(Finding, *(table[name].to_numpy() for name in FINDINGS))]

    def finding(self, further: Sequence[Finding]) -> ArcResult:
        """With these too. The message of an arc that is "ok" is what was found."""
        if not further:
            return self
        table = pd.DataFrame([*self.findings, *further], columns=list(FINDINGS))
        table = table.astype(dict.fromkeys(("start_tai", "end_tai"), "M8[ns]"))
        message = ". ".join(table["message"]) if self.status == "ok" else self.message
        return replace(self, message=message, tables=self.tables | {"findings": table})


def _utc(time: np.datetime64) -> str:
    return np.datetime_as_string(to_utc(time), "s").item()


class Results:
    """The arcs of a job. A subclass names its figures."""

    _ALWAYS: ClassVar[dict[str, Any]]
    """The figures that even a failed arc has, with their values for it."""
    _SHOWN: ClassVar[Shown]

    def __init__(self, fitted: Sequence[ArcResult]) -> None:
        self._fitted = tuple(fitted)

    def _always(self) -> dict[str, Any]:
        return self._ALWAYS

    def _records(self) -> list[dict[str, Any]]:
        records, always = [], self._always()
        for arc in self._fitted:
            span = {"satellite": arc.satellite, "start": _utc(arc.start), "end": _utc(arc.end)}
            unknown = {name: value for name, value in always.items() if value is None}
            figures = unknown | arc.figures | (always | arc.figures)
            records.append(span | {"status": arc.status} | figures | {"message": arc.message})
        return records

    @property
    def arcs(self) -> pd.DataFrame:
        """A DataFrame with one row for each arc. Trust only those whose `status` is "ok".

        - Always: `satellite`, `start` and `end` (UTC), `status`, and the `message` that explains
        it. The other statuses are "manoeuvre", "not converged", "poor", "weak" and "failed".
        - The models: `beta_deg`, `gravity`, `gravity_age_years` (past the field's data),
        `propagations`.
        - Where estimated: the mean `drag_scale`, `srp_scale`, and the amplitudes of the empirical
        accelerations, `along_1cpr_nm_s2` and `cross_1cpr_nm_s2`.
        - Of a fit: `epochs`, `rms_3d_m`, `rms_radial_m`, `rms_along_m`, `rms_cross_m`.
        - Of Doppler counts: `rms_mm_s`, `counts`, `counts_used`, `passes`, `beacons`,
        `formal_3d_m`, and the time bias `dating_us` if it was estimated.
        - The sigmas that a determination estimated: of the process noise, `along_1cpr_noise_nm_s2`,
        `cross_1cpr_noise_nm_s2`, `along_noise_nm_s2` and `drag_noise`; of the sites and of single
        passes, `{beacon,station}_error_m` and `{beacon,station}_pass_error_m`.
        - Of DORIS 2.2: `antenna_rms_um_s`, our lever arm correction minus CNES's;
        `arm_offset_{x,y,z}_m`, which explains it; and `antenna_left_um_s`, what then remains.
        - Of laser ranges: `ranges`, `ranges_used`, `range_rms_mm`, and `left_out_rms_mm`, for which
        each pass is compared with the orbit from all the others.
        """
        kinds = dict.fromkeys(("start", "end"), "datetime64[ns]")
        kinds |= {name: "float" for name, value in self._always().items() if value is None}
        return pd.DataFrame(self._records()).astype(kinds)

    @property
    def parameters(self) -> pd.DataFrame:
        """A DataFrame with one row for each estimated parameter of each arc.

        Its columns are `parameter`, `start_tai`, `end_tai`, `value`, `sigma`, `unit` and `arc`. The
        initial state is in GCRF. `sigma` is the formal error, which takes the residuals to be
        uncorrelated, so true errors are larger.
        """
        return self._stacked("parameters", PARAMETERS)

    @property
    def findings(self) -> pd.DataFrame:
        """A DataFrame with one row for each thing that the checks found in an arc.

        Its columns are `kind`, `subject` (such as a beacon), the `action` that was taken,
        `start_tai`, `end_tai`, `size`, `unit`, `message` and `arc`.
        """
        return self._stacked("findings", FINDINGS)

    @property
    def models(self) -> dict[str, str]:
        """A dict of the models and the versions that made the result, as texts by name.

        Where the arcs differ, as in their monthly gravity fields, semicolons part the texts. It is
        empty for a result that release 0.4 or an earlier one saved.
        """
        rows = self._stacked("models", ("name", "value")).drop_duplicates(["name", "value"])
        return {name: "; ".join(each) for name, each in rows.groupby("name", sort=False)["value"]}

    def _finding_records(self) -> list[dict[str, Any]]:
        return [
            f._asdict()
            | {
                "arc": k,
                "start": _utc(f.start),
                "end": _utc(f.end),
                "size": None if pd.isna(f.size) else f.size,
            }
            for k, arc in enumerate(self._fitted)
            for f in arc.findings
        ]

    def _lost(self, start: Any = None, end: Any = None) -> list[str]:
        """The spans that were asked for, and have no good result."""
        arcs, (first, last) = self._fitted, self._written()
        start, end = start or min(arc.start for arc in arcs), end or max(arc.end for arc in arcs)
        gaps = [(a, b) for a, b in ((start, first), (last, end)) if b - a > _UNTRACKED]
        for before, after in zip(arcs, arcs[1:], strict=False):  # noqa: RUF007
            if before.satellite == after.satellite and after.start > before.end:
                gaps.append((before.end, after.start))
        flagged = [(arc.start, arc.end) for arc in arcs if arc.status != "ok"]
        kept_out = [
            (f.start, f.end)
            for arc in arcs
            if arc.status == "ok"
            for f in arc.findings
            if f.action == KEPT_OUT
        ]
        return [between(*span) for span in sorted({*flagged, *kept_out, *gaps})]

    def _stacked(self, name: str, columns: Sequence[str]) -> pd.DataFrame:
        arcs = enumerate(self._fitted)
        parts = [arc.tables[name].assign(arc=k) for k, arc in arcs if name in arc.tables]
        whole = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
        return whole.reindex(columns=[*columns, "arc"])

    def _of_good_arcs(self, table: pd.DataFrame) -> pd.DataFrame:
        return table[
            table["arc"].isin([k for k, arc in enumerate(self._fitted) if arc.status == "ok"])
        ]

    def _written(self) -> tuple[np.datetime64, np.datetime64]:
        """The first and the last epoch that have a result."""
        return min(arc.start for arc in self._fitted), max(arc.end for arc in self._fitted)

    def _pooled(self, rms: str, count: str) -> float:
        """An RMS over the arcs that are "ok"; NaN if there is none."""
        arcs = self.arcs
        if rms not in arcs or (good := arcs[(arcs["status"] == "ok") & (arcs[count] > 0)]).empty:
            return float("nan")
        return float(np.sqrt(np.average(good[rms] ** 2, weights=good[count])))

    def _rows(self) -> list[list[str]]:
        shown = {k: v for k, v in self._SHOWN.items() if any(k in a.figures for a in self._fitted)}
        rows = [["satellite", "start (UTC)", "hours", *(h for h, _, _ in shown.values()), "status"]]
        for arc in self._fitted:
            hours = (arc.end - arc.start) / np.timedelta64(1, "h")
            figures = [
                f"{factor * arc.figures[key]:.{decimals}f}" if key in arc.figures else ""
                for key, (_, factor, decimals) in shown.items()
            ]
            rows.append([arc.satellite, _utc(arc.start), f"{hours:.1f}", *figures, arc.status])
        return rows

    def _headline(self) -> str:
        """What the good arcs come to."""
        raise NotImplementedError

    def _remarks(self) -> list[str]:
        good = sum(arc.status == "ok" for arc in self._fitted)
        count = f"{good} of {len(self._fitted)} arcs ok" + (f", {self._headline()}" if good else "")
        found = Counter(f.title for arc in self._fitted for f in arc.findings)
        listed = ", ".join(
            what + f" ({times} times)" * (times > 1) for what, times in found.items()
        )
        return [count, *[f"found: {listed}"] * bool(found), *gravity_remarks(self._fitted)]

    def __repr__(self) -> str:
        return "\n".join([text_table(self._rows()), *self._remarks()])

    def _repr_html_(self) -> str:
        return html_table("; ".join(self._remarks()), self._rows())


def gravity_remarks(arcs: Sequence[ArcResult]) -> list[str]:
    ages: dict[str, float] = {}
    for figures in (arc.figures for arc in arcs if "gravity" in arc.figures):
        name = figures["gravity"]
        ages[name] = max(ages.get(name, 0), figures.get("gravity_age_years", 0))
    names = list(ages) if len(ages) < 4 else [*list(ages)[:1], f"and {len(ages) - 1} more"]
    return [f"gravity: {', '.join(names)}"] * bool(ages) + [
        f"{name} is extrapolated {age:.0f} years past its data; "
        "a monthly field (--gravity) is better"
        for name, age in ages.items()
        if age > _STALE_YEARS
    ]


def arc_results(results: Results) -> tuple[ArcResult, ...]:
    return results._fitted


def has_table(results: Results, name: str) -> bool:
    return any(name in arc.tables for arc in results._fitted)


def arc_records(results: Results) -> list[dict[str, Any]]:
    """The rows of `arcs`, as ``--json`` prints them."""
    return results._records()


def finding_records(results: Results) -> list[dict[str, Any]]:
    """The rows of `findings`, as ``--json`` prints them."""
    return results._finding_records()


def lost_spans(results: Results, start: Any = None, end: Any = None) -> list[str]:
    return results._lost(start, end)


def summary_line(results: Results) -> str:
    return results._remarks()[0]

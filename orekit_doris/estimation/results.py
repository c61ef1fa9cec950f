"""What a fit gives, and its file."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..base.display import html_table, text_table
from ..base.files import PathLike, read_text, replacing
from ..base.timescales import to_utc

FORMAT, FORMAT_VERSION = "orekit-doris fit", 1

_RESIDUALS = ("time_tai", "radial_m", "along_m", "cross_m")
_PARAMETERS = ("parameter", "start_tai", "end_tai", "value", "sigma", "unit")
_SHOWN = {  # figure: heading, factor, decimals
    "beta_deg": ("beta deg", 1, 1),
    "rms_3d_m": ("3D cm", 100, 1),
    "rms_radial_m": ("radial cm", 100, 1),
    "drag_scale": ("drag", 1, 2),
    "srp_scale": ("srp scale", 1, 3),
    "along_1cpr_nm_s2": ("along nm/s2", 1, 2),
    "cross_1cpr_nm_s2": ("cross nm/s2", 1, 2),
    "attitude_coverage": ("measured %", 100, 0),
    "array_coverage": ("wings %", 100, 0),
}


@dataclass(frozen=True, eq=False)
class ArcFit:
    satellite: str
    start: np.datetime64
    end: np.datetime64
    status: str
    message: str
    figures: dict[str, float] = field(default_factory=lambda: {"epochs": 0})
    residuals: pd.DataFrame | None = None
    parameters: pd.DataFrame | None = None
    notes: tuple[str, ...] = ()
    """The warnings that arose, wherever the arc ran."""

    def title(self) -> str:
        return f"{self.satellite}, arc from {self.record()['start']}"

    def record(self) -> dict[str, Any]:
        return {
            "satellite": self.satellite,
            "start": np.datetime_as_string(to_utc(self.start), "s").item(),
            "end": np.datetime_as_string(to_utc(self.end), "s").item(),
            "status": self.status,
            "rms_3d_m": None,
            "rms_radial_m": None,
            **self.figures,
            "message": self.message,
        }


class Fit:
    """The arcs of a fit. Residuals are the precise orbit less the fitted one."""

    def __init__(self, fitted: Sequence[ArcFit]) -> None:
        self._fitted = tuple(fitted)

    @property
    def arcs(self) -> pd.DataFrame:
        """One row an arc, with `start` and `end` in UTC. Trust those whose `status` is "ok"."""
        frame = pd.DataFrame([arc.record() for arc in self._fitted])
        kinds = dict.fromkeys(("start", "end"), "datetime64[ns]")
        return frame.astype(kinds | dict.fromkeys(("rms_3d_m", "rms_radial_m"), "float"))

    @property
    def residuals(self) -> pd.DataFrame:
        return self._stacked([arc.residuals for arc in self._fitted], _RESIDUALS)

    @property
    def parameters(self) -> pd.DataFrame:
        """`sigma` is the formal error; residuals being correlated, true errors are larger."""
        return self._stacked([arc.parameters for arc in self._fitted], _PARAMETERS)

    @property
    def rms_3d_m(self) -> float:
        """Over the arcs that are "ok"; NaN if there is none."""
        good = self.arcs.query("status == 'ok'")
        if good.empty:
            return float("nan")
        return float(np.sqrt(np.average(good["rms_3d_m"] ** 2, weights=good["epochs"])))

    @staticmethod
    def _stacked(tables: list[pd.DataFrame | None], columns: Sequence[str]) -> pd.DataFrame:
        parts = [table.assign(arc=k) for k, table in enumerate(tables) if table is not None]
        whole = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
        return whole.reindex(columns=[*columns, "arc"])

    def save(self, path: PathLike) -> None:
        """Writes everything as JSON, which `read_fit` opens."""
        document = {"format": FORMAT, "format_version": FORMAT_VERSION}
        arcs = [_to_json(arc) for arc in self._fitted]
        with replacing(path) as scratch:
            scratch.write_text(json.dumps({**document, "arcs": arcs}), encoding="utf-8")

    def _rows(self) -> list[list[str]]:
        shown = {k: v for k, v in _SHOWN.items() if any(k in a.figures for a in self._fitted)}
        rows = [["satellite", "start (UTC)", "hours", *(h for h, _, _ in shown.values()), "status"]]
        for arc in self._fitted:
            hours = (arc.end - arc.start) / np.timedelta64(1, "h")
            figures = [
                f"{factor * arc.figures[key]:.{decimals}f}" if key in arc.figures else ""
                for key, (_, factor, decimals) in shown.items()
            ]
            rows.append(
                [arc.satellite, arc.record()["start"], f"{hours:.1f}", *figures, arc.status]
            )
        return rows

    def _caption(self) -> str:
        good, count = sum(arc.status == "ok" for arc in self._fitted), len(self._fitted)
        rms = f", with a 3D RMS of {100 * self.rms_3d_m:.1f} cm" if good else ""
        return f"{good} of {count} arcs ok{rms}"

    def __repr__(self) -> str:
        return f"{text_table(self._rows())}\n{self._caption()}"

    def _repr_html_(self) -> str:
        return html_table(self._caption(), self._rows())


def read_fit(path: PathLike) -> Fit:
    """Opens what `Fit.save` or ``orekit-doris fit -o FILE.json`` wrote."""
    text = read_text(path)
    try:
        document = json.loads(text.content)
        kind, version = document["format"], document["format_version"]
        if (kind, version) == (FORMAT, FORMAT_VERSION):
            return Fit([_from_json(arc) for arc in document["arcs"]])
    except json.JSONDecodeError as error:
        raise text.error(error.lineno, f"truncated or not JSON: {error.msg}") from None
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise text.error(None, f"not a saved fit ({error!r})") from None
    raise text.error(None, f"is {kind!r} {version}; this release reads {FORMAT!r} {FORMAT_VERSION}")


def _to_json(arc: ArcFit) -> dict[str, Any]:
    def columns(table: pd.DataFrame | None) -> dict[str, list[Any]] | None:
        if table is None:
            return None
        arrays = {name: column.to_numpy() for name, column in table.items()}
        return {
            k: (v.astype(str) if v.dtype.kind == "M" else v).tolist() for k, v in arrays.items()
        }

    return {
        "satellite": arc.satellite,
        "start_tai": str(arc.start),
        "end_tai": str(arc.end),
        "status": arc.status,
        "message": arc.message,
        "figures": arc.figures,
        "notes": arc.notes,
        "parameters": columns(arc.parameters),
        "residuals": columns(arc.residuals),
    }


def _from_json(arc: dict[str, Any]) -> ArcFit:
    def table(columns: dict[str, list[Any]] | None) -> pd.DataFrame | None:
        if columns is None:
            return None
        times = {k: np.array(v, "datetime64[ns]") for k, v in columns.items() if k.endswith("_tai")}
        return pd.DataFrame(columns | times)

    return ArcFit(
        arc["satellite"],
        np.datetime64(arc["start_tai"], "ns"),
        np.datetime64(arc["end_tai"], "ns"),
        arc["status"],
        arc["message"],
        arc["figures"],
        table(arc["residuals"]),
        table(arc["parameters"]),
        tuple(arc["notes"]),
    )

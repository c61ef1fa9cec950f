"""What the files of VMF3 and GPT3 say of the air over each pass."""

import numpy as np
import pandas as pd

from ..base.errors import warn
from ..base.jit import Array
from ..base.timescales import DAY
from ..doris import gpt3
from ..doris.troposphere import AIR, dry_zenith_delay
from ..formats.vienna import is_gpt3, is_vmf3, read_gpt3, read_vmf3
from ..ground.places import GEODETIC
from .paths import Files, texts_of

_MJD_2000 = 51544
_STEP = 0.25
"""Days between the rows of a site. A row serves so far beyond an end, and across one lost row."""
_BY_SITE = ["dry_a", "wet_a", "dry_delay", "wet_delay"]


def air_over(places: pd.DataFrame, t: Array, files: Files) -> pd.DataFrame:
    """The columns `AIR` for each pass; NaN where no file tells. VMF3 stands before GPT3."""
    texts = [*texts_of(files, lambda text: is_gpt3(text) or is_vmf3(text), "VMF3 by site or GPT3")]
    air = pd.DataFrame(np.nan, places.index, list(AIR)).assign(model="Niell")
    latitude, longitude, height = places[list(GEODETIC)].to_numpy(float).T
    if grids := [read_gpt3(text) for text in texts if is_gpt3(text)]:
        mean = gpt3.weather_at(max(grids, key=len), latitude, longitude, height, t)
        dry = dry_zenith_delay(mean["pressure_hpa"].to_numpy(), np.radians(latitude), height)
        air[list(AIR)] = mean.assign(dry_delay=dry)[list(AIR)].to_numpy()
        air["model"] = "GPT3"
    if sites := [read_vmf3(text) for text in texts if not is_gpt3(text)]:
        found = _of_sites(pd.concat(sites), places["code"].to_numpy(), _MJD_2000 + t / DAY)
        is_known = ~np.isnan(found[:, 0])
        air.loc[is_known, _BY_SITE], air.loc[is_known, "model"] = found[is_known], "VMF3"
        if codes := sorted(set(places["code"][~is_known])):
            warn(
                f"VMF3 has no values for {np.sum(~is_known)} of {len(places)} passes, of "
                f"{', '.join(codes)}; they take the model of {'GPT3' if grids else 'Niell'}"
            )
    return air


def _of_sites(table: pd.DataFrame, codes: np.ndarray, days: Array) -> Array:
    """Linear in time."""
    found = np.full((len(codes), len(_BY_SITE)), np.nan)
    for code, rows in table[table["code"].isin(codes)].sort_values("mjd").groupby("code"):
        own, known = np.flatnonzero(codes == code), rows["mjd"].to_numpy()
        near = np.searchsorted(known, days[own] + _STEP) > np.searchsorted(known, days[own] - _STEP)
        values = [np.interp(days[own[near]], known, rows[name]) for name in _BY_SITE]
        found[own[near]] = np.transpose(values)
    return found

"""Laser stations, whose telescopes stand off their markers."""

import numpy as np
import pandas as pd

from ..base.errors import warn
from ..base.jit import Array
from ..formats.network import OFFSET, POSITION
from ..ground.places import axes_at, geodetic
from ..ground.sites import Sites, network_of

ECCENTRICITY = "eccentricity_m"
_AFTER_QUAKES = {"7403", "7838", "7110"}
"""Arequipa, Simosato and Monument Peak, whose post-seismic motion is 38, 6 and 2 cm."""


class Stations(Sites):
    """The positions of the telescopes of laser stations through time, from `read_stations`.

    Attributes
    ----------
    source : str
        Where they came from, for messages.
    """

    _WORD, _ROWS = "station", "ranges"

    def _placed(self, solutions: pd.DataFrame, t: Array) -> pd.DataFrame:
        places = super()._placed(solutions, t)
        asked = solutions[["code", "point"]].assign(t=t, row=np.arange(len(t)))
        pairs = asked.merge(self._network.eccentricities, on=["code", "point"])
        # A span ends on its last whole second.
        pairs = pairs[(pairs["start"] <= pairs["t"]) & (pairs["t"] < pairs["end"] + 1)]
        pairs = pairs.sort_values("start", kind="stable").drop_duplicates("row", keep="last")
        found = pairs.set_index("row").reindex(range(len(t)))
        offsets = found[list(OFFSET)].to_numpy(float)
        local = np.einsum("ni,nij->nj", offsets[:, ::-1], axes_at(places))
        shifts = np.nan_to_num(np.where(found[["axes"]] == "UNE", local, offsets))
        places[list(POSITION)] = positions = places[list(POSITION)].to_numpy() + shifts
        return places.assign(
            **geodetic(positions), **{ECCENTRICITY: np.linalg.norm(offsets, axis=1)}
        )

    def _locate(self, rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
        places, flags = super()._locate(rows)
        if codes := sorted(set(places["code"][places[ECCENTRICITY].isna()])):
            warn(
                f"{self.source} has no eccentricity at the date for {', '.join(codes)}; "
                "a telescope "
                "can be metres from its marker, so give the ILRS's file of them too (--stations)"
            )
        if codes := sorted(lacking_quakes(self) & set(places["code"])):
            warn(
                f"{self.source} needs the frame's file of post-seismic motion, such as "
                "ITRF2020-psd-slr.snx (--stations); "
                f"without it {', '.join(codes)} can be up to 0.4 m off"
            )
        return places, flags


def lacking_quakes(stations: Stations) -> set[str]:
    """The stations whose file asks for post-seismic terms, if none are given."""
    network = network_of(stations)
    codes = network.solutions["code"][network.solutions["needs_quakes"].eq(True)]
    return _AFTER_QUAKES & set(codes) if network.quakes.empty else set()

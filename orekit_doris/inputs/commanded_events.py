"""A timeline of commanded events, laid over the nominal rules."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..base.errors import InputError
from ..base.files import PathLike, read_text
from ..base.timescales import to_seconds
from ..formats import timeline
from ..model.tables import Model, table
from ..physics.attitude import DIRECTIONS
from ..physics.yaw import REGIMES
from .paths import Table

_REGIMES_OF_LAW = {"topex-yaw": REGIMES, "sun-yaw": ("nominal", "fixed", "steering")}


def read_timeline(path: PathLike) -> pd.DataFrame:
    """A CSV of commanded events in order of time, with each flip as the direction it leads to."""
    return timeline.read_timeline(read_text(path))


def with_timeline(model: Model, given: Table) -> Model:
    events = (
        timeline.timeline_of(given) if isinstance(given, pd.DataFrame) else read_timeline(given)
    )
    mission, seconds = model.mission, to_seconds(events["time_tai"].to_numpy())
    possible = _REGIMES_OF_LAW.get(mission.law.name, ("nominal",))
    for event in events[events["regime"].notna() & ~events["regime"].isin(possible)].itertuples():
        raise InputError(f"{event.where}: {mission.name} has no regime {event.regime!r}")
    states = [
        events[column].ffill().fillna("nominal").map(names.index)
        for column, names in (("regime", REGIMES), ("direction", DIRECTIONS))
    ]
    commands = np.vstack([model.guidance.commands, np.column_stack([seconds, *states])])
    model = replace(model, guidance=model.guidance._replace(commands=table(commands, 3)))

    if not (moves := events["array_offset_deg"].notna().to_numpy()).any():
        return model
    if mission.array is None:
        where = events["where"][moves].iloc[0]
        raise InputError(f"{where}: {mission.name} has no array that turns")
    commanded = np.column_stack([seconds[moves], np.radians(events["array_offset_deg"][moves])])
    first, nominal = commanded[0, 0], model.surfaces.offsets
    offsets = table(np.vstack([nominal[nominal[:, 0] < first], commanded]), 2)
    return replace(
        model,
        surfaces=model.surfaces._replace(offsets=offsets),
        offsets_known_from=min(first, model.offsets_known_from),
    )

"""A timeline of commanded events, laid over the nominal rules."""

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..base.errors import InputError
from ..base.files import PathLike, Text, read_text
from ..base.jit import Array
from ..base.timescales import to_seconds
from ..catalog.facts import Caution
from ..formats import attitude_events, timeline
from ..model.tables import Model, table
from ..physics.attitude import DIRECTIONS
from ..physics.series import TIME
from ..physics.yaw import REGIMES
from .history import check_owner
from .paths import Table

_REGIMES_OF_LAW = {"topex-yaw": REGIMES, "sun-yaw": ("nominal", "fixed", "steering")}


def read_timeline(path: PathLike) -> pd.DataFrame:
    """Read commanded attitude events: a CSV timeline, or Jason's attitude event file.

    Parameters
    ----------
    path : path
        The file to read. It may be compressed.

    Returns
    -------
    DataFrame
        One row for each event, in order of time: `time_tai`, `regime`, `direction`,
        `array_offset_deg`, `transition_s`, and `where` it stands in the file. A flip is given as
        the direction that it leads to.

    Raises
    ------
    InputError
        If a file cannot be read. The message names the file, the line and the cause.
    """
    return events_in(read_text(path))


def events_in(text: Text) -> pd.DataFrame:
    if not attitude_events.is_event_file(text):
        return timeline.read_timeline(text)
    rows, covered = attitude_events.read_events(text)
    events = timeline.events_of(rows)
    events.attrs = {"source": text.name, "satellite": attitude_events.satellite_name_of(text)}
    events.attrs["covered"] = tuple(str(time)[:10] for time in covered)
    return events


def with_timeline(model: Model, given: Table) -> Model:
    written = given if isinstance(given, pd.DataFrame) else read_timeline(given)
    events = timeline.timeline_of(given) if isinstance(given, pd.DataFrame) else written
    model = _with_origin(model, written.attrs)
    mission, seconds = model.mission, to_seconds(events["time_tai"].to_numpy())
    possible = _REGIMES_OF_LAW.get(mission.law.name, ("nominal",))
    for event in events[events["regime"].notna() & ~events["regime"].isin(possible)].itertuples():
        raise InputError(f"{event.where}: {mission.name} has no regime {event.regime!r}")
    rows = np.column_stack([seconds, *_commands(events, seconds)])
    commands = table(np.vstack([model.guidance.commands, rows]), rows.shape[1])
    model = replace(model, guidance=model.guidance._replace(commands=commands))

    if not (moves := events["array_offset_deg"].notna().to_numpy()).any():
        return model
    if mission.array is None:
        where = events["where"][moves].iloc[0]
        raise InputError(f"{where}: {mission.name} has no array that turns")
    commanded = np.column_stack([seconds[moves], np.radians(events["array_offset_deg"][moves])])
    first, nominal = commanded[0, 0], model.surfaces.offsets
    offsets = table(np.vstack([nominal[nominal[:, TIME] < first], commanded]), 2)
    return replace(
        model,
        surfaces=model.surfaces._replace(
            offsets=offsets, ruled_until=min(first, model.surfaces.ruled_until)
        ),
        offsets_known_from=min(first, model.offsets_known_from),
    )


def _commands(events: pd.DataFrame, seconds: Array) -> Iterator[pd.Series]:
    """The regime in force at each row, when it began and how long it takes; then the direction."""
    spans = events.get(timeline.TRANSITION, pd.Series(0.0, events.index)).fillna(0.0)
    for column, names in (("regime", REGIMES), ("direction", DIRECTIONS)):
        state = events[column].ffill().fillna("nominal")
        changes = events[column].notna()
        if column == "direction":  # to stay as it is, or to go back to the rules, is no turn
            changes &= state != state.shift()
            spans = spans.where(state != "nominal", 0.0)
        yield state.map(names.index)
        for values in (pd.Series(seconds, events.index), spans):
            yield values.where(changes).ffill().fillna(0.0)


def _with_origin(model: Model, origin: Mapping[Any, Any]) -> Model:
    """An event file is of one satellite, and leaves other dates to the nominal law."""
    if origin.get("satellite"):
        check_owner(model.mission, origin["satellite"], origin["source"])
    if "covered" not in origin:
        return model
    first, last = map(dt.date.fromisoformat, origin["covered"])
    text = f"{origin['source']} covers {first} to {last}; outside that the nominal law is used"
    outside = ((None, first), (last, dt.date(2199, 12, 31)))
    cautions = (*model.mission.cautions, *(Caution("attitude", text, *span) for span in outside))
    return replace(model, mission=replace(model.mission, cautions=cautions))

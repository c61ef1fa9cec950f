"""Arcs are solved, then the beacons, and again with their new places until those settle."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import inf

import numpy as np
import pandas as pd

from ...base.constants import YEAR
from ...base.errors import InputError, OrekitDorisError, collecting, warn
from ...base.timescales import to_seconds
from ...doris.beacons import Beacons
from ...estimation.normal_equations import NormalEquations
from ...formats.network import POSITION, VELOCITY
from ...formats.site_table import read_site_table
from ...ground.places import axes_at
from ...ground.sites import network_of
from ...physics.pole import ARCSECOND
from ...quality.findings import FREED, Edit
from ...results.arcs import ArcResult
from ...results.location import Location
from ...results.solution import arc_orbit
from ..determine import job
from ..determine.doppler import DopplerSet
from ..determine.inputs import Inputs
from ..determine.joins import joined
from ..determine.measurement_sets import ArcData, MeasurementSet
from ..running.arcs import Arc
from ..running.runner import Runner
from ..settings import Settings
from .arc import POLE, locate_arc, normals_of, of_antenna, of_beacon, of_pole
from .frame import Frame, frame_of
from .location import location
from .new_beacons import new_beacons

_MOST_ROUNDS = 4
_SAMPLE = 4
"""The first round takes one arc in so many, as it has only to bring the beacons near."""
_SETTLED = 0.15
"""Metres: a beacon that moves less in a round would not change the editing of another."""


_ROUGH = 1.0
"""Metres by which the first position of a new beacon may be off, so that its arcs must free it."""


@dataclass
class _Changes:
    """To what was given, as the last round left them."""

    found: pd.DataFrame = field(default_factory=pd.DataFrame)
    values: dict[str, float] = field(default_factory=dict)
    tried: set[str] = field(default_factory=set)

    def of(self, name: str) -> float:
        """A day that has no pole yet, as in a margin, takes that of the nearest one."""
        if name.startswith(f"{POLE} ") and name not in self.values:
            day, axis = np.datetime64(name.split()[1]), name[-1]
            known = [k for k in self.values if k.startswith(f"{POLE} ") and k[-1] == axis]
            name = min(known, key=lambda k: abs(np.datetime64(k.split()[1]) - day), default=name)
        return self.values.get(name, 0.0)

    def _turned(self, kind: MeasurementSet) -> MeasurementSet:
        """With its sites where the change of the pole takes them."""
        places = kind.ground.places.copy()
        starts = kind.usable.groupby("pass")["time_tai"].min().reindex(places.index)
        days, which = np.unique(
            starts.fillna(kind.table["time_tai"].min()).to_numpy().astype("M8[D]"),
            return_inverse=True,
        )
        x, y = np.reshape([self.of(name) for day in days for name in of_pole(day)], (-1, 2))[
            which
        ].T
        turns = -1e-3 * ARCSECOND * np.column_stack([y, x, 0 * x])
        places[list(POSITION)] += np.cross(turns, places[list(POSITION)].to_numpy(float))
        return replace(kind, ground=replace(kind.ground, places=places))

    def beacons(self, given: Beacons) -> Beacons:
        if self.found.empty:
            return given
        network, new = network_of(given), read_site_table(self.found, "the found beacons").solutions
        kept = network.solutions[~network.solutions["code"].isin(new["code"])]
        return Beacons(
            network._replace(solutions=pd.concat([kept, new], ignore_index=True)), given.source
        )

    def take(
        self, frame: Frame, each: Sequence[NormalEquations], done: Sequence[ArcResult]
    ) -> list[str]:
        """The new values; and gives those that moved.

        A beacon that its arcs had freed was followed.
        """
        solved, freed = (
            frame.solve(each),
            {f.subject for r in done for f in r.findings if f.action == FREED},
        )
        steps = solved.values - [*map(self.of, frame.names)]
        self.values = dict(zip(frame.names, solved.values.tolist(), strict=True))
        is_moving = np.abs(steps) > np.maximum(_SETTLED, 3 * np.sqrt(solved.covariance.diagonal()))
        return sorted({name.split()[0] for name in np.array(frame.names)[is_moving]} - freed)

    def keep_large(self) -> None:
        """A few arcs do not know better than the given file, unless they differ by much."""
        large = {name.split()[0] for name, value in self.values.items() if abs(value) > _SETTLED}
        self.values = {
            name: value for name, value in self.values.items() if name.split()[0] in large
        }

    def applied(self, arc: Arc[ArcData]) -> Arc[ArcData]:
        counts, *others = arc.data.kinds
        assert isinstance(counts, DopplerSet)
        places = counts.ground.places.copy()
        shifts = [
            [self.values.get(name, 0.0) for name in of_beacon(code)] for code in places["code"]
        ]
        places[list(POSITION)] += np.einsum(
            "ni,nij->nj", np.reshape(shifts, (-1, 3)), axes_at(places)
        )
        lever_arm = tuple(self.values.get(name, 0.0) for name in of_antenna(arc.model.mission.name))
        counts = replace(counts, ground=replace(counts.ground, places=places), lever_arm=lever_arm)
        return replace(
            arc, data=replace(arc.data, kinds=tuple(map(self._turned, (counts, *others))))
        )


def locate(
    requests: Sequence[Inputs],
    settings: Settings,
    has_antennas: bool,
    is_tied: bool,
    has_pole: bool,
    runner: Runner,
) -> Location:
    """Only the last round's warnings are given, since the others' are of places that no longer
    hold."""
    given, changes, done = requests[0].beacons, _Changes(), list[ArcResult]()
    assert given
    if has_pole and settings.hold_orbit:
        raise InputError(
            "a fixed orbit (hold_orbit) turns with the Earth, so it cannot tell the pole"
        )
    lever_arms = [
        name for asked in requests for name in of_antenna(asked.model.mission.name)
    ] * has_antennas
    plain, notes = _arcs(requests, settings, given)
    with runner.standing() as runner:
        for number in range(1, _MOST_ROUNDS + 1):
            is_sample = number == 1 and len(plain) > _SAMPLE
            taken = plain[::_SAMPLE] if is_sample else plain
            try:
                with collecting() as later:
                    arcs = [_warm(changes.applied(arc), done) for arc in taken]
                    done = replace(runner, stage=f"round {number}").run(arcs, job.headline, joined)
                dated, frame = _frame(taken, done, changes, lever_arms, has_pole)
            except OrekitDorisError:
                if is_sample:
                    continue
                raise
            moving = changes.take(frame if is_tied else frame.loose(), [*dated.values()], done)
            if is_sample:
                changes.keep_large()
            if number < _MOST_ROUNDS and len(new := new_beacons(taken, done, changes.tried)):
                changes.found = pd.concat([changes.found, new], ignore_index=True)
                freed = (Edit("beacon", code, -inf, inf, _ROUGH) for code in new["code"])
                settings = replace(settings, edits=(*settings.edits, *freed))
                plain, notes = _arcs(requests, settings, changes.beacons(given))
            elif number > 1 and not moving:
                break
        else:
            warn(f"{', '.join(moving)} still moved in the last of {_MOST_ROUNDS} rounds")
    placed = tuple(
        f.message for r in done for f in r.findings if (f.kind, f.action) == ("beacon", FREED)
    )
    for note in dict.fromkeys([*notes, *later]):
        if not note.endswith(placed):  # the table tells of those
            warn(note)
    for asked in requests:
        job.warn_of_missing_mass(asked.model)
    return location(done, dated, frame, is_tied, lever_arms, given)


def _arcs(
    requests: Sequence[Inputs], settings: Settings, beacons: Beacons
) -> tuple[list[Arc[ArcData]], list[str]]:
    if settings.overlap_hours:
        raise InputError(
            "locate takes no overlap_hours, as passes that arcs share would count twice"
        )
    with collecting() as notes:
        each = (
            job.cut(one.model, replace(one, beacons=beacons).data(settings), settings)
            for one in requests
        )
        return [replace(arc, solve=locate_arc) for arcs in each for arc in arcs], notes


def _frame(
    arcs: Sequence[Arc[ArcData]],
    done: Sequence[ArcResult],
    changes: _Changes,
    lever_arms: Sequence[str],
    has_pole: bool,
) -> tuple[dict[ArcResult, NormalEquations], Frame]:
    """The equations of each good arc, in order of time."""
    if not (good := sorted((r for r in done if "normals" in r.tables), key=lambda r: r.start)):
        raise OrekitDorisError(f"no arc is good, so no beacon is placed: {done[0].message}")
    each = {
        result: part.about({name: changes.of(name) for name in part.names})
        for result, part in zip(good, map(normals_of, good), strict=True)
    }
    places = _places(arcs, good)
    places["is_given"] = ~places.index.isin(changes.found.get("code", ()))
    pole = {
        name
        for part in (each.values() if has_pole else ())
        for name, weight in zip(part.names, part.matrix.diagonal(), strict=True)
        if name.startswith(f"{POLE} ") and weight
    }
    return each, frame_of([*each.values()], places, lever_arms, sorted(pole))


def _warm(arc: Arc[ArcData], done: Sequence[ArcResult]) -> Arc[ArcData]:
    """It starts from its own last orbit."""
    same = (
        r
        for r in done
        if (r.satellite, r.start, r.end, r.status)
        == (arc.model.mission.name, arc.start, arc.end, "ok")
    )
    if (last := next(same, None)) is None or arc.settings.hold_orbit:
        return arc
    return replace(arc, data=replace(arc.data, orbit=arc_orbit(last), is_precise=True))


def _places(arcs: Sequence[Arc[ArcData]], good: Sequence[ArcResult]) -> pd.DataFrame:
    """Where each beacon was taken to be at the middle of the data, and what was heard of it."""
    middle = (
        min(r.start for r in good) + (max(r.end for r in good) - min(r.start for r in good)) / 2
    )
    every = pd.concat([arc.data.kinds[0].ground.places for arc in arcs], ignore_index=True)
    years = (to_seconds(middle) - to_seconds(every["epoch"])) / YEAR
    every[list(POSITION)] += years.to_numpy()[:, None] * every[list(VELOCITY)].to_numpy(float)
    nearest = every.loc[years.abs().groupby(every["code"]).idxmin()].set_index("code")
    passes = pd.concat([result.tables["passes"] for result in good])
    heard = passes.assign(squares=passes["rms_mm_s"] ** 2 * passes["counts_used"]).groupby("beacon")
    table = heard.agg(
        passes=("counts_used", np.count_nonzero),
        counts_used=("counts_used", "sum"),
        rms_mm_s=("squares", "sum"),
        start_tai=("start_tai", "min"),
        end_tai=("end_tai", "max"),
    )
    table["rms_mm_s"] = np.sqrt(
        table["rms_mm_s"] / table["counts_used"].where(table["counts_used"] > 0)
    )
    return (
        nearest.drop(columns=["epoch", *VELOCITY]).join(table, how="inner").assign(epoch_tai=middle)
    )

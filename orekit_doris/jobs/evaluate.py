"""A model along an orbit, as a table."""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd

from ..adapters.configure import has_set_mass
from ..base.display import with_progress
from ..base.errors import warn
from ..base.timescales import Times, to_seconds
from ..inputs.history import with_state_masses
from ..inputs.orbit_sources import OrbitLike, is_provider, orbit_for
from ..inputs.spans import Span
from ..jvm.sky_samples import samples
from ..jvm.states import sample_masses
from ..model.record_conventions import check_records
from ..model.tables import Model, table
from ..orbits.orbit import Orbit
from ..physics.earth_radiation import RULE
from ..physics.yaw import REGIMES
from .evaluate_kernel import COLUMNS, EARTH_COLUMNS, REFLECTOR_COLUMNS, fill_columns

_CHUNK = 50_000


def is_sparse(times: Times) -> bool:
    """Whether they are under four a revolution, and so may all be at the same few places of it."""
    return len(times) > 1 and bool(np.median(np.diff(times)) > np.timedelta64(25, "m"))


def evaluate_along(
    model: Model, given: OrbitLike, span: Span, earth_radiation: bool
) -> pd.DataFrame:
    """With the masses of a propagator's states, where its forces would go by those."""
    follows_states = is_provider(given) and not model.owns_mass and has_set_mass(given)
    orbit = orbit_for(model, given, span)
    is_of_file = given is not None and not is_provider(given) and span.dates is None
    if is_of_file and is_sparse(orbit.times):
        warn(f"{orbit.source}: its epochs are too far apart to stand for the whole orbit")
    if follows_states:
        model = with_state_masses(model, to_seconds(orbit.times), sample_masses(given, orbit.times))
    return evaluate(model, orbit, earth_radiation)


def evaluate(model: Model, orbit: Orbit, earth_radiation: bool = True) -> pd.DataFrame:
    seconds, states = to_seconds(orbit.times), table(orbit.states, 6)
    sky = samples(seconds)
    coverage = check_records(model, seconds, states, sky)
    antenna = model.phase_center("2GHz"), model.phase_center("400MHz")
    rule, columns = (RULE, COLUMNS + EARTH_COLUMNS) if earth_radiation else (RULE[:0], COLUMNS)
    reflector = np.array(model.mission.reflector.position if model.mission.reflector else (), float)
    columns += REFLECTOR_COLUMNS[: len(reflector)]
    values = np.empty((len(seconds), len(columns)))

    def fill(first: int) -> None:
        rows, parts = slice(first, first + _CHUNK), (model.guidance, model.surfaces, model.masses)
        fill_columns(
            seconds[rows], states[rows], sky, *parts, antenna, reflector, rule, values[rows]
        )

    with ThreadPoolExecutor(os.cpu_count()) as threads:  # the kernel releases the GIL
        chunks = range(0, len(seconds), _CHUNK)
        list(with_progress(threads.map(fill, chunks), len(chunks), "evaluating"))
    frame = pd.DataFrame(values, columns=list(columns), copy=False)
    model.caution_at(np.radians(frame["beta_deg"].to_numpy()), seconds[0], seconds[-1])
    codes, found = pd.factorize(frame["regime"].to_numpy().astype(np.int8), sort=True)
    frame["regime"] = pd.Categorical.from_codes(codes, [REGIMES[k] for k in found])
    frame.insert(0, "time_tai", orbit.times)
    frame.attrs = {"satellite": model.mission.name, "orbit": orbit.source, **coverage}
    return frame

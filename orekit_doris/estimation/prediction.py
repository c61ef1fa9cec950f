"""An estimated orbit carried on beyond its data, with its covariance."""

import numpy as np
import pandas as pd
from scipy.linalg import block_diag, qr

from ..base.jit import Array
from ..jvm.states import zonal_states
from .covariance import parameter_root, state_roots
from .dynamics.partials import VariationalEquations
from .dynamics.propagation import Dynamics
from .dynamics.response import Response
from .dynamics.trajectory import Trajectory
from .force_models import ForceModels
from .linearization import Estimate
from .parameters.burns import DeltaV, burns_of
from .parameters.empirical import EmpiricalAccelerations
from .parameters.kinds import OrbitParameter, intervals
from .parameters.process_noise import PROCESSES, ProcessNoise
from .parameters.scales import DragScale, SolarScale
from .parameters.state import STATE, InitialState
from .parameters.user_forces import UserForces
from .problem import Problem

_LASTING = (DragScale, SolarScale, EmpiricalAccelerations, ProcessNoise, UserForces)
_MEAN = "_mean"
_NOISE_HOURS, _MOST_INTERVALS = 2.0, 36


def final_table(asked: Estimate, full: Estimate, seconds: float) -> pd.DataFrame:
    """What a prediction starts from: the state in GCRF at a time, and the forces' parameters.

    Each parameter has its mean over the arc, which lasts. A process also has how far it is from its
    mean at that time, which fades. The columns `root_0` and so on are a root of their covariance.
    `full` is the estimate with all process noise.
    """
    problem, path, at = asked.problem, asked.path, np.array([seconds])
    count, rows = problem.orbit_count, dict[str, list[Array]]()
    latest, strengths = dict[str, Array](), dict[str, float]()
    for kind in (each for each in problem.orbit_parameters if isinstance(each, _LASTING)):
        basis = np.eye(count)[problem.places[kind]]
        basis = basis if kind.to_shown is None else kind.to_shown @ basis
        for unknown, row in zip(kind.unknowns, basis, strict=True):
            rows.setdefault(unknown.name + _MEAN * bool(unknown.component), []).append(row)
            if isinstance(kind, ProcessNoise) and unknown.start < seconds <= unknown.end:
                latest[unknown.name] = row
                strengths[unknown.name] = kind.shown_strength(full.of(kind))
    means = {name: np.mean(each, axis=0) for name, each in rows.items()}
    means |= {name: row - means[name + _MEAN] for name, row in latest.items()}
    chosen, names = np.reshape([*means.values()], (-1, count)), [*STATE, *means]
    partials = np.vstack([asked.response.at(path, at)[0], chosen])
    root = qr((partials @ parameter_root(asked, full.strengths)).T, mode="economic")[1].T
    return (
        pd.DataFrame(root)
        .add_prefix("root_")
        .assign(
            parameter=names,
            value=[*path.at(at)[0], *chosen @ asked.values[:count]],
            strength=[strengths.get(name, 0.0) for name in names],
            time_tai=path.frame.times(seconds),
            origin_tai=path.frame.start,
        )
    )


def predicted(
    final: pd.DataFrame, models: ForceModels, dynamics: Dynamics, seconds: Array
) -> tuple[Array, Array]:
    """At these times, the Earth-fixed states and the roots of their covariance."""
    frame, known = dynamics.frame, final.set_index("parameter")
    kinds = _parameters(known, models, dynamics)
    problem = Problem(dynamics.model, [], kinds)
    names = pd.Series([unknown.name for unknown in problem.unknowns])
    # Of a process only the first value is known. The later innovations are independent of it.
    is_known = (names.isin(known.index) & ~names.duplicated()).to_numpy()
    values, carried = problem.a_priori.copy(), known.loc[names[is_known]]
    values[is_known] = carried["value"]
    sigmas = np.array([unknown.a_priori_sigma for unknown in problem.unknowns])[~is_known]
    sigmas *= known["strength"].reindex(names[~is_known], fill_value=1.0).to_numpy()
    root = block_diag(carried.filter(like="root_").to_numpy(), np.diag(sigmas))
    root = root[np.argsort(np.argsort(~is_known, kind="stable"))]

    guess = Trajectory(frame, zonal_states(values[:6], frame.start, dynamics.nodes))
    path, forces = dynamics.converged(lambda along: problem.terms(values, along), guess)
    variational = VariationalEquations(path, forces.gradients)
    each = [k.response(values[problem.places[k]], variational, forces.along) for k in kinds]
    response = Response.joined(each, len(path.states))
    return path.fixed(seconds), state_roots(path, response, root, seconds)


def _parameters(
    known: pd.DataFrame, models: ForceModels, dynamics: Dynamics
) -> list[OrbitParameter]:
    span = dynamics.frame.span
    parts = intervals(span, max(_NOISE_HOURS, span / 3600 / _MOST_INTERVALS))
    whole = [(0.0, span)]
    means = (p._replace(names=tuple(name + _MEAN for name in p.names)) for p in PROCESSES)
    estimated = DragScale(whole), SolarScale(span), EmpiricalAccelerations(whole)
    return [
        InitialState(known["value"].to_numpy()[:6]),
        *(kind for kind in estimated if kind.unknowns[0].name in known.index),
        *(ProcessNoise(process, parts) for process in PROCESSES),
        *(ProcessNoise(process, whole) for process in means),
        *models.parameters(span, known["origin_tai"].to_numpy()[0]),
        *map(DeltaV, burns_of(dynamics.model, dynamics.frame.start)),
    ]

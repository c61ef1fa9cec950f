"""What a positioning gives."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.linalg import block_diag

from ...base.errors import warn
from ...base.jit import Mask
from ...base.timescales import clock_to_tai, to_seconds
from ...doris.beacons import Beacons
from ...estimation.least_squares import whitening
from ...estimation.normal_equations import NormalEquations, total
from ...formats.network import POSITION
from ...formats.sinex_writer import Equations
from ...ground import helmert
from ...ground.places import axes_at, geodetic
from ...jvm.displacements import pole_at
from ...results.arcs import ArcResult
from ...results.location import FIXED, FREE, NEW, POLE_COLUMNS, SHIFTS, SIGMAS, TIED, Location
from ...results.solution import Solution
from .frame import FEWEST_PASSES, WEAKEST, Frame, Solved

_WEEK = np.timedelta64(7, "D")


def location(
    done: Sequence[ArcResult],
    dated: Mapping[ArcResult, NormalEquations],
    frame: Frame,
    is_tied: bool,
    lever_arms: Sequence[str],
    given: Beacons,
) -> Location:
    each, used = [*dated.values()], frame if is_tied else frame.loose()
    solved, places = used.solve(each), frame.places
    is_placed, axes = _is_placed(used, each, places["passes"]), axes_at(places)
    before = places[list(POSITION)].to_numpy(float)
    after = before + is_placed[:, None] * np.einsum("ni,nij->nj", solved.shifts, axes)
    # A beacon that was found anew may have been given too, far from where it is.
    old = (
        given.to_frame(f"{places['epoch_tai'].iloc[0]} TAI").set_index("code").reindex(places.index)
    )
    before = np.where(places[["is_given"]], before, old[list(POSITION)].to_numpy(float))
    table = places.assign(
        status=np.select(
            [~is_placed, ~places["is_given"], frame.is_tied], [FIXED, NEW, TIED], FREE
        ),
        **geodetic(after),
    )
    table[list(POSITION)] = after
    table[list(SHIFTS)] = np.einsum("nij,nj->ni", axes, after - before)
    table[list(SIGMAS)] = np.where(is_placed[:, None], solved.sigmas, np.nan)
    is_kept, pole = (is_placed | places["is_given"]).to_numpy(), _pole(used, solved)
    fits = [
        helmert.fit(frame.design, s.shifts, frame.is_tied)[0]
        for s in (solved, frame.loose().solve(each))
    ]
    _warn(table)
    return Location(
        table[is_kept],
        _equations(used, each, is_kept, is_placed, pole),
        Solution(done),
        _series(used, dated),
        _antennas(frame, solved, lever_arms),
        pd.DataFrame(fits, ["resulting", "loose"], list(helmert.NAMES)),
        frame.factor,
        pole,
    )


def _pole(frame: Frame, solved: Solved) -> pd.DataFrame:
    """Each day's offset is added to the pole of the IERS at noon."""
    days = np.array([name.split()[1] for name in frame.pole[::2]], "M8[ns]")
    noons, own = (
        days + np.timedelta64(12, "h"),
        slice(3 * solved.count, 3 * solved.count + len(frame.pole)),
    )
    given = np.reshape([pole_at(t) for t in to_seconds(clock_to_tai(noons, "UTC"))], (-1, 2)) * 1e3
    offsets, sigmas = solved.values[own], np.sqrt(solved.covariance.diagonal()[own])
    columns = np.hstack([given + offsets.reshape(-1, 2), sigmas.reshape(-1, 2), given])
    table = pd.DataFrame(columns, columns=list(POLE_COLUMNS))
    table.insert(0, "epoch", noons)
    return table


def _equations(
    frame: Frame,
    each: Sequence[NormalEquations],
    is_kept: Mask,
    is_placed: Mask,
    pole: pd.DataFrame,
) -> Equations:
    """Of the beacons that are kept and of the pole, along the Earth's axes."""
    summed, solved = total(each, frame.names), frame.solve(each)
    further = np.arange(len(frame.pole) + len(frame.lever_arms)) < len(frame.pole)
    kept = np.append(np.repeat(is_kept, 3), further)
    own, among = summed.reduced_to(kept, (frame.factor / frame.sigmas) ** 2), np.ix_(kept, kept)
    turn = block_diag(*axes_at(frame.places[is_kept]), np.eye(len(frame.pole)))
    shown = np.append(np.repeat(is_placed[is_kept], 3), [True] * len(frame.pole))[:, None] * turn
    values, root = solved.values[kept], turn.T @ whitening(frame.constraints(summed)[among])
    positions = frame.places[is_kept][list(POSITION)].to_numpy(float)
    a_priori = np.append(positions, pole[list(POLE_COLUMNS[4:])])
    return Equations(
        a_priori=a_priori,
        a_priori_covariance=root @ root.T,
        estimates=a_priori + values @ shown,
        covariance=shown.T @ solved.covariance[among] @ shown,
        matrix=turn.T @ own.matrix @ turn,
        right_side=own.right_side @ turn,
        observations=own.observations,
        unknowns=own.eliminated + len(values),
        squares=own.squares,
        residual_squares=own.squares - float(values @ (2 * own.right_side - own.matrix @ values)),
        variance_factor=frame.factor**2,
    )


def _is_placed(frame: Frame, each: Sequence[NormalEquations], passes: pd.Series) -> Mask:
    """By the data, with no help from what a beacon is held to."""
    sigmas = (
        replace(frame, a_priori_sigmas=np.maximum(frame.a_priori_sigmas, 1.0)).solve(each).sigmas
    )
    return (np.linalg.norm(sigmas, axis=1) < WEAKEST * (1 + ~frame.is_tied.any())) & (
        passes.to_numpy() >= FEWEST_PASSES
    )


def _warn(table: pd.DataFrame) -> None:
    is_held = table["status"] == FIXED
    for rows, fate in (
        (table["is_given"], "keep their given positions"),
        (~table["is_given"], "get no position"),
    ):
        if codes := [*table.index[is_held & rows]]:
            warn(f"the passes are too few to place {', '.join(codes)}, so they {fate}")


def _antennas(frame: Frame, solved: Solved, asked: Sequence[str]) -> pd.DataFrame:
    rows = []
    for name in asked:
        k = frame.names.index(name) if name in frame.lever_arms else None
        figures = (
            (solved.values[k], np.sqrt(solved.covariance[k, k]), "estimated")
            if k
            else (0.0, np.nan, FIXED)
        )
        rows.append((*name.rsplit(" arm ", 1), *figures))
    return pd.DataFrame(rows, columns=["satellite", "axis", "offset_m", "sigma_m", "status"])


def _series(frame: Frame, dated: Mapping[ArcResult, NormalEquations]) -> pd.DataFrame:
    """Weeks run from the first arc. The antennas are as the whole span has them."""
    first, whole = min(arc.start for arc in dated), frame.solve([*dated.values()])
    lever_arms = dict(
        zip(frame.lever_arms, -whole.values[3 * whole.count + len(frame.pole) :], strict=True)
    )

    origin = whole.shifts * ~frame.places[["is_given"]].to_numpy()  # a new beacon has no other

    def week_of(start: np.datetime64) -> int:
        return int((start - first + np.timedelta64(3, "h")) // _WEEK)

    weeks, frame = [], replace(frame, lever_arms=())
    for week in sorted({week_of(arc.start) for arc in dated}):
        arcs = [arc for arc in dated if week_of(arc.start) == week]
        each = [dated[arc].about(lever_arms) for arc in arcs]
        passes = pd.concat([arc.tables["passes"] for arc in arcs]).query("counts_used > 0")
        counts, solved = (
            passes["beacon"].value_counts().reindex(frame.places.index, fill_value=0),
            frame.solve(each),
        )
        table = pd.DataFrame(
            np.hstack([solved.shifts - origin, solved.sigmas]),
            frame.places.index,
            [*SHIFTS, *SIGMAS],
        )
        table.insert(0, "time_tai", passes["start_tai"].mean().floor("s"))
        weeks.append(table.assign(passes=counts)[_is_placed(frame, each, counts)])
    return pd.concat(weeks).rename_axis("code").reset_index()

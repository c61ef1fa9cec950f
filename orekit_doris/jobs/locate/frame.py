"""The shifts of all beacons from their normal equations, in the frame of the given coordinates."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ...base.errors import InputError
from ...base.jit import Array, Mask
from ...estimation.least_squares import whitening
from ...estimation.normal_equations import NormalEquations, total
from ...formats.network import POSITION
from ...ground import helmert
from .arc import of_beacon

FEWEST_PASSES = 4
WEAKEST = 0.25
"""Metres of formal error, beyond which a position is not given."""
USUAL_FACTOR = 1.2
"""By which the halves of a real week differ more than their formal errors say."""

FREE, LOOSE, KNOWN = 100.0, 1.0, 0.1
"""Metres to which a beacon is held: one that moved or is new; any, with no tie; one that
behaves."""
_TIE, _ARM = 1e-4, 1.0
_WEAKEST_ARM = 0.01
_POLE = 100.0
"""Milliarcseconds about the pole of the IERS. They are 3 m, which leaves it free."""


@dataclass(frozen=True, eq=False)
class Solved:
    values: Array
    covariance: Array
    count: int

    @property
    def shifts(self) -> Array:
        return self.values[: 3 * self.count].reshape(-1, 3)

    @property
    def sigmas(self) -> Array:
        return np.sqrt(self.covariance.diagonal()[: 3 * self.count]).reshape(-1, 3)


@dataclass(frozen=True, eq=False)
class Frame:
    """What the arcs' equations are solved in. Its unknowns are the beacons', the pole's and the
    antennas'."""

    places: pd.DataFrame
    """By code, with `is_given` and `passes`."""
    lever_arms: tuple[str, ...]
    a_priori_sigmas: Array
    is_tied: Mask
    factor: float = 1.0
    pole: tuple[str, ...] = ()

    @cached_property
    def design(self) -> Array:
        return helmert.columns(self.places[list(POSITION)].to_numpy(float))

    @property
    def names(self) -> list[str]:
        return [
            *(name for code in self.places.index for name in of_beacon(code)),
            *self.pole,
            *self.lever_arms,
        ]

    @property
    def sigmas(self) -> Array:
        """A priori, of each unknown."""
        further = [_POLE] * len(self.pole) + [_ARM] * len(self.lever_arms)
        return np.append(np.repeat(self.a_priori_sigmas, 3), further)

    def constraints(self, summed: NormalEquations) -> Array:
        """The normal matrix of the a priori sigmas and of the tie."""
        matrix = np.diag(self.sigmas**-2.0)
        is_heard = summed.matrix.diagonal()[: 3 * len(self.places) : 3] > 0
        if (is_tied := self.is_tied & is_heard).sum() >= helmert.FEWEST_SITES:
            tie = np.linalg.pinv((self.design * is_tied[:, None, None]).reshape(-1, 7)) / _TIE
            matrix[: tie.shape[1], : tie.shape[1]] += tie.T @ tie
        return matrix

    def solve(self, each: Sequence[NormalEquations]) -> Solved:
        summed = total(each, self.names)
        root = whitening(summed.matrix / self.factor**2 + self.constraints(summed))
        return Solved(
            root @ (root.T @ summed.right_side) / self.factor**2, root @ root.T, len(self.places)
        )

    def loose(self) -> Frame:
        """With the network free as a whole."""
        return replace(
            self,
            a_priori_sigmas=np.maximum(self.a_priori_sigmas, LOOSE),
            is_tied=self.is_tied & False,
        )


def frame_of(
    each: Sequence[NormalEquations],
    places: pd.DataFrame,
    lever_arms: Sequence[str],
    pole: Sequence[str],
) -> Frame:
    """Tied by the beacons that behave, and with errors as large as the halves of the data show."""
    is_eligible = (places["is_given"] & (places["passes"] >= FEWEST_PASSES)).to_numpy()
    frame = Frame(
        places, (), np.where(places["is_given"], LOOSE, FREE), is_eligible, pole=tuple(pole)
    )
    for _ in range(3):
        solved = replace(frame, a_priori_sigmas=np.where(frame.is_tied, LOOSE, FREE)).solve(each)
        errors = np.linalg.norm(solved.sigmas, axis=1)
        is_informative = is_eligible & (errors < WEAKEST)
        if is_informative.sum() < helmert.FEWEST_SITES:
            raise InputError(
                f"too few passes: {is_informative.sum()} of the given beacons can be positioned, "
                f"but the network needs {helmert.FEWEST_SITES} to be tied to them; give more days"
            )
        frame = replace(
            frame, is_tied=helmert.behaving(frame.design, solved.shifts, is_informative, errors)
        )
    frame = replace(
        frame, factor=_factor(replace(frame, a_priori_sigmas=np.full(len(places), FREE)), each)
    )
    sizes = np.linalg.norm(solved.shifts, axis=1)
    known = max(KNOWN, 2 * np.median(sizes[frame.is_tied]))
    is_sound = frame.is_tied | (
        places["is_given"] & ~is_informative & (sizes < known + 3 * frame.factor * errors)
    )
    frame = replace(frame, a_priori_sigmas=np.where(is_sound, known, FREE))
    return replace(frame, lever_arms=_told_apart(frame, each, tuple(lever_arms)))


def _factor(frame: Frame, each: Sequence[NormalEquations]) -> float:
    """Of the true errors to the formal ones, by how the first half differs from the second."""
    halves = each[: len(each) // 2], each[len(each) // 2 :]
    if not all(halves):
        return USUAL_FACTOR
    errors = [np.linalg.norm(frame.solve(half).sigmas, axis=1) for half in halves]
    if (
        is_shared := frame.is_tied & (np.maximum(*errors) < WEAKEST)
    ).sum() < 2 * helmert.FEWEST_SITES:
        return USUAL_FACTOR
    first, second = (replace(frame, is_tied=is_shared).solve(half) for half in halves)
    ratios = (first.shifts - second.shifts) / np.hypot(first.sigmas, second.sigmas)
    return max(1.4826 * float(np.median(np.abs(ratios[is_shared]))), 1.0)


def _told_apart(
    frame: Frame, each: Sequence[NormalEquations], lever_arms: tuple[str, ...]
) -> tuple[str, ...]:
    """The parts of the antennas' offsets that neither the orbits nor a free network can take up."""
    while lever_arms:
        errors = np.sqrt(
            replace(frame.loose(), lever_arms=lever_arms)
            .solve(each)
            .covariance.diagonal()[-len(lever_arms) :]
        )
        if errors.max() < _WEAKEST_ARM:
            break
        lever_arms = tuple(name for k, name in enumerate(lever_arms) if k != errors.argmax())
    return lever_arms

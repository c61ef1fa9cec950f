"""Burns in a precise orbit, which show directly as steps of its velocity."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..estimation.dynamics.partials import point_mass_gradient
from ..estimation.dynamics.propagation import Dynamics
from ..estimation.estimator import settled
from ..estimation.linearization import Estimate
from ..estimation.parameters.burns import FreeBurn
from ..physics.orbital_frame import in_orbital_frame
from .limits import LIMITS

_RINGING = 300.0
"""Seconds for which a precise orbit oscillates before and after a burn."""


def with_burns(found: Estimate, dynamics: Dynamics) -> tuple[Estimate, list[FreeBurn], bool]:
    """The fit with the burns that it shows, those burns, and whether no other is left.

    A drag scale that has absorbed a burn makes false ones, which vanish once that burn is solved.
    """
    plain, burns = found.problem, list[FreeBurn]()
    for _ in range(LIMITS.most_rounds):
        if not (new := [*_velocity_steps(found)]):
            return found, burns, True
        found = settled(found.revised(plain.adding(*(tried := [*burns, *new]))), dynamics)
        sizes = {burn: np.linalg.norm(found.of(burn)[:3]) for burn in tried}
        burns = [
            burn
            for burn in tried
            if burn is max(new, key=sizes.__getitem__) or sizes[burn] > LIMITS.smallest_burn / 3
        ]
        if len(burns) < len(tried):
            found = settled(found.revised(plain.adding(*burns)), dynamics)
    return found, burns, False


def _velocity_steps(found: Estimate) -> Iterator[FreeBurn]:
    seconds = found.problem.parts[0].kind.times[::3]
    rows = np.unique(seconds // 60, return_index=True)[1]
    t, residuals, dt = (
        seconds[rows],
        found.residuals.reshape(-1, 3)[rows],
        np.diff(seconds[rows])[:, None],
    )
    if len(t) < 8:
        return
    gravity = (point_mass_gradient(found.path.at(t)[:, :3]) @ residuals[..., None])[1:-1, :, 0]
    kicks = np.diff(np.diff(residuals, axis=0) / dt, axis=0) - gravity * (dt[1:] + dt[:-1]) / 2
    kicks[(np.maximum(dt[1:], dt[:-1]) > 3 * np.median(dt))[:, 0]] = 0
    for burn in found.problem.terms(found.values, found.linear.along).burns:
        kicks[(t[2:] > burn.start - _RINGING) & (t[:-2] < burn.end + _RINGING)] = 0
    # Where two files meet, the position jumps: a spike of velocity, which the median removes.
    summed = np.pad(np.cumsum(np.pad(kicks, ((1, 0), (0, 0))), axis=0), ((1, 1), (0, 0)), "reflect")
    velocity = np.median(sliding_window_view(summed, 3, axis=0), axis=-1)
    steps = velocity[3:] - velocity[:-3]
    sizes = np.linalg.norm(steps, axis=1)
    places = np.flatnonzero(sizes > max(LIMITS.smallest_burn, 10 * np.median(sizes)))
    for run in np.split(places, np.flatnonzero(np.diff(places) > 8) + 1) if len(places) else ():
        near = slice(max(run[0] - 2, 0), run[-1] + 5)
        time = np.average(t[1:-1][near], weights=np.sum(kicks[near] ** 2, axis=1))
        change = max(steps[run[sizes[run].argmax()]], kicks[near].sum(axis=0), key=np.linalg.norm)
        delta_v = in_orbital_frame(change[None], found.path.at(np.array([time])))[0]
        yield FreeBurn(float(time), delta_v, found.path.frame.span)

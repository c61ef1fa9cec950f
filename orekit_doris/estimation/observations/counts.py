"""DORIS counts."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from ...base.jit import Array, Indices, Mask
from ...base.timescales import to_seconds
from ...doris import editing, troposphere
from ...doris.antenna_check import antenna_check
from ...doris.beacons import center_heights, local_axes
from ...doris.count_model import Links, Modelled, model_counts
from ...doris.tracking import repeats
from ...formats.blq import WAVES
from ...formats.counts import HIGH_BAND, IONO_FREE
from ...formats.sinex import POSITION
from ...inputs.doris_files import Ground
from ...jvm.displacements import ocean_loading, tides_at, wobble
from ...model.tables import Model
from ...physics.interpolation import even_weights
from ...physics.pole import pole_tide_displacement
from ...physics.vectors import rotate
from ..dynamics.reference import attitudes
from ..dynamics.trajectory import Timeframe, Trajectory
from .kinds import Comparison, Observations

_TIDE_SPAN = 400.0
"""The tides are taken as linear between so many seconds before and after the middle of a pass."""


@dataclass(frozen=True, eq=False)
class CountComparison(Comparison):
    modelled: Modelled
    body: Array
    """The body's quaternion in GCRF, at each start and then at each end."""


def links_of(counts: pd.DataFrame, ground: Ground) -> Links:
    passes, numbers = pd.factorize(counts["pass"])
    places, duration = ground.places.loc[numbers], counts["duration_s"].to_numpy()
    t, by_pass = to_seconds(counts["time_tai"].to_numpy()) + duration / 2, counts.groupby(passes)
    middle = pd.Series(t).groupby(passes).mean().to_numpy()
    markers = places[list(POSITION)].to_numpy()
    latitude, longitude = np.radians(places[["latitude_deg", "longitude_deg"]].to_numpy().T)
    axes, height = local_axes(latitude, longitude), places["height_m"].to_numpy()
    is_iono_free = (by_pass["band"].first() == IONO_FREE).to_numpy()
    center = center_heights(places["antenna"], is_iono_free)

    sites = dict(zip(places["code"], markers, strict=True))
    loads = {
        code: ocean_loading(sites[code], WAVES, ground.loading[code])
        for code in sites
        if code in ground.loading
    }

    def tides(shift: float) -> Array:
        each = zip(middle + shift, markers, map(loads.get, places["code"]), strict=True)
        return np.array([tides_at(*arguments) for arguments in each])

    before, after = tides(-_TIDE_SPAN), tides(_TIDE_SPAN)
    m1, m2 = np.array([*map(wobble, middle)]).T
    local = pole_tide_displacement(m1, m2, latitude, longitude)
    local[:, 2] += center
    position = markers + (before + after) / 2 + np.einsum("ni,nij->nj", local, axes)
    velocity = ((after - before) / (2 * _TIDE_SPAN))[passes]
    pressure = by_pass["pressure_hpa"].median().to_numpy()
    return Links(
        duration=duration,
        position=position[passes] + (t - middle[passes])[:, None] * velocity,
        velocity=velocity,
        up=axes[passes, 2],
        center_height=center[passes],
        height=height[passes],
        dry_delay=troposphere.dry_zenith_delay(pressure, latitude, height)[passes],
        mapping=troposphere.mapping_coefficients(latitude, middle)[passes],
        antenna=places["antenna"].to_numpy(str)[passes],
        is_iono_free=is_iono_free[passes],
        laws=ground.laws,
    )


def arms_of(model: Model, t: Array, is_iono_free: Array) -> Array:
    """From the centre of gravity to the phase centre, in the body frame."""
    centers = np.where(
        is_iono_free[:, None], model.phase_center(IONO_FREE), model.phase_center(HIGH_BAND)
    )
    return centers - model.centers(t)


class Counts(Observations):
    def __init__(
        self, model: Model, frame: Timeframe, counts: pd.DataFrame, ground: Ground
    ) -> None:
        self._model, self._frame, self._counts = model, frame, counts
        self.links, self.passes = links_of(counts, ground), pd.factorize(counts["pass"])[0]
        self.starts = frame.seconds(counts["time_tai"].to_numpy())
        self._ends = np.concatenate([self.starts, self.starts + self.links.duration])
        self._to_earth, self._shares = frame.earth.to_earth(self._ends), repeats(counts) ** -0.5
        self._arms = np.tile(
            arms_of(model, frame.origin + self.starts, self.links.is_iono_free), (2, 1)
        )

    def compare(self, path: Trajectory) -> CountComparison:
        states = path.at(self._ends)
        body = attitudes(self._model, self._frame.origin + self._ends, states)
        antenna = states[:, :3] + np.transpose(rotate(tuple(body.T), tuple(self._arms.T)))
        fixed = (self._to_earth @ antenna[..., None]).reshape(2, -1, 3)
        speeds = np.linalg.norm(states[:, 3:], axis=1).reshape(2, -1)
        modelled = model_counts(self.links, fixed, speeds)
        observed = self._counts["range_rate_m_s"].to_numpy()
        return CountComparison(observed - modelled.rate, modelled, body)

    def project(self, response: Array, path: Trajectory, comparison: CountComparison) -> Array:
        count = len(self.starts)
        nodes, weights = even_weights(self._ends / path.step, len(response))
        signs = np.concatenate([-1 / self.links.duration, 1 / self.links.duration])
        sights = signs[:, None, None] * comparison.modelled.sight.reshape(-1, 1, 3) @ self._to_earth
        entries = (weights[..., None] * sights).ravel()
        columns = (3 * nodes[..., None] + np.arange(3)).ravel()
        starts = np.arange(0, len(entries) + 1, 3 * nodes.shape[1])
        matrix = sparse.csr_array((entries, columns, starts), (2 * count, 3 * len(response)))
        ends = matrix @ response[:, :3].reshape(matrix.shape[1], -1)
        return ends[:count] + ends[count:]

    def reasons(self, residuals: Array, comparison: CountComparison) -> Indices:
        return editing.edit(residuals, comparison.modelled.elevation, self.passes)

    def weights(self, residuals: Array, comparison: CountComparison) -> Array:
        is_used = self.reasons(residuals, comparison) == 0
        return is_used * self._shares * editing.weights_by_elevation(comparison.modelled.elevation)

    def antenna_check(self, comparison: CountComparison, is_used: Mask) -> dict[str, float]:
        """Empty unless the counts carry CNES's correction."""
        theirs = self._counts["antenna_m_s"].to_numpy()
        if not (rows := is_used & ~np.isnan(theirs)).any() or not theirs[rows].any():
            return {}
        axes = np.array([rotate(tuple(comparison.body.T), tuple(axis)) for axis in np.eye(3)])
        to_body = (axes.transpose(2, 0, 1) @ self._to_earth.mT).reshape(2, -1, 3, 3)
        sight, arms = comparison.modelled.sight, self._arms.reshape(2, -1, 3)
        return antenna_check(
            self.links[rows], sight[:, rows], to_body[:, rows], arms[:, rows], theirs[rows]
        )

"""Laser ranges. The Earth's turn cancels between the two ways, so the model is that of the
bounce."""

import numpy as np
import pandas as pd

from ...base.jit import Array
from ...formats.laser_records import WEATHER
from ...ground.places import DIRECTIONS, GEODETIC, axes_at
from ...inputs.ground import Ground
from ...jvm.troposphere import OpticalDelays
from ...laser import weights
from ...model.tables import Model
from ...physics.light import light_path
from ..dynamics.trajectory import Timeframe, Trajectory
from .kinds import GroundLinks, LinkComparison
from .station_displacement import displaced_sites


class LaserRanges(GroundLinks):
    SITE, SITE_ERRORS = "station", ("bias",)
    HAS_OWN_CLOCK = False
    NOISE, FEWEST_ROWS = weights.NOISE, 1
    SITE_LIMITS = 2.0, 30.0
    """Real stations scatter by 2 to 150 mm, and the best must not make outliers of the others."""
    SITE_SIGMA, PASS_SIGMA = 0.01, 0.01
    LONGEST_GAP = 18 * 3600.0
    """A real month of Sentinel-3A has gaps of half a day."""

    def __init__(
        self, model: Model, frame: Timeframe, ranges: pd.DataFrame, ground: Ground
    ) -> None:
        self.model, self.frame, self.table = model, frame, ranges
        self.passes, numbers = pd.factorize(ranges["pass"])
        self.times, self.sites = (
            frame.seconds(ranges["time_tai"].to_numpy()),
            ranges["station"].to_numpy(str),
        )
        self.instants, places, t = (
            self.times[None],
            ground.places.loc[numbers],
            frame.origin + self.times,
        )
        self._local_axes = axes_at(places)[self.passes]
        self._stations, self._ups = (
            displaced_sites(places, ground, t, self.passes)[0],
            axes_at(places)[self.passes, 2],
        )
        self._to_earth, self._shares = frame.earth.to_earth(self.times), weights.shares(ranges)

        reflector, is_raw = model.reflector(), ~ranges["has_center_of_mass"].to_numpy()
        self.lever_arms = is_raw[:, None] * (np.array(reflector.position) - model.centers(t))
        self._correction = is_raw * reflector.correction
        self._has_air = rows = ~ranges["has_troposphere"].to_numpy()
        self._air = OpticalDelays(
            places[list(GEODETIC)].to_numpy()[self.passes[rows]],
            ranges[["wavelength_nm", *WEATHER]].to_numpy()[rows],
        )

    def compare(self, path: Trajectory) -> LinkComparison:
        states = path.at(self.times, self.of_nodes(path))
        reflector = states[:, :3] + self.rotated_lever_arms(axes := self.body_axes(states))
        modelled, sight = light_path(
            self._stations, np.einsum("nij,nj->ni", self._to_earth, reflector)
        )
        elevation = np.arcsin(np.clip(np.sum(sight * self._ups, axis=1), -1, 1))
        modelled[self._has_air] += self._air.at(elevation[self._has_air])
        return LinkComparison(
            residuals=self.table["range_m"].to_numpy() - (modelled - self._correction),
            precision=(elevation >= self.cutoff) * self._shares / weights.NOISE,
            path=path,
            instants=self.instants,
            of_nodes=self.of_nodes(path),
            sights=np.einsum("ni,nij->nj", sight, self._to_earth)[None],
            states=states,
            body_axes=axes,
            elevation=elevation,
        )

    def position_partials(self, comparison: LinkComparison) -> dict[str, Array]:
        partials = -self._local_axes @ self._to_earth @ comparison.sights[0, ..., None]
        return dict(zip(DIRECTIONS, partials[..., 0].T, strict=True))

    def site_partials(self, comparison: LinkComparison) -> dict[str, Array]:
        return {"bias": np.ones(len(self.times))}

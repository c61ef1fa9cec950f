"""DORIS counts."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...base.jit import Array, Mask
from ...base.timescales import to_seconds
from ...doris import troposphere, weights
from ...doris.antenna_check import antenna_check
from ...doris.beacons import center_heights
from ...doris.count_model import Links, Modelled, model_counts
from ...doris.tracking import repeats
from ...formats.counts import HIGH_BAND, IONO_FREE
from ...ground.places import DIRECTIONS, GEODETIC, axes_at
from ...inputs.ground import Ground
from ...jvm.troposphere import vienna_coefficients
from ...model.tables import Model
from ..dynamics.trajectory import Timeframe, Trajectory
from .kinds import GroundLinks, LinkComparison
from .station_displacement import displaced_sites


@dataclass(frozen=True, eq=False)
class DopplerComparison(LinkComparison):
    modelled: Modelled


def links_of(counts: pd.DataFrame, ground: Ground) -> Links:
    passes, numbers = pd.factorize(counts["pass"])
    places, duration = ground.places.loc[numbers], counts["duration_s"].to_numpy()
    t, by_pass = to_seconds(counts["time_tai"].to_numpy()) + duration / 2, counts.groupby(passes)
    position, velocity = displaced_sites(places, ground, t, passes)
    is_iono_free = (by_pass["band"].first() == IONO_FREE).to_numpy()
    center, up = center_heights(places["antenna"], is_iono_free), axes_at(places)[:, 2]
    middles, pressure = (
        np.bincount(passes, t) / np.bincount(passes),
        by_pass["pressure_hpa"].median(),
    )
    air = _air(places, ground, middles, pressure.to_numpy())
    return Links(
        duration=duration,
        position=position + (center[:, None] * up)[passes],
        velocity=velocity,
        up=up[passes],
        center_height=center[passes],
        **{name: values[passes] for name, values in air.items()},
        antenna=places["antenna"].to_numpy(str)[passes],
        is_iono_free=is_iono_free[passes],
        laws=ground.laws,
    )


def _air(places: pd.DataFrame, ground: Ground, t: Array, pressure: Array) -> dict[str, Array]:
    """The troposphere's fields of `Links`, by pass. Niell's model serves where no file does."""
    latitude, longitude, height = places[list(GEODETIC)].to_numpy(float, copy=True).T
    dry = troposphere.dry_zenith_delay(pressure, np.radians(latitude), height)
    mapping = troposphere.mapping_coefficients(np.radians(latitude), t)
    wet, gradient = np.full(len(t), weights.WET_DELAY), np.zeros((len(t), 3))
    if ground.air is not None:
        air = ground.air.loc[places.index]
        if (rows := (air["model"] != "Niell").to_numpy()).any():
            a = air[["dry_a", "wet_a"]].to_numpy()[rows]
            mapping[rows] = vienna_coefficients(a, latitude[rows], longitude[rows], t[rows])
            dry[rows], wet[rows] = air[["dry_delay", "wet_delay"]].to_numpy()[rows].T
        height[(air["model"] == "VMF3").to_numpy()] = 0  # its coefficients are those of the site
        level = air[["east", "north"]].fillna(0.0).to_numpy()
        gradient = np.einsum("ni,nij->nj", level, axes_at(places)[:, :2])
    return {
        "height": height,
        "dry_delay": dry,
        "wet_delay": wet,
        "mapping": mapping,
        "gradient": gradient,
    }


def lever_arms_of(model: Model, t: Array, is_iono_free: Array) -> Array:
    """From the centre of gravity to the phase centre, in the body frame."""
    centers = np.where(
        is_iono_free[:, None], model.phase_center(IONO_FREE), model.phase_center(HIGH_BAND)
    )
    return centers - model.centers(t)


class DopplerCounts(GroundLinks):
    SITE, SITE_ERRORS = "beacon", DIRECTIONS
    HAS_OWN_CLOCK = True
    NOISE, FEWEST_ROWS = weights.NOISE, weights.FEWEST_COUNTS
    SITE_SIGMA, PASS_SIGMA = 0.02, 0.01
    LONGEST_GAP = 3 * 3600.0
    """A real day of 14 beacons has 1.5 hours."""
    SHORTEST_INFORMATIVE_PASS = 240.0
    """A pass's own frequency and wet delay take up a shorter one: a minute of counts hid 20 m."""

    def __init__(
        self, model: Model, frame: Timeframe, counts: pd.DataFrame, ground: Ground
    ) -> None:
        self.model, self.frame, self.table = model, frame, counts
        self.links, self.passes = links_of(counts, ground), pd.factorize(counts["pass"])[0]
        self.times, self.sites = (
            frame.seconds(counts["time_tai"].to_numpy()),
            counts["beacon"].to_numpy(str),
        )
        self.instants = np.array([self.times, self.times + self.links.duration])
        self.lever_arms = np.tile(
            lever_arms_of(model, frame.origin + self.times, self.links.is_iono_free), (2, 1)
        )
        self._to_earth, self._shares = (
            frame.earth.to_earth(self.instants.ravel()),
            repeats(counts) ** -0.5,
        )
        self.places = ground.places.loc[counts["pass"].unique()]
        self._local_axes = axes_at(self.places)[self.passes]

    def compare(self, path: Trajectory) -> DopplerComparison:
        states = path.at(self.instants.ravel(), self.of_nodes(path))
        antenna = states[:, :3] + self.rotated_lever_arms(axes := self.body_axes(states))
        fixed = np.einsum("nij,nj->ni", self._to_earth, antenna).reshape(2, -1, 3)
        speeds = np.linalg.norm(states[:, 3:], axis=1).reshape(2, -1)
        modelled = model_counts(self.links, fixed, speeds)
        sights = np.einsum("ni,nij->nj", modelled.sight.reshape(-1, 3), self._to_earth)
        return DopplerComparison(
            residuals=self.table["range_rate_m_s"].to_numpy() - modelled.rate,
            precision=(modelled.elevation >= self.cutoff)
            * self._shares
            * weights.weights_by_elevation(modelled.elevation),
            path=path,
            instants=self.instants,
            of_nodes=self.of_nodes(path),
            sights=sights.reshape(2, -1, 3) * np.outer((-1, 1), 1 / self.links.duration)[..., None],
            states=states,
            body_axes=axes,
            elevation=modelled.elevation,
            modelled=modelled,
        )

    def site_partials(self, comparison: DopplerComparison) -> dict[str, Array]:
        turn = self.links.rate(comparison.modelled.sight)
        return dict(zip(DIRECTIONS, -np.einsum("nij,nj->in", self._local_axes, turn), strict=True))

    def gradient_partials(self, comparison: DopplerComparison) -> dict[str, Array]:
        """For a metre of each horizontal gradient of the troposphere's delay."""
        sight = comparison.modelled.sight
        elevation = np.arcsin(np.clip(np.sum(sight * self.links.up, axis=-1), -1, 1))
        rate = self.links.rate(troposphere.gradient_mapping(sight, elevation))
        east, north, _ = np.einsum("nij,nj->in", self._local_axes, rate)
        return {"gradient_east": east, "gradient_north": north}

    def antenna_check(self, comparison: DopplerComparison, is_used: Mask) -> dict[str, float]:
        """Empty unless the counts carry CNES's correction."""
        theirs = self.table["antenna_m_s"].to_numpy()
        if not (rows := is_used & ~np.isnan(theirs)).any() or not theirs[rows].any():
            return {}
        to_body = (self._to_earth @ comparison.body_axes).mT.reshape(2, -1, 3, 3)
        sight, lever_arms = comparison.modelled.sight, self.lever_arms.reshape(2, -1, 3)
        return antenna_check(
            self.links[rows], sight[:, rows], to_body[:, rows], lever_arms[:, rows], theirs[rows]
        )

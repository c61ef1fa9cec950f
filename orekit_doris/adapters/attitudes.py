"""The attitude laws as Orekit `AttitudeProvider` classes.

`forward` and `nadir` name body axes, as "+X" or as unit vectors. Angles are in radians.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from functools import cache, partial
from math import degrees, radians
from typing import Any, Self

import jpype

from ..base.jit import Array
from ..catalog.loader import read_law
from ..catalog.lookup import find
from ..catalog.table import Table
from ..jvm.dates import epoch
from ..jvm.earth import gcrf
from ..jvm.session import java, start
from ..jvm.sky_samples import samples_of_day
from ..model.record_conventions import Watch, watch
from ..model.tables import Model, nominal_guidance
from ..physics.attitude import Guidance
from ..physics.sky import STEP
from . import kernels
from .calls import ROTATION, STATE_STEPS, VECTOR, Call, flavor

Axis = str | Sequence[float]

_USUAL_LIMIT = radians(15)


@cache
def _call() -> Call:
    return Call(
        (".utils.PVCoordinatesProvider", ".time.AbsoluteDate", ".frames.Frame"),
        (*STATE_STEPS, *[2.0**-7] * 3),
        lambda orbit, date, frame: [
            date.durationFrom(epoch()),
            orbit.getPVCoordinates(date, gcrf()),
            frame.getStaticTransformTo(gcrf(), date).getRotation(),
        ],
        lambda t, pv, frame: [t, pv.getPosition(), pv.getVelocity(), frame, pv.getAcceleration()],
    )


@jpype.JImplements("org.orekit.attitudes.AttitudeProvider", deferred=True)
class _Provider:
    _guidance: Guidance
    _last: tuple[Any, Any] = (None, None)
    _watch: Watch | None = None

    def _follow(self, guidance: Guidance) -> None:
        self._guidance, self._call = guidance, _call()
        self._plain_date, self._rotation = java(".time.AbsoluteDate"), java(ROTATION)

    def _kernel(self, rows: Array, with_rates: bool) -> Array:
        sky = samples_of_day(rows[0, 0] // STEP)
        if self._watch:
            self._watch(rows[0], sky)
        return kernels.attitudes(rows, sky, self._guidance, with_rates)

    def _expand(self, orbit: Any, date: Any, frame: Any, with_rates: bool) -> list[Any]:
        return self._call.expand(partial(self._kernel, with_rates=with_rates), orbit, date, frame)

    @jpype.JOverride
    def getAttitudeRotation(self, orbit: Any, date: Any, frame: Any = None) -> Any:
        if frame is None:  # the overload that takes a state and parameters
            state = orbit
            orbit = state.getOrbit() if state.isOrbitDefined() else state.getAbsPVA()
            date, frame = state.getDate(), state.getFrame()
        if not isinstance(date, self._plain_date):
            return flavor(ROTATION, True)(*self._expand(orbit, date, frame, False), False)
        q = self._kernel(self._call.row(orbit, date, frame), False).tolist()[0]
        return self._rotation(*q, False)

    @jpype.JOverride
    def getAttitude(self, orbit: Any, date: Any, frame: Any) -> Any:
        if not isinstance(date, self._plain_date):
            return _attitude(self._expand(orbit, date, frame, True), date, frame, True)
        # Each event detector asks again for the state that the one before it asked for.
        row = self._call.row(orbit, date, frame)
        question, (asked, answer) = (row.tobytes(), date, frame), self._last
        if question != asked:
            answer = _attitude(self._kernel(row, True).tolist()[0], date, frame, False)
            self._last = question, answer
        return answer


def _attitude(n: list[Any], date: Any, frame: Any, is_field: bool) -> Any:
    rotation, vector = flavor(ROTATION, is_field), flavor(VECTOR, is_field)
    turning = rotation(*n[:4], False), vector(*n[4:7]), vector(*n[7:])
    result = flavor(".attitudes.Attitude", is_field)(date, gcrf(), *turning)
    return result if frame == gcrf() else result.withReferenceFrame(frame)


class _Law(_Provider):
    _name: str

    def __new__(cls, *arguments: Any, **options: Any) -> Self:
        start()
        return super().__new__(cls)

    def _define(self, **keys: Any) -> None:
        """The parameters go through the checks of a satellite file's ``[attitude]`` table."""
        given = {key: value for key, value in keys.items() if value is not None}
        law = read_law(Table({"law": self._name, **given}, type(self).__name__))
        self._follow(nominal_guidance(law))


class LocalOrbitalAttitude(_Law):
    """`forward` along track and `nadir` to the Earth's centre: SPOT, HY-2A, SARAL."""

    _name = "local-orbital"

    def __init__(self, forward: Axis = "+X", nadir: Axis = "+Z", pitch: float = 0.0) -> None:
        self._define(forward=forward, nadir=nadir, pitch_deg=degrees(pitch))


class GroundTrackAttitude(_Law):
    """`forward` along the ground track and `nadir` down the ellipsoid's normal, then nose down
    by `pitch`: CryoSat-2, Sentinel-3, Sentinel-6A."""

    _name = "ground-track"

    def __init__(self, forward: Axis = "+X", nadir: Axis = "+Z", pitch: float = 0.0) -> None:
        self._define(forward=forward, nadir=nadir, pitch_deg=degrees(pitch))


class EnvisatAttitude(_Law):
    """The guidance law of section 8.2 of the note; `coefficients` replaces its CX, CY and CZ."""

    _name = "envisat"

    def __init__(self, coefficients: Sequence[float] | None = None) -> None:
        law = find("envisat").law
        angles = law.coefficients if coefficients is None else coefficients
        self._define(forward=law.forward, nadir=law.nadir, coefficients_deg=[*map(degrees, angles)])


class TopexYawAttitude(_Law):
    """Sinusoidal yaw steering with fixed yaw, ramps and flips: TOPEX and Jason.

    `limit_changes` maps days to the fixed-yaw limit from then on. Above `high_beta_limit` the yaw
    stays at 90 degrees.
    """

    _name = "topex-yaw"

    def __init__(
        self,
        fixed_yaw_limit: float = _USUAL_LIMIT,
        limit_changes: Mapping[dt.date, float] | None = None,
        high_beta_limit: float | None = None,
    ) -> None:
        changes = (limit_changes or {}).items()
        self._define(
            forward="+X",
            nadir="+Z",
            fixed_yaw_limit_deg=degrees(fixed_yaw_limit),
            limit_changes=[{"from": day, "deg": degrees(limit)} for day, limit in changes],
            high_beta_limit_deg=None if high_beta_limit is None else degrees(high_beta_limit),
        )


class SunYawAttitude(_Law):
    """Yaw that holds the Sun on `sun_side`, and fixed yaw at low beta: assumed for HY-2C and D."""

    _name = "sun-yaw"

    def __init__(
        self,
        fixed_yaw_limit: float = _USUAL_LIMIT,
        sun_side: Axis = "+Y",
        forward: Axis = "+X",
        nadir: Axis = "+Z",
    ) -> None:
        limit = degrees(fixed_yaw_limit)
        self._define(forward=forward, nadir=nadir, fixed_yaw_limit_deg=limit, sun_side=sun_side)


def attitude_provider(model: Model) -> Any:
    """The model's law, timeline and measured attitude, as a Java object with all its methods."""
    model.caution("attitude")
    provider = _Law()
    provider._follow(model.guidance)
    provider._watch = watch(model, "attitude")
    return jpype.JObject(provider, java(".attitudes.AttitudeProvider"))

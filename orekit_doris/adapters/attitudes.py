"""The attitude laws as Orekit `AttitudeProvider` classes.

`forward` and `nadir` name body axes, as "+X" or as unit vectors. Angles are in radians.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from functools import partial
from inspect import Signature, signature
from math import degrees, radians
from typing import Any, Self

import jpype

from ..base.jit import Array
from ..catalog.loader import read_law
from ..catalog.lookup import find
from ..catalog.table import Table
from ..jvm.bypass import Bypass
from ..jvm.dates import epoch
from ..jvm.earth import gcrf
from ..jvm.method_handles import Term, apply, bound, handle_of, new
from ..jvm.proxies import FUNCTION, Implementation
from ..jvm.session import ROTATION, VECTOR, java, jvm_cache, start
from ..jvm.sky_samples import samples_of_day
from ..model.commands import BetaWarning, beta_watch
from ..model.record_conventions import Watch, slot_of, watch
from ..model.tables import Model, nominal_guidance
from ..physics.attitude import Guidance
from ..physics.sky import STEP
from . import kernels
from .calls import STATE_STEPS, Call, flavor

Axis = str | Sequence[float]

_USUAL_LIMIT = radians(15)
_ARGUMENTS = (".utils.PVCoordinatesProvider", ".time.AbsoluteDate", ".frames.Frame")


@jvm_cache
def _call() -> Call:
    return Call(
        _ARGUMENTS,
        (*STATE_STEPS, *[2.0**-7] * 3),
        lambda orbit, date, frame: [
            date.durationFrom(epoch()),
            orbit.getPVCoordinates(date, gcrf()),
            frame.getStaticTransformTo(gcrf(), date).getRotation(),
        ],
        lambda t, pv, frame: [t, pv.getPosition(), pv.getVelocity(), frame, pv.getAcceleration()],
    )


@jvm_cache
def _in_java(with_rates: bool) -> Any:
    """The plain `getAttitude` or `getAttitudeRotation`, given first the kernel of a row."""

    def compute(kernel: Term, *given: Term) -> list[Term]:
        return [kernel.apply(apply(_call().handle, given)).cast(jpype.JDouble[:]), *given[1:]]

    def build(n: Term, date: Term, frame: Term) -> list[Term]:
        rotation = new(java(ROTATION), n[0], n[1], n[2], n[3], False)
        if not with_rates:
            return [rotation]
        firsts = kernels.SPIN, kernels.SPIN_RATE
        spins = (new(java(VECTOR), n[k], n[k + 1], n[k + 2]) for k in firsts)
        attitude = new(java(".attitudes.Attitude"), date, gcrf(), rotation, *spins)
        return [attitude.withReferenceFrame(frame)]

    return handle_of([*map(java, (FUNCTION, *_ARGUMENTS))], compute, build)


class _Provider(Implementation):
    INTERFACES = (".attitudes.AttitudeProvider",)

    def __init__(
        self,
        guidance: Guidance,
        watch: Watch | None = None,
        warn_of_beta: BetaWarning | None = None,
    ) -> None:
        self._guidance, self._watch, self._call = guidance, watch, _call()
        self._warn_of_beta = warn_of_beta
        self._plain_date = java(".time.AbsoluteDate")

    def _kernel(self, rows: Array, with_rates: bool, bypass: Bypass | None = None) -> Array:
        sky = samples_of_day((t := rows.item(kernels.TIME)) // STEP)
        if self._watch:
            self._watch(*kernels.place_of(rows), sky)
        if self._warn_of_beta:
            self._warn_of_beta(*kernels.place_of(rows), sky)
        if bypass:
            bypass.lend(slot_of(t), sky, self._guidance, with_rates)
        return kernels.attitudes(rows, sky, self._guidance, with_rates)

    def shortcuts(self) -> dict[str, Any]:
        def handle(with_rates: bool) -> Any:
            bypass = Bypass(kernels.attitudes_entry)
            kernel = partial(self._kernel, with_rates=with_rates, bypass=bypass)
            return bound(_in_java(with_rates), bypass.function(kernel))

        return {"getAttitude": handle(True), "getAttitudeRotation": handle(False)}

    def _expand(self, orbit: Any, date: Any, frame: Any, with_rates: bool) -> list[Any]:
        return self._call.expand(partial(self._kernel, with_rates=with_rates), orbit, date, frame)

    def getAttitudeRotation(self, orbit: Any, date: Any, frame: Any = None) -> Any:
        if frame is None:  # the overload that takes a state and parameters
            state = orbit
            orbit = state.getOrbit() if state.isOrbitDefined() else state.getAbsPVA()
            date, frame = state.getDate(), state.getFrame()
        if not isinstance(date, self._plain_date):
            return flavor(ROTATION, True)(*self._expand(orbit, date, frame, False), False)
        return self.itself.getAttitudeRotation(orbit, date, frame)

    def getAttitude(self, orbit: Any, date: Any, frame: Any) -> Any:
        if isinstance(date, self._plain_date):
            return self.itself.getAttitude(orbit, date, frame)
        n, vector = self._expand(orbit, date, frame, True), flavor(VECTOR, True)
        spins = vector(*n[kernels.SPIN : kernels.SPIN_RATE]), vector(*n[kernels.SPIN_RATE :])
        turning = flavor(ROTATION, True)(*n[: kernels.SPIN], False), *spins
        return java(".attitudes.FieldAttitude")(date, gcrf(), *turning).withReferenceFrame(frame)


@jpype.JImplements("org.orekit.attitudes.AttitudeProvider", deferred=True)
class _Law:
    """A class of the user's to hold, whose provider has the interface's default methods."""

    _name: str
    __signature__: Signature

    def __new__(cls, *arguments: Any, **options: Any) -> Self:
        start()
        return super().__new__(cls)

    def __init_subclass__(cls) -> None:
        """`help` would otherwise show the arguments of `__new__`."""
        whole = signature(cls.__init__)
        cls.__signature__ = whole.replace(parameters=[*whole.parameters.values()][1:])

    def _define(self, **keys: Any) -> None:
        """The parameters go through the checks of a satellite file's ``[attitude]`` table."""
        given = {key: value for key, value in keys.items() if value is not None}
        law = read_law(Table({"law": self._name, **given}, type(self).__name__))
        self._provider = _Provider(nominal_guidance(law))
        self._defaults = self._provider.as_java()

    @jpype.JOverride
    def getAttitude(self, orbit: Any, date: Any, frame: Any) -> Any:
        """Return the attitude with its rates, as Orekit asks for it.

        Parameters
        ----------
        orbit : Orekit PVCoordinatesProvider
            The orbit.
        date : AbsoluteDate or FieldAbsoluteDate
            The epoch.
        frame : Orekit Frame
            The reference frame of the result.

        Returns
        -------
        Attitude or FieldAttitude
            The rotation from `frame` to the body, with the spin in rad/s.
        """
        return self._provider.getAttitude(orbit, date, frame)

    def getAttitudeRotation(self, orbit: Any, date: Any, frame: Any = None) -> Any:
        """Return the rotation alone, as Orekit's force models ask for it.

        Parameters
        ----------
        orbit : Orekit PVCoordinatesProvider
            The orbit.
        date : AbsoluteDate or FieldAbsoluteDate
            The epoch.
        frame : Orekit Frame, optional
            The reference frame. Without it, the first two arguments are a state and its parameters.

        Returns
        -------
        Rotation or FieldRotation
            The rotation from `frame` to the body.
        """
        return self._provider.getAttitudeRotation(orbit, date, frame)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or hasattr(java("java.lang.Object"), name):
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        return getattr(self._defaults, name)


class LocalOrbitalAttitude(_Law):
    """The law of SPOT, HY-2A and SARAL: forward along track, and down to the Earth's centre.

    It is an Orekit `AttitudeProvider`.

    Parameters
    ----------
    forward : str or vector, default "+X"
        The body axis that points forward, as a name or a unit vector.
    nadir : str or vector, default "+Z"
        The body axis that points to the Earth.
    pitch : float, default 0
        A constant pitch in radians, positive nose down.

    Raises
    ------
    InputError
        If an axis or an angle cannot be used.
    """

    _name = "local-orbital"

    def __init__(self, forward: Axis = "+X", nadir: Axis = "+Z", pitch: float = 0.0) -> None:
        self._define(forward=forward, nadir=nadir, pitch_deg=degrees(pitch))


class GroundTrackAttitude(_Law):
    """The law of CryoSat-2, Sentinel-3 and Sentinel-6: forward along the ground track.

    The nadir axis is along the normal of the ellipsoid, before the pitch is applied. It is an
    Orekit `AttitudeProvider`.

    Parameters
    ----------
    forward : str or vector, default "+X"
        The body axis that points forward, as a name or a unit vector.
    nadir : str or vector, default "+Z"
        The body axis that points to the Earth.
    pitch : float, default 0
        A constant pitch in radians, positive nose down.

    Raises
    ------
    InputError
        If an axis or an angle cannot be used.
    """

    _name = "ground-track"

    def __init__(self, forward: Axis = "+X", nadir: Axis = "+Z", pitch: float = 0.0) -> None:
        self._define(forward=forward, nadir=nadir, pitch_deg=degrees(pitch))


class BetaFlipAttitude(_Law):
    """The law of SWOT: as `GroundTrackAttitude`, but backward while beta is negative.

    It is an Orekit `AttitudeProvider`.

    Parameters
    ----------
    forward : str or vector, default "+X"
        The body axis that points forward, as a name or a unit vector.
    nadir : str or vector, default "+Z"
        The body axis that points to the Earth.
    pitch : float, default 0
        A constant pitch in radians, positive nose down.
    flip_seconds : float, default 600
        The duration of a yaw flip in seconds. It ends at the first orbit midnight after beta
        changes sign.

    Raises
    ------
    InputError
        If an axis or an angle cannot be used.
    """

    _name = "ground-track"

    def __init__(
        self,
        forward: Axis = "+X",
        nadir: Axis = "+Z",
        pitch: float = 0.0,
        *,
        flip_seconds: float = 600.0,
    ) -> None:
        self._define(
            forward=forward,
            nadir=nadir,
            pitch_deg=degrees(pitch),
            direction="beta",
            flip_s=flip_seconds,
        )


class EnvisatAttitude(_Law):
    """The guidance law of Envisat, from section 8.2 of the CNES note.

    It is an Orekit `AttitudeProvider`.

    Parameters
    ----------
    coefficients : sequence of three floats, optional
        The amplitudes CX, CY and CZ in radians. By default those of the note.

    Raises
    ------
    InputError
        If an axis or an angle cannot be used.
    """

    _name = "envisat"

    def __init__(self, coefficients: Sequence[float] | None = None) -> None:
        law = find("envisat").law
        angles = law.coefficients if coefficients is None else coefficients
        self._define(forward=law.forward, nadir=law.nadir, coefficients_deg=[*map(degrees, angles)])


class TopexYawAttitude(_Law):
    """The law of TOPEX and Jason: sinusoidal yaw steering, with fixed yaw, ramps and flips.

    It is an Orekit `AttitudeProvider`.

    Parameters
    ----------
    fixed_yaw_limit : float, default radians(15)
        The size of beta, in radians, below which the yaw is fixed.
    limit_changes : dict of datetime.date to float, optional
        Later values of that limit, in radians, each from its day on. By default there is none.
    high_beta_limit : float, optional
        The size of beta, in radians, above which the yaw stays at 90 degrees. By default there is
        no such limit.
    ramp_seconds : float, optional
        The duration of a ramp between fixed yaw and steering. By default a quarter of an orbit.
    flip_seconds : float, optional
        The duration of a yaw flip in seconds. By default it takes no time.

    Raises
    ------
    InputError
        If an axis or an angle cannot be used.
    """

    _name = "topex-yaw"

    def __init__(
        self,
        fixed_yaw_limit: float = _USUAL_LIMIT,
        limit_changes: Mapping[dt.date, float] | None = None,
        high_beta_limit: float | None = None,
        *,
        ramp_seconds: float | None = None,
        flip_seconds: float | None = None,
    ) -> None:
        changes = (limit_changes or {}).items()
        self._define(
            forward="+X",
            nadir="+Z",
            fixed_yaw_limit_deg=degrees(fixed_yaw_limit),
            limit_changes=[{"from": day, "deg": degrees(limit)} for day, limit in changes],
            high_beta_limit_deg=None if high_beta_limit is None else degrees(high_beta_limit),
            ramp_s=ramp_seconds,
            flip_s=flip_seconds,
        )


class SunYawAttitude(_Law):
    """The law that is assumed for HY-2C and HY-2D: yaw steering that follows the Sun.

    It is an Orekit `AttitudeProvider`.

    Parameters
    ----------
    fixed_yaw_limit : float, default radians(15)
        The size of beta, in radians, below which the yaw is fixed.
    sun_side : str or vector, default "+Y"
        The body axis on whose side the Sun is kept.
    forward : str or vector, default "+X"
        The body axis that points forward, as a name or a unit vector.
    nadir : str or vector, default "+Z"
        The body axis that points to the Earth.

    Raises
    ------
    InputError
        If an axis or an angle cannot be used.
    """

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
    return _Provider(
        model.guidance, watch(model, "attitude"), beta_watch(model, "attitude")
    ).as_java()

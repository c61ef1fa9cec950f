"""The user's own Orekit forces and atmospheres in the jobs."""

from functools import cache, partial
from pathlib import Path

import jpype
import numpy as np
import pytest
from distributed import Client
from java.util import Collections
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.orekit.attitudes import LofOffset
from org.orekit.forces import ForceModel
from org.orekit.forces.empirical import (
    HarmonicAccelerationModel,
    ParametricAcceleration,
    PolynomialAccelerationModel,
)
from org.orekit.forces.maneuvers import ConstantThrustManeuver
from org.orekit.frames import FramesFactory, LOFType
from org.orekit.models.earth.atmosphere import DTM2000, SimpleExponentialAtmosphere
from org.orekit.models.earth.atmosphere.data import CssiSpaceWeatherData
from org.orekit.propagation.events import DateDetector
from support import EARTH, SUN, command, numerical_propagator, orbit, tai
from support.samples import write
from support.simulation import DEGREE, JASON, QUICK, beacons, propagated

import orekit_doris as od

START = "2014-03-01T00:00:00"
HERE = QUICK | {"jobs": 1}


def push(size=0.0, is_selected=True):
    """Along the body's +Y, so that the attitude matters."""
    model = PolynomialAccelerationModel("push", None, 0)
    model.getParametersDrivers().get(0).setValue(size)
    model.getParametersDrivers().get(0).setSelected(is_selected)
    return [ParametricAcceleration(Vector3D.PLUS_J, False, model)]


def wave(size=7e-8, phase=0.4):
    """Its phase is not a linear parameter, and counts from the initial date."""
    model = HarmonicAccelerationModel("wave", None, 2500.0, 1)
    for driver, value in zip(model.getParametersDrivers(), (size, phase), strict=True):
        driver.setValue(value)
        driver.setSelected(True)
    frame = LofOffset(FramesFactory.getGCRF(), LOFType.QSW)
    return ParametricAcceleration(Vector3D.PLUS_K, frame, model)


def flown(forces=(), atmosphere=None, detectors=()):
    propagator = numerical_propagator(orbit(START, height=800, node=30), max_step=15.0)
    JASON.configure(propagator, atmosphere)
    od.configure_background(propagator, degree=DEGREE)
    for force in forces:
        propagator.addForceModel(force)
    for detector in detectors:
        propagator.addEventDetector(detector)
    return propagated(propagator, 4, "jason-3")


@cache
def pushed():
    return flown(push(3e-8))


def estimates(result):
    return result.parameters.set_index("parameter")[["value", "sigma"]]


def test_a_known_force_comes_back_from_doppler_within_its_formal_error():
    tracking = JASON.simulate(pushed(), beacons())
    solution = JASON.determine(tracking, beacons(), forces=push, **HERE)
    value, sigma = estimates(solution).loc["push[0]"]
    assert abs(value - 3e-8) < 2 * sigma < 2e-8
    assert solution.models["forces"] == "ParametricAcceleration"
    with pytest.raises(od.InputError, match="your own forces"):
        solution.save("own.json")
        od.read_solution("own.json").predict()


def test_a_fit_agrees_with_orekits_propagator_to_a_millimetre():
    fixed = JASON.fit(pushed(), estimate="none", forces=partial(push, 3e-8, False), **HERE)
    assert fixed.residuals.filter(like="_m").abs().max(axis=None) < 1e-3
    assert "push[0]" not in estimates(fixed).index
    assert JASON.fit(pushed(), estimate="none", **HERE).rms_3d_m > 0.02


def test_a_driver_that_is_not_linear_is_estimated():
    result = JASON.fit(flown([wave(1e-7, 0.9)]), estimate="none", forces=wave, **HERE)
    assert estimates(result)["value"][6:].tolist() == pytest.approx([1e-7, 0.9], rel=2e-3)
    assert result.rms_3d_m < 1e-3


@jpype.JImplements(ForceModel)
class Switched:
    """On for ten minutes, which it tells no one."""

    def __init__(self):
        self._on = tai(START).shiftedBy(5000.7)

    @jpype.JOverride
    def acceleration(self, state, parameters):
        is_on = 0 <= state.getDate().durationFrom(self._on) < 600.9
        return Vector3D(2e-6 * is_on, 0.0, 0.0)

    @jpype.JOverride
    def dependsOnPositionOnly(self):
        return False

    @jpype.JOverride
    def getParametersDrivers(self):
        return Collections.emptyList()


def test_a_force_that_switches_by_itself_is_followed_and_one_with_events_is_refused():
    from org.orekit.propagation.events.handlers import ResetDerivativesOnEvent

    edges = (tai(START).shiftedBy(t) for t in (5000.7, 5601.6))
    detectors = [DateDetector(edge).withHandler(ResetDerivativesOnEvent()) for edge in edges]
    precise = flown([Switched()], detectors=detectors)
    result = JASON.fit(precise, estimate="none", forces=lambda: [Switched()], **HERE)
    assert result.residuals.filter(like="_m").abs().max(axis=None) < 1e-3
    assert result.findings.empty

    def burn():
        return ConstantThrustManeuver(tai(START), 10.0, 1.0, 200.0, Vector3D.PLUS_I)

    with pytest.raises(od.InputError, match="ConstantThrustManeuver is switched by events"):
        JASON.fit(precise, forces=burn, **HERE)


def test_a_named_atmosphere_is_orekits():
    weather = CssiSpaceWeatherData(CssiSpaceWeatherData.DEFAULT_SUPPORTED_NAMES)
    precise = flown(atmosphere=DTM2000(weather, SUN, EARTH))
    scales = {
        name: JASON.fit(precise, estimate="drag", atmosphere=name, **HERE).arcs["drag_scale"][0]
        for name in ("DTM2000", "NRLMSISE-00", "jb2008", "harris-priester")
    }
    assert scales.pop("DTM2000") == pytest.approx(1, abs=1e-3)
    assert all(0.01 < abs(np.log(scale)) < 2 for scale in scales.values())


def test_the_users_own_atmosphere_is_used():
    def air(density):
        return SimpleExponentialAtmosphere(EARTH, density, 800e3, 100e3)

    result = JASON.fit(flown(atmosphere=air(6e-14)), estimate="drag", atmosphere=air(3e-14), **HERE)
    assert result.arcs["drag_scale"][0] == pytest.approx(2, abs=1e-3)
    assert result.models["atmosphere"] == "the user's SimpleExponentialAtmosphere"


FILE = """
from pathlib import Path
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.orekit.forces.empirical import ParametricAcceleration, PolynomialAccelerationModel

def forces():
    model = PolynomialAccelerationModel("push", None, 0)
    model.getParametersDrivers().get(0).setValue(float(Path("SIZE").read_text()))
    return [ParametricAcceleration(Vector3D.PLUS_J, False, model)]
"""


def from_file(size):
    Path("size").write_text(str(size))
    return f"{write('mine.py', FILE.replace('SIZE', str(Path('size').resolve())))}:forces"


def test_a_checkpoint_is_not_used_for_a_force_that_has_changed(capsys):
    def rms(size):
        options = {"checkpoint": "kept", "degree": DEGREE, "estimate": "none"}
        return JASON.fit(pushed(), forces=from_file(size), **options).rms_3d_m

    assert rms(3e-8) < 1e-3
    assert rms(0.0) > 0.02  # the function itself is the same
    assert "earlier run" not in capsys.readouterr().err
    assert rms(3e-8) < 1e-3
    assert "1 saved by an earlier run" in capsys.readouterr().err


def test_a_function_reaches_worker_processes_and_dask(capsys):
    pushed().save("orbit.sp3")
    options = "--forces", from_file(3e-8), "--degree", DEGREE, "--estimate", "none", "--mass", 509.6
    status, *_ = command(
        capsys, "fit", "orbit.sp3", *options, "--arc-hours", 2, "-j", 2, "-o", "f.json"
    )
    assert status == 0 and od.read_fit("f.json").rms_3d_m < 1e-3
    with Client(
        n_workers=1, threads_per_worker=1, dashboard_address=None, host="127.0.0.1"
    ) as dask:
        executor = dask.get_executor(pure=False)
        result = JASON.fit(
            pushed(), estimate="none", forces=from_file(3e-8), executor=executor, **QUICK
        )
        assert result.rms_3d_m < 1e-3
        with pytest.raises(od.InputError, match="cannot be sent to an executor"):
            JASON.fit(pushed(), forces=push(), executor=executor, **QUICK)


def test_java_objects_that_are_given_themselves_stay_in_this_process():
    forces = push()
    with pytest.warns(od.OrekitDorisWarning, match="the arcs run one by one"):
        result = JASON.fit(pushed(), estimate="none", forces=forces, arc_hours=2, jobs=2, **QUICK)
    assert estimates(result).loc["push[0]", "value"].tolist() == pytest.approx([3e-8] * 2, rel=0.02)
    assert forces[0].getParametersDrivers().get(0).getValue() == 0


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"atmosphere": "jacchia"}, "unknown atmosphere 'jacchia'; choose among nrlmsise00"),
        ({"atmosphere": lambda: 3}, "must be a name or an Orekit Atmosphere"),
        ({"forces": lambda: [3]}, "must give Orekit ForceModels, not 3"),
        ({"forces": lambda: 1 / 0}, "the function of forces failed: ZeroDivisionError"),
        ({"forces": "none.py:f"}, "none.py: cannot be run"),
        ({"forces": "math:f"}, "has no function 'f'"),
    ],
)
def test_what_is_no_model_is_refused(given, cause):
    with pytest.raises(od.InputError, match=cause):
        JASON.fit(None, **given)

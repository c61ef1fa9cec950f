"""The quick way and its partials, held to Orekit's propagation with the product's forces."""

import numpy as np
import pytest
from orekit_dynamics import OrekitDynamics, solve_in_orekit
from support import real_orbit
from support.samples import manoeuvre, write
from support.simulation import simulated

import orekit_doris as od
from orekit_doris.estimation.dynamics.partials import VariationalEquations
from orekit_doris.estimation.force_models import ForceModels
from orekit_doris.estimation.linearization import Linearization
from orekit_doris.jobs.fit import cut, prepare, solve
from orekit_doris.jobs.settings import Settings
from orekit_doris.orbits.orbit import between
from orekit_doris.physics.multistep import MARGIN, integrate


def test_the_multistep_rule_on_a_circle():
    radius, rate = 7e6, 1.1e-3
    start = np.array([radius, 0, 0, 0, radius * rate, 0])

    no_forces = np.zeros((2881 + 2 * MARGIN, 18))
    turn = rate * 30 * np.arange(2881)
    expected = radius * np.column_stack([np.cos(turn), np.sin(turn), 0 * turn])
    assert integrate(start, 30.0, rate**2 * radius**3, no_forces)[:, :3] == pytest.approx(
        expected, abs=2e-4, rel=0
    )


def test_the_cheap_partials_are_those_of_orekits_propagation():
    satellite = od.satellite("ja3", manoeuvre_file=write("man", manoeuvre("2014 060 02 00")))
    settings = Settings(("drag", "srp", "1cpr"), drag_hours=2, models=ForceModels(degree=8))
    (arc,) = cut(satellite._model, simulated(hours=4), settings)
    problem, quick, guess = prepare(arc)
    slow = OrekitDynamics(quick)
    along = (forces := slow.follow(guess)).along
    path = slow.propagate(problem.terms(problem.a_priori, along), forces)
    response = (
        Linearization(
            problem, problem.a_priori, path, forces, VariationalEquations(path, forces.gradients)
        )
        .response(problem)
        .states[:, :3]
    )
    for k in (0, 4, 7, 8, 9, 12, 13, 14):  # some of each kind, moving the orbit by a metre
        step = np.eye(len(problem.a_priori))[k] / np.abs(response[..., k]).max()
        moved = (
            slow.propagate(problem.terms(problem.a_priori + step, along), forces).states
            - path.states
        )
        assert np.abs(moved[:, :3] - response @ step).max() < 1e-3, problem.unknowns[k].name


def apart(name, orbit, burns=None, **models):
    (arc,) = cut(
        od.satellite(name, manoeuvre_file=burns)._model,
        orbit,
        Settings(models=ForceModels(**models)),
    )
    return solve(arc)[1].path.distance(solve_in_orekit(arc)[1].path)


def test_the_quick_way_is_within_a_millimetre_of_the_slow_one():
    assert 0 < apart("jason-3", simulated(), degree=8) < 1e-3
    listed = write("man", manoeuvre("2014 060 02 00", 0, (0, 0.002, 0)))
    assert 0 < apart("jason-3", simulated(0.002), listed, degree=8) < 1e-3


@pytest.mark.parametrize(
    ("name", "prefix"), [("jason-3", "ssaja320.b19350"), ("envisat", "DOR_VOR")]
)
def test_so_it_is_on_a_real_day(name, prefix):
    orbit = od.read_orbit(real_orbit(prefix))
    day = between(orbit, orbit.times[0], orbit.times[0] + np.timedelta64(24, "h"))
    assert 0 < apart(name, day) < 1e-3

"""The summed harmonics, the tides and AOD1B, against Orekit and against the real samples."""

import gzip
from pathlib import Path

import nstk_data
import numpy as np
import pytest
from org.orekit.forces.gravity import HolmesFeatherstoneAttractionModel, OceanTides
from org.orekit.forces.gravity.potential import GravityFieldFactory, TideSystem
from org.orekit.time import TimeScalesFactory
from org.orekit.utils import IERSConventions
from scipy.special import factorial, lpmv
from support import ITRF, array, numerical_propagator, orbit, shared
from support.background_samples import OCEAN_TIDES, aod1b_day, aod1b_tide, aod1b_values
from support.samples import write
from support.simulation import DEGREE, JASON, QUICK, propagated

import orekit_doris as od
from orekit_doris.base.files import read_text
from orekit_doris.base.timescales import instant, to_seconds
from orekit_doris.estimation.dynamics import gravity_terms
from orekit_doris.estimation.dynamics.reference import Reference
from orekit_doris.estimation.dynamics.trajectory import Timeframe, Trajectory
from orekit_doris.estimation.force_models import models_given
from orekit_doris.formats import aod1b
from orekit_doris.inputs.dealiasing import dealiasing_of

HOUR = np.timedelta64(1, "h")


def over_the_poles(start="2014-03-01T00:10", hours=2):
    frame = Timeframe(first := instant(start), first + hours * HOUR)
    rate = 1.06e-3
    turn = 7.08e6 * np.exp(1j * rate * frame.nodes(30.0))[:, None] * [1, 0, -1j]
    return Trajectory(frame, np.hstack([turn, 1j * rate * turn]).real)


def ours(path, degree=DEGREE, **given):
    background = models_given(None, degree, False, **given).background(path.frame.start)
    return background.accelerations(path, path.nodes, is_rough=False)[::7], background


def orekits(path, forces):
    states = Reference(JASON._model, path).orekit_states(path.nodes[::7])
    return np.array(
        [sum(array(f.acceleration(s, f.getParameters())) for f in forces) for s in states]
    )


def test_the_whole_background_is_orekits():
    found, background = ours(path := over_the_poles(), 90)
    assert len(background.forces) == 6
    assert np.abs(found - orekits(path, background.forces)).max() < 5e-12


def test_the_gradient_is_that_of_the_acceleration():
    path = over_the_poles()
    background = ours(path, 16)[1]
    knots, gradients = path.frame.nodes(120.0), background.harmonic_gradients(path)
    for axis in range(3):
        more, less = (
            background.accelerations(
                Trajectory(path.frame, path.states + step * np.eye(6)[axis]), knots, True
            )
            for step in (10, -10)
        )
        assert (more - less) / 20 == pytest.approx(gradients[:, axis], abs=5e-13)


def test_the_acceleration_of_aod1b_is_orekits_on_the_same_coefficients():
    path = over_the_poles()
    found = ours(path, dealiasing=write("day", aod1b_day()))[0] - ours(path)[0]
    wanted = []
    for hour in (0, 3):
        values = aod1b_values("2014-03-01", hour)
        values[:2] = 0
        triangles = (
            [row[: n + 1].tolist() for n, row in enumerate(values[..., k])] for k in (0, 1)
        )
        provider = GravityFieldFactory.getNormalizedProvider(
            6378136.6, 3.986004418e14, TideSystem.UNKNOWN, *triangles
        )
        wanted.append(orekits(path, [HolmesFeatherstoneAttractionModel(ITRF, provider)]))
    share = (616 + path.nodes[::7, None]) / 10800  # GPS was 16 s ahead of UTC
    late = path.nodes[::7] > 900  # before, the ramp from the missing day is within reach
    assert np.abs(found).max() > 5e-9
    assert found[late] == pytest.approx(
        (wanted[0] + share * (wanted[1] - wanted[0]))[late], abs=1e-13
    )


def test_the_real_day_is_read_and_a_missing_epoch_is_warned_of():
    files = dealiasing_of(shared("data/background/AOD1B_2026*"))
    epochs = files.epochs(90)
    assert [*epochs] == [to_seconds(instant(f"2026-01-01T0{hour} GPS")) for hour in (0, 3, 6)]
    lines = read_text(files.paths[0]).content.splitlines()
    start = next(k for k, line in enumerate(lines) if "03:00:00 OF TYPE glo" in line)
    assert [*epochs.values()][1][2, 1].tolist() == [*map(float, lines[start + 5].split()[2:])]
    assert not np.array([*epochs.values()])[:, :2].any()
    ours(over_the_poles("2026-01-01T01:00", 4), dealiasing=files.paths)
    with pytest.warns(od.OrekitDorisWarning, match="AOD1B lacks some or all of 2026-01-01"):
        ours(over_the_poles("2026-01-01T04:00", 4), dealiasing=files.paths)


@pytest.mark.parametrize(("wave", "hour"), [("S1", 5.2), ("S2", 10)])
def test_a_real_tide_implies_the_known_pressure_at_the_equator(wave, hour):
    """Haurwitz and Cowley (1973): S1 peaks near 5.2 h local time, and S2 near 10 h and 22 h."""
    files = dealiasing_of(shared(f"data/background/AOD1B_ATM_{wave}*"))
    potential = ours(over_the_poles(), 10)[1]._potential
    hours, order = np.arange(24), int(wave[1])
    times = to_seconds(instant("2014-07-09")) + 3600.0 * hours
    harmonics = gravity_terms.Dealiasing(potential, files).harmonics(times)
    # What travels with the Sun is of the wave's own order. At Greenwich it is the cosine's part.
    n = np.arange(2, 11)
    norms = np.sqrt(2 * (2 * n + 1) * factorial(n - order) / factorial(n + order)) * (-1) ** order
    loads = np.array([-0.303, -0.194, -0.132, -0.104, -0.089, -0.081, -0.076, -0.072, -0.069])
    to_pascals = 9.81 * 6378e3 * 5517 / 3 * (2 * n + 1) / (1 + loads) * norms * lpmv(order, n, 0.0)
    cosine, sine = np.moveaxis(harmonics[:, 2:, order], -1, 0) @ to_pascals
    following = np.mean((cosine - 1j * sine) * np.exp(-2j * np.pi * order * hours / 24))
    assert -np.angle(following) % (2 * np.pi) * 24 / (2 * np.pi * order) == pytest.approx(
        hour, abs=0.75
    )
    if wave == "S2":  # most of S1 is of degree 1, which exerts no force
        assert abs(following) == pytest.approx(120, rel=0.2)


def test_the_file_of_fes2004_gives_the_tides_of_the_orekit_data():
    path, file = over_the_poles(), next(Path(nstk_data.get_orekit_data_dir()).rglob("fes2004*"))
    assert ours(path, ocean_tides=file)[0] == pytest.approx(ours(path)[0], abs=1e-15)


def test_another_model_replaces_them_and_gets_its_secondary_waves():
    path, potential = over_the_poles(), ours(over_the_poles())[1]._potential
    term = gravity_terms.OceanTides(potential, str(Path(write("tides", OCEAN_TIDES)).resolve()))
    species = [wave[0] for wave in term._waves]
    assert (species.count(1), species.count(2) > 20) == (1, True)  # one wave tells no admittance
    ut1 = TimeScalesFactory.getUT1(IERSConventions.IERS_2010, False)
    stock = OceanTides(ITRF, potential.radius, potential.mu, 30, 30, IERSConventions.IERS_2010, ut1)
    found, background = ours(path, ocean_tides="tides")
    assert np.abs(found - orekits(path, background.forces)).max() < 5e-12
    assert np.abs(orekits(path, [term.force()]) - orekits(path, [stock])).max() > 1e-8


def test_a_job_and_a_users_propagator_have_the_same_background():
    files = [write(f"AOD1B_{day}_X_07.asc", aod1b_day(day)) for day in ("2014-02-28", "2014-03-01")]
    given = {
        "dealiasing": [*files, write("s2", aod1b_tide())],
        "ocean_tides": write("t", OCEAN_TIDES),
    }
    propagator = numerical_propagator(orbit("2014-03-01T00:00:00", height=800), max_step=15.0)
    JASON.configure(propagator)
    assert len(od.configure_background(propagator, degree=DEGREE, **given)) == 7
    precise = propagated(propagator, 4, "jason-3")
    same = JASON.fit(precise, estimate="none", **given, **QUICK)
    assert same.rms_3d_m < 3e-4 and same.models["dealiasing"] == "AOD1B"
    del given["dealiasing"]
    assert JASON.fit(precise, estimate="none", **given, **QUICK).rms_3d_m > 5e-3


def test_a_day_that_its_name_dates_is_not_opened_until_it_is_needed():
    Path("AOD1B_2014-03-05_X_07.asc.gz").write_bytes(gzip.compress(b"damaged"))
    Path("AOD1B_2014-03-01_X_07.asc.gz").write_bytes(gzip.compress(aod1b_day().encode()))
    ours(over_the_poles(), dealiasing=".")
    with pytest.raises(od.InputError, match=r"03-05_X_07\.asc\.gz, line 1: not AOD1B"):
        ours(over_the_poles("2014-03-05"), dealiasing=".")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda text: text[: len(text) // 2], "truncated: it has 16 data sets"),
        (lambda text: text.replace("  2   1 ", "  2   2 "), "line 69: .*degree 2 and order 1"),
        (lambda text: text.replace("E-1", "E-0"), "not the C and S"),
        (lambda text: text.replace(": YES", ": NO"), "normalized"),
    ],
)
def test_a_faulty_day_is_refused(change, cause):
    with pytest.raises(od.InputError, match=cause):
        aod1b.read_epochs(read_text(write("day", change(aod1b_day()))), 4)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("10^-11", "10^-12", "its M2 is 0.1 times the known size"),
        ("255.555", "255.565", "has no wave M2"),
        ("   1.00000\n273", "\n273", "line 6: truncated or malformed"),
    ],
)
def test_a_faulty_model_of_the_tides_is_refused(old, new, cause):
    with pytest.raises(od.InputError, match=cause):
        JASON.fit(None, ocean_tides=write("tides", OCEAN_TIDES.replace(old, new)))

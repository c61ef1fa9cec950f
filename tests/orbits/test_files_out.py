"""The files for other software, read back by outside readers and held to vectors worked by hand."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from org.orekit.data import DataSource
from org.orekit.files.ccsds.ndm import ParserBuilder
from org.orekit.files.ilrs import CPFParser
from support import GCRF, ITRF, array, command, matrix, tai
from support.samples import write
from support.simulation import JASON, simulated

import orekit_doris as od


def hamilton(q):
    w, x, y, z = q
    return np.array(
        [
            [1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)],
            [2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)],
            [2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)],
        ]
    )


def written(capsys, name):
    simulated().save("orbit.sp3")
    assert command(capsys, "evaluate", "orbit.sp3", "--hours", 1, "--step", 30, "-o", name)[0] == 0
    return Path(name).read_text()


def test_a_cpf_is_read_by_orekit():
    orbit = simulated().resample(120)
    orbit.save("x.cpf")
    parsed = CPFParser().parse(DataSource(str(Path("x.cpf").resolve())))
    header, (records,) = parsed.getHeader(), parsed.getSatellites().values()
    names = header.getName(), header.getIlrsSatelliteId(), header.getSic(), header.getNoradId()
    assert names == ("jason3", "1600201", "4379", "41240")  # as in a real prediction
    assert (header.getVersion(), header.getStep(), header.getRefFrameId()) == (2, 120, 0)
    assert not header.isCenterOfMassCorrectionApplied()
    first = records.getCoordinates().get(0)
    assert first.getDate().durationFrom(tai("2014-03-01T00:00:00")) == 0
    assert Path("x.cpf").read_text().splitlines()[3].split()[2:4] == ["56716", "86365.000000"]
    positions = [array(each.getPosition()) for each in records.getCoordinates()]
    assert positions == pytest.approx(orbit.states[:, :3], abs=5.1e-4)


def test_an_aem_takes_gcrf_to_the_body(capsys):
    lines = written(capsys, "a.aem").splitlines()
    assert {"ATTITUDE_DIR=A2B", "REF_FRAME_A=GCRF", "QUATERNION_TYPE=FIRST"} <= {
        line.replace(" ", "") for line in lines
    }
    # CCSDS 504.0: the quaternion is that of the turn that carries frame A's axes onto B's.
    q = [*map(float, lines[lines.index("DATA_START") + 1].split()[1:])]
    date = tai("2014-03-01T00:00:00")
    up = array(simulated().ephemeris().getPosition(date, GCRF))
    assert hamilton(q)[:, 2] @ up / np.linalg.norm(up) < -0.9999  # Jason's +Z looks down

    parsed = ParserBuilder().buildAemParser().parseMessage(DataSource(str(Path("a.aem").resolve())))
    provider, later = parsed.getSegments().get(0).getAttitudeProvider(), date.shiftedBy(630.0)
    theirs, ours = (
        matrix(each.getAttitude(simulated().ephemeris(), later, GCRF).getRotation())
        for each in (provider, JASON.attitude_provider())
    )
    assert theirs == pytest.approx(ours, abs=1e-6)


def test_an_orbex_file_takes_itrf_to_the_body(capsys):
    lines = written(capsys, "a.obx").splitlines()
    first = next(k for k, line in enumerate(lines) if line.startswith("##"))
    assert lines[first].startswith("## 2014 02 28 23 59 41.000000000000")  # GPS is TAI less 19 s
    assert lines[first + 1][:20] == " ATT L39" + 11 * " " + "4"
    up = simulated().states[0, :3] / np.linalg.norm(simulated().states[0, :3])
    to_body = hamilton([*map(float, lines[first + 1].split()[3:])])
    assert to_body @ up == pytest.approx([0, 0, -1], abs=4e-3)  # the geodetic nadir is so near
    attitude = JASON.attitude_provider().getAttitude(
        simulated().ephemeris(), tai("2014-03-01T00:00:00"), GCRF
    )
    assert to_body == pytest.approx(
        matrix(attitude.withReferenceFrame(ITRF).getRotation()), abs=1e-6
    )


@pytest.mark.parametrize("name", ["a.aem", "a.obx"])
def test_a_written_attitude_is_read_again(name, capsys):
    written(capsys, name)
    read, table = od.read_attitude(name), JASON.evaluate(simulated(), hours=1, step=30)
    assert read["time_tai"].equals(table["time_tai"])
    ours, theirs = (each.filter(regex=r"^q\d").to_numpy() for each in (read, table))
    assert np.abs(np.sum(ours * theirs, axis=1)) == pytest.approx(1, abs=1e-12)


ORBEX = """%=ORBEX  0.09
%%
+FILE/DESCRIPTION
 TIME_SYSTEM         GPS
 COORD_SYSTEM        GCRF
 FRAME_TYPE          ECI
-FILE/DESCRIPTION
+EPHEMERIS/DATA
## 2014 03 01 00 00 00.000000000000   2
 ATT L39           4  0.7071067811865476  0.0000000000000000  0.0000000000000000 -0.7071067811865476
 ATT L74           4  1.0000000000000000  0.0000000000000000  0.0000000000000000  0.0000000000000000
## 2014 03 01 00 00 30.000000000000   1
 ATT L39           4  0.7071067811865476  0.0000000000000000  0.0000000000000000 -0.7071067811865476
-EPHEMERIS/DATA
%END_ORBEX
"""


def test_a_quarter_turn_in_an_orbex_file_puts_the_bodys_x_along_y():
    """Its matrix takes the frame's Y to (1, 0, 0)."""
    single = "".join(line for line in ORBEX.splitlines(True) if "L74" not in line)
    table = od.read_attitude(write("one.obx", single))
    assert table["time_tai"][0] == pd.Timestamp("2014-03-01T00:00:19")
    assert hamilton(table.iloc[0, 1:].to_numpy(float))[:, 0] == pytest.approx([0, 1, 0])
    both = write("two.obx", ORBEX)
    assert len(od.satellite("jason-3", attitude=both)._model.guidance.measured) == 2
    with pytest.raises(od.InputError, match="holds the satellites L39, L74"):
        od.read_attitude(both)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("%END_ORBEX", "", "line 14: truncated"),
        ("GPS", "UT1", "TIME_SYSTEM is UT1"),
        ("GCRF", "TOD", "its frame is ECI TOD"),
        ("03 01 00 00 30", "13 01 00 00 30", "line 12: month"),
        ("  1.0000000000000000", "", "line 11: an ATT record needs"),
    ],
)
def test_a_faulty_orbex_file_is_refused(old, new, cause):
    with pytest.raises(od.InputError, match=cause):
        od.satellite("jason-3", attitude=write("bad.obx", ORBEX.replace(old, new)))


def test_the_plates_for_groops_are_the_notes(capsys):
    status, said, _ = command(capsys, "show", "spot-5", "-o", "plates.txt")
    table = np.loadtxt("plates.txt")
    assert (status, table.shape) == (0, (8, 11))
    assert table[0].tolist() == [7.21, 1, 0, 0, 0.346, 0.261, -0.108, 0, 0, 0, 0]
    tilt = np.radians(5)
    assert table[6, :4] == pytest.approx([24.8, np.sin(tilt), 0, np.cos(tilt)], abs=1e-6)
    assert table[7, 1:4].tolist() == (-table[6, 1:4]).tolist()
    assert "cannot hold the array's offset" in said
    assert "follows a sine" in command(capsys, "show", "jason-3", "-o", "plates.txt")[1]
    assert "fixed angles" in command(capsys, "show", "swot", "-o", "plates.txt")[1]
    assert "array" not in command(capsys, "show", "cryosat-2", "-o", "plates.txt")[1]

"""Measured attitude and wings. The records come from stock Orekit attitudes."""

import io
import tarfile
from functools import cache

import numpy as np
import pandas as pd
import pytest
from org.hipparchus.geometry.euclidean.threed import RotationOrder, Vector3D
from org.orekit.attitudes import LofOffset
from org.orekit.frames import LOFType
from support import EME2000, GCRF, directions, distance, matrix, orbit, state_of, tai
from support.samples import aem, eef, telemetry, write

import orekit_doris as od

ORBIT = orbit(node=290)  # beta is about 18 degrees: Jason-3 flies forward
TIMES = pd.date_range("2019-12-10", periods=120, freq="30s")
UTC, GPS = TIMES - pd.Timedelta(seconds=37), TIMES - pd.Timedelta(seconds=19)
TRUTH = LofOffset(GCRF, LOFType.VVLH, RotationOrder.ZYX, np.radians(20), 0.01, -0.02)


@cache
def quaternions():
    """Scalar first; their Hamilton matrix takes the body's coordinates to J2000."""
    rotations = [TRUTH.getAttitudeRotation(ORBIT, tai(t.isoformat()), EME2000) for t in TIMES]
    rows = np.array([(r.getQ0(), r.getQ1(), r.getQ2(), r.getQ3()) for r in rotations])
    w, x, y, z = rows[0]
    hamilton_x = [1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)]
    assert hamilton_x == pytest.approx(matrix(rotations[0])[0])
    return rows * np.where(np.arange(len(rows)) % 7, 1, -1)[:, None]


def tgz(**members):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        for name, text in members.items():
            entry = tarfile.TarInfo(f"../product.{name}")
            entry.size = len(text.encode())
            archive.addfile(entry, io.BytesIO(text.encode()))
    return packed.getvalue()


def qbody(rows=slice(None), values=None):
    return telemetry(UTC[rows], (quaternions() if values is None else values)[rows], "flagged")


FORMATS = {
    "jason-1": lambda q: telemetry(UTC, q, "plain"),
    "jason-3": lambda q: telemetry(UTC, q * 1.001, "flagged"),
    "sentinel": lambda q: "Q_COMPR Q_COMP1\n" + telemetry(GPS, q, "sentinel"),
    "sentinel tgz": lambda q: tgz(HDR="<Header/>", DBL=telemetry(GPS, q, "sentinel")),
    "cryosat": lambda q: eef(TIMES, q),
    "cryosat tgz": lambda q: tgz(EEF=eef(TIMES, q)),
    "aem": lambda q: aem(TIMES, q),
}


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_drives_the_provider(name, tmp_path):
    path = write("records", FORMATS[name](quaternions()))
    assert list(od.read_attitude(path)["time_tai"]) == list(TIMES)
    provider = od.satellite("jason-3", attitude=path).attitude_provider()
    for seconds, tolerance in ((600.0, 1e-10), (1234.5, 1e-6)):
        date = ORBIT.getDate().shiftedBy(seconds)
        ours, truth = (p.getAttitude(ORBIT, date, GCRF) for p in (provider, TRUTH))
        assert distance(ours.getRotation(), truth.getRotation()) < tolerance
        assert distance(ours.getSpin(), truth.getSpin()) < 1e-7
    assert not list(tmp_path.parent.glob("product.*"))


def test_overlaps_gaps_and_coverage():
    files = [
        write(f"q{k}", qbody(rows)) for k, rows in enumerate([np.s_[20:41], np.s_[:30], np.s_[80:]])
    ]
    satellite = od.satellite("jason-3", attitude=files)
    with pytest.warns(od.OrekitDorisWarning, match="measured attitude leaves gaps"):
        table = satellite.evaluate(ORBIT, hours=1)
    measured = [minute <= 20 or 40 <= minute < 60 for minute in range(61)]
    assert list(table["regime"] == "measured") == measured
    assert table.attrs["attitude_coverage"] == pytest.approx(41 / 61)
    assert list(table["yaw_deg"]) == pytest.approx(np.where(measured, 20, 0), abs=0.1)
    nominal = od.satellite("jason-3").evaluate(ORBIT, hours=1)
    moved = (table.filter(like="2ghz") - nominal.filter(like="2ghz")).abs().max(axis=1)
    assert list(moved > 0.1) == measured
    assert list(table["infrared_cross_nm_s2"] != nominal["infrared_cross_nm_s2"]) == measured
    bridged = od.satellite("jason-3", attitude=od.read_attitude(files), max_gap=1300)
    assert bridged.evaluate(ORBIT, hours=0.9).attrs["attitude_coverage"] == 1


@pytest.mark.parametrize(
    ("change", "cause", "convention"),
    [
        (lambda q: q * [1, -1, -1, -1], "seem transposed", "scalar-first-inverse"),
        (lambda q: np.roll(q, -1, 1), "seem in another order;", "scalar-last"),
        (
            lambda q: np.roll(q * [1, -1, -1, -1], -1, 1),
            "order and transposed",
            "scalar-last-inverse",
        ),
    ],
)
def test_a_wrong_convention_is_named_with_its_remedy(change, cause, convention):
    path = write("q", qbody(values=change(quaternions())))
    message = f'{cause}.*quaternion_convention="{convention}" .--quaternion-convention'
    with pytest.raises(od.InputError, match=message):
        od.satellite("ja3", attitude=path).evaluate(ORBIT, hours=0.9)
    with pytest.warns(od.OrekitDorisWarning, match=message):
        state_of(od.satellite("ja3", attitude=path), ORBIT)
    mended = od.satellite("ja3", attitude=path, quaternion_convention=convention)
    assert list(mended.evaluate(ORBIT, hours=0.9)["yaw_deg"]) == pytest.approx([20] * 55, abs=0.1)


def test_a_propagation_that_leaves_the_records_is_told():
    satellite = od.satellite("jason-3", attitude=write("q", qbody()))
    with pytest.warns(od.OrekitDorisWarning, match="measured attitude leaves gaps"):
        state_of(satellite, ORBIT.shiftedBy(7200.0))


def test_records_that_no_convention_explains_are_reported():
    late = telemetry(UTC + pd.Timedelta(minutes=10), quaternions(), "plain")
    with pytest.warns(od.OrekitDorisWarning, match="no quaternion_convention"):
        od.satellite("ja3", attitude=write("q", late)).evaluate(
            ORBIT, start="2019-12-10T00:20", hours=0.5
        )


def test_records_far_from_unit_length_are_left_out():
    values = quaternions().copy()
    values[5] = 0
    with pytest.warns(od.OrekitDorisWarning, match="q, line 7: the quaternion has length 0"):
        assert len(od.read_attitude(write("q", qbody(values=values)))) == 119
    with pytest.raises(od.InputError, match="most records are not quaternions"):
        od.read_attitude(write("q", qbody(values=values * 57)))


@pytest.mark.parametrize(
    ("name", "cut", "message"),
    [
        ("jason-1", 4, "line 121: truncated inside the last number"),
        ("jason-3", 30, "line 121: truncated or malformed"),
        ("cryosat", 90, r"line 481: truncated or malformed XML"),
        ("aem", 15, "line 137: truncated"),
        ("sentinel tgz", 200, "truncated or damaged"),
    ],
)
def test_truncated_files(name, cut, message):
    with pytest.raises(od.InputError, match=f"^q.*{message}"):
        od.read_attitude(write("q", FORMATS[name](quaternions())[:-cut]))


def test_an_xml_file_may_not_define_entities():
    text = eef(TIMES, quaternions()).replace("?>", '?><!DOCTYPE a [<!ENTITY b "c">]>', 1)
    with pytest.raises(od.InputError, match="DOCTYPE"):
        od.read_attitude(write("q", text))


def wing_records(convention, turn=0.0):
    """Angles that face the Sun under the nominal attitude; the right wing is `turn` further."""
    provider, rows = od.satellite("ja3").attitude_provider(), []
    for k in range(len(TIMES)):
        at = ORBIT.shiftedBy(30.0 * k)
        x, _, z = matrix(provider.getAttitudeRotation(at, at.getDate(), GCRF)) @ directions(at)[5]
        mirrored = np.arctan2(-z, -x), np.arctan2(z, -x) + turn
        rows.append(mirrored if convention == "mirrored" else [np.arctan2(-z, x)] * 2)
    return rows


@pytest.mark.parametrize(("convention", "other"), [("mirrored", "direct"), ("direct", "mirrored")])
@pytest.mark.parametrize("layout", ["plain", "flagged"])
def test_wings_under_either_reading(convention, other, layout):
    path = write("solp", telemetry(UTC, wing_records(convention), layout))
    table = od.satellite("ja3", array_angles=path, wing_convention=convention).evaluate(
        ORBIT, hours=0.9
    )
    nominal = od.satellite("ja3").evaluate(ORBIT, hours=0.9)
    assert table.attrs["array_coverage"] == 1
    pd.testing.assert_frame_equal(
        table.filter(like="nm_s2"), nominal.filter(like="nm_s2"), atol=1e-3
    )
    with pytest.raises(od.InputError, match=f'away from the Sun.*wing_convention="{convention}"'):
        od.satellite("ja3", array_angles=path, wing_convention=other).evaluate(ORBIT, hours=0.9)


def test_each_wing_is_half_of_the_array():
    angles = pd.DataFrame(wing_records("mirrored", 0.3), columns=["left_rad", "right_rad"])
    satellite = od.satellite("ja3", array_angles=angles.assign(time_tai=TIMES))
    turned = od.satellite("ja3", overrides={"array.offset_deg": np.degrees(0.3)})
    state, flux = state_of(satellite, ORBIT), Vector3D(*-directions(ORBIT)[5])
    ours, left, right = (
        s.spacecraft("array").radiationPressureAcceleration(state, flux, [1.0])
        for s in (satellite, od.satellite("ja3"), turned)
    )
    assert distance(ours, Vector3D(0.5, left, 0.5, right)) < 1e-6 * ours.getNorm()

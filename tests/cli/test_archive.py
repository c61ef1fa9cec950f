"""Files by a satellite's name and a date, from servers of the test's own on loopback."""

import gzip
import json
import os
import shutil
import time
import zipfile
from pathlib import Path

import numpy as np
import pytest
from support import command, servers, shared
from support.background_samples import aod1b_day, aod1b_tide
from support.doris_samples import SINEX, doris22, rinex, sinex_of
from support.laser_samples import crd, cstg, ranges, stations
from support.samples import MASS, sp3, write
from support.simulation import DEGREE, beacons, simulated, solution, tracking

import orekit_doris as od
from orekit_doris.archive import sources
from orekit_doris.archive.updates import field_path
from orekit_doris.estimation.dynamics.background import Background
from orekit_doris.inputs.dealiasing import WAVES, dealiasing_of
from orekit_doris.inputs.gravity import Field
from orekit_doris.jvm import data_sources

pytestmark = pytest.mark.filterwarnings("ignore:.*(with no |no mass history|does not have)")

DAY, DPOD = "data/cs2/2018/cs2rx18164.001.Z", "products/dpod/dpod2020_current.snx.Z"


def put(path, content):
    (target := Path("archive", path)).parent.mkdir(parents=True, exist_ok=True)
    if isinstance(content, Path):
        shutil.copyfile(content, target)
    else:
        target.write_bytes(gzip.compress(content.encode()))
    return target


@pytest.fixture(autouse=True)
def archive(own_folder, tmp_path, monkeypatch):
    put(DAY, rinex())
    put(DPOD, SINEX)
    (tmp_path / "others").mkdir()
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    for name in ("IDS", "GRAVITY", "RANGES"):
        monkeypatch.setenv(f"OREKIT_DORIS_{name}_URL", str(tmp_path / "others"))
    return tmp_path / "archive"


def fetch(address, kinds=("tracking", "beacons"), start="2018-06-13", hours=24, **options):
    return od.fetch(
        "cryosat-2", start, hours, kinds=kinds, archive=address, progress=False, **options
    )


def age_the_cache(days):
    for path in Path("cache").rglob("*"):
        os.utime(path, (time.time() - 86400 * days,) * 2)


def kept():
    return [
        p.name
        for p in Path("cache").rglob("*")
        if p.is_file() and not {".notes", "facts"} & set(p.parts)
    ]


@pytest.mark.parametrize("serve", [servers.ftp, servers.http])
def test_the_highest_version_is_fetched_and_a_second_run_needs_no_server(serve, archive):
    put(DAY.replace("001", "010"), rinex(epochs=8))
    with serve(archive) as server:
        first = fetch(server.url)
    assert [path.name for path in first.tracking] == ["cs2rx18164.010.Z"]
    assert fetch(server.url) == first


def test_what_is_absent_is_an_error_or_has_its_cost_said(archive):
    with pytest.warns(od.OrekitDorisWarning, match="cs2mass.txt.*9 cm"):
        assert fetch(archive, ["mass_file"]).mass_file is None
    with pytest.warns(od.OrekitDorisWarning, match="no tracking of cs2 for 2018-06-14"):
        assert len(fetch(archive, hours=48).tracking) == 1
    with pytest.raises(od.DataError, match="no tracking of cs2 from 2018-07-01"):
        fetch(archive, start="2018-07-01")


def test_cycles_are_found_by_their_contents(archive):
    for cycle in range(1, 20):
        put(f"data/sp4/sp4data{cycle:03}.001.Z", doris22().replace(" 9192", f" 9{100 + 7 * cycle}"))
    with servers.http(archive) as server:
        found = od.fetch(
            "spot-4", "2009-06-19", kinds=["tracking"], archive=server.url, progress=False
        )
    assert [path.name for path in found.tracking] == ["sp4data010.001.Z"]
    assert len(kept()) < 6


def test_a_file_that_grows_is_fetched_again_only_for_a_later_span(archive):
    put("documents/BC/satellites/cs2mass.txt", MASS)
    with servers.http(archive) as server:
        for start in ("2010-09-20", "2010-10-01", "2018-06-13", "2018-06-13"):
            fetch(server.url, ["mass_file"], start)
    assert len(server.asked) == 2


FAULTS = {
    "login page": lambda request: request.answer(b"<!DOCTYPE html><html>Earthdata Login"),
    "cut off": lambda request: request.answer(b"123", Content_Length=999),
    "truncated": lambda request: request.answer(gzip.compress(rinex().encode())[:-40]),
    "HTTP 503": lambda request: request.answer(b"", 503),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_bad_transfer_gets_one_line_and_spoils_nothing(fault, archive, capsys):
    with servers.http(archive, lambda r: r.path.endswith(".Z") and FAULTS[fault](r)) as server:
        address = server.url.replace("//", "//me:secret@")
        status, _, error = command(
            capsys, "determine", "--satellite", "cs2", "--start", "2018-06-13", "--archive", address
        )
        assert (status, error.count("\n"), fault in error, "secret" in error, kept()) == (
            1,
            1,
            True,
            False,
            [],
        )
        server.interfere = lambda request: False
        assert fetch(address).tracking


def test_a_passing_fault_is_tried_again(archive):
    with servers.http(archive, lambda r: len(r.server.asked) == 2 and r.answer(b"", 503)) as server:
        assert fetch(server.url).tracking


def test_no_server_and_a_wrong_password(archive):
    with servers.ftp(archive) as server:
        with pytest.raises(od.DataError, match="login is refused") as caught:
            fetch(server.url.replace("//", "//me:wrong@"))
        assert "wrong" not in str(caught.value)
    with pytest.raises(od.DataError, match="cannot be reached"):
        fetch(server.url)


def test_a_listing_cannot_lead_out_of_the_cache(archive):
    page = b'<a href="../../../cs2rx18164.002.Z">x</a> <a href="cs2rx18164.001.Z">y</a>'
    with (
        servers.http(archive, lambda r: r.path.endswith("2018/") and r.answer(page)) as server,
        pytest.warns(od.OrekitDorisWarning, match="outside that folder"),
    ):
        assert [path.name for path in fetch(server.url).tracking] == ["cs2rx18164.001.Z"]


def test_a_password_does_not_follow_a_redirection_to_another_server(archive):
    with (
        servers.http(archive) as other,
        servers.http(archive, lambda r: r.answer(b"", 302, Location=other.url + r.path)) as first,
    ):
        assert fetch(first.url.replace("//", "//me:secret@")).tracking
    assert all(login for _, login in first.asked)
    assert not any(login for _, login in other.asked)


def test_one_command_gives_the_orbit_compares_it_and_keeps_the_names(archive, capsys):
    tracking().save("counts")
    simulated().save("precise")
    ranges().save("ranges")
    put("data/ja3/2014/ja3rx14060.001.Z", Path("counts"))
    put("products/orbits/ssa/ja3/ssaja320.b14055.e14065.DG_.sp3.001.Z", Path("precise"))
    put("slr/npt_crd_v2/jason3/2014/jason3_201403.np2", Path("ranges"))
    put(DPOD, sinex_of(beacons()))
    common = "--archive", archive, "--mass", 509.6
    words = (
        *common,
        "--satellite",
        "ja3",
        "--start",
        "2014-03-01 TAI",
        "--hours",
        6,
        "--degree",
        DEGREE,
        "--json",
    )
    status, output, error = command(
        capsys, "determine", *words, "--set", "orbit.height_km=800", "--compare", "-o", "ours.json"
    )
    assert (status, "ja3rx14060.001.Z" in error) == (0, True)
    assert json.loads(output)["compare"]["rms_3d_m"] < 0.05
    assert od.read_solution("ours.json").files["beacons"] == ["dpod2020_current.snx.Z"]
    assert od.compare("ours.json", solution()).rms_3d_m < 0.005
    assert json.loads(command(capsys, "fit", *words)[1])["arcs"][0]["status"] == "ok"
    output = command(
        capsys, "validate", "ours.json", *common, "--stations", write("s", stations()[0]), "--json"
    )[1]
    assert json.loads(output)["rms_mm"] < 25


@pytest.mark.parametrize(
    ("serve", "file", "path", "span"),
    [
        (servers.ftp, "cs2rx*", DAY, ("cs2", "2018-06-13 TAI", 24)),
        (servers.http, "h2a*", "data/h2a/h2adata998.001.Z", ("h2a", "2012-08-27", 6)),
    ],
)
@pytest.mark.filterwarnings("ignore:cryosat-2.*orbit is weak")  # at the start of its 45 minutes
def test_real_files_give_the_same_orbit_as_by_hand(serve, file, path, span, archive, capsys):
    counts, sites = (
        put(path, shared(f"data/tracking/{file}")),
        put(DPOD, shared("data/beacons/assembled.snx")),
    )
    words = "determine", "--satellite", span[0], "--start", span[1], "--hours", span[2], "-o"
    with serve(archive) as server:
        assert command(capsys, *words, "fetched.sp3", "--archive", server.url)[0] == 0
    assert command(capsys, *words, "given.sp3", counts, "--beacons", sites)[0] == 0
    assert od.compare("fetched.sp3", "given.sp3").rms_3d_m < 1e-6


def test_each_server_has_its_own_copy_and_a_reissue_is_seen(archive):
    with servers.http(archive) as first, servers.http(archive) as second:
        assert fetch(first.url).tracking != fetch(second.url).tracking
        put(DAY.replace("001", "002"), rinex(epochs=8))
        assert fetch(first.url, refresh=True).tracking[0].name == "cs2rx18164.002.Z"
        age_the_cache(2)
        assert fetch(second.url).tracking[0].name == "cs2rx18164.002.Z"
    with pytest.warns(od.OrekitDorisWarning, match="cached copy is used"):
        assert fetch(second.url, refresh=True).tracking[0].name == "cs2rx18164.002.Z"


def test_a_history_that_was_fetched_before_it_was_filled_in_is_fetched_again(archive):
    put("documents/BC/satellites/cs2mass.txt", MASS)
    start = np.datetime_as_string(np.datetime64("today") - 10)
    with servers.http(archive) as server:
        for days in (0, 0, 3):
            age_the_cache(days)
            fetch(server.url, ["mass_file"], start)
    assert len(server.asked) == 2


def test_the_cache_is_bounded(archive, monkeypatch):
    monkeypatch.setenv("OREKIT_DORIS_CACHE_GB", "0")
    with servers.http(archive) as server:
        fetch(server.url, ["beacons"])
        fetch(server.url, ["tracking"])
    assert kept() == ["cs2rx18164.001.Z"]


def test_a_netrc_that_others_can_read_is_used(archive, monkeypatch, tmp_path):
    monkeypatch.delenv("NETRC")
    monkeypatch.setenv("HOME", str(tmp_path))
    Path(write("_netrc", "machine 127.0.0.1 login me password secret\n")).chmod(0o644)
    with servers.http(archive) as server:
        fetch(server.url)
    assert all(login for _, login in server.asked)


def test_a_refusal_is_not_remembered_as_absence(archive):
    with servers.ftp(archive) as server:
        rights = server.handler.authorizer.user_table["anonymous"]
        rights["perm"] = "el"
        with pytest.raises(od.DataError, match="refuses"):
            fetch(server.url, ["beacons"])
        rights["perm"] = "elr"
        assert fetch(server.url, ["beacons"]).beacons


def test_orbits_are_of_one_standard_and_ranges_of_every_tree(archive):
    for name in ("20.b18160.e18166", "20.b18166.e18172", "30.b18160.e18165"):
        put(f"products/orbits/ssa/cs2/ssacs2{name}.D__.sp3.001.Z", sp3())
    assert [p.name[6:8] for p in fetch(archive, ["orbit"], hours=96).orbit] == ["20", "20"]
    assert [p.name[6:8] for p in fetch(archive, ["orbit"]).orbit] == ["30"]
    for tree, ending in (("npt_crd_v2", "np2"), ("npt_crd", "npt"), ("npt", "npt")):
        put(
            f"slr/{tree}/cryosat2/2018/cryosat2_201806.{ending}", cstg() if tree == "npt" else crd()
        )
    assert len(fetch(archive, ["ranges"]).ranges) == 3


def test_measured_attitude_is_fetched_and_an_unreadable_event_file_costs_a_warning(archive):
    for span in ("20180611220000_20180613020000", "20180614220000_20180616020000"):
        put(
            f"ancillary/quaternions/swo/swoqbody{span}.001", "2018/06/13 00:00:00.0 1.0 0.0 0.0 0.0"
        )
    put("documents/BC/satellites/swoatt.txt", "another layout")
    with pytest.warns(od.OrekitDorisWarning, match="swoatt.txt"):
        found = od.fetch("swot", "2018-06-13", kinds=["attitude", "timeline"], archive=archive)
    assert (len(found.attitude), found.timeline) == (1, None)


def test_orekit_data_are_fetched_only_for_a_span_beyond_those_at_hand(archive, monkeypatch):
    late = np.datetime64("today") + 400
    year, day = str(late)[:4], (late - late.astype("M8[Y]")).astype(int) + 1
    put(f"data/cs2/{year}/cs2rx{year[2:]}{day:03}.001.Z", rinex())
    with zipfile.ZipFile(archive / "orekit-data-main.zip", "w") as packed:
        packed.writestr("orekit-data/tai-utc.dat", "")
    with servers.http(archive) as server:
        monkeypatch.setenv("OREKIT_DORIS_OREKIT_URL", server.url)
        fetch(archive, ["tracking"])
        assert not server.asked
        with pytest.warns(od.OrekitDorisWarning, match="newer Orekit data"):  # Java has started
            fetch(archive, ["tracking"], f"{late} TAI")
    assert "fetched" in data_sources.choose().description


@pytest.mark.filterwarnings("ignore:.*no gravity field is of")
def test_one_command_against_servers_that_stall_reissue_a_day_and_lack_the_months_field(
    archive, capsys, monkeypatch
):
    tracking().save("counts")
    put("data/ja3/2014/ja3rx14060.001.Z", rinex())
    put("data/ja3/2014/ja3rx14060.002.Z", Path("counts"))
    put(DPOD, sinex_of(beacons()))
    field = Background(Field(), DEGREE, 14.16 * 365.25 * 86400)._potential
    rows = (
        f"gfc {n} {m} {c:.15e} {s:.15e}"
        for n in range(DEGREE + 1)
        for m, (c, s) in enumerate(field.coefficients[n, : n + 1])
    )
    head = (
        f"earth_gravity_constant {field.mu}\nradius {field.radius}\nmax_degree "
        f"{DEGREE}\ntide_system tide_free\nend_of_head"
    )
    put(f"gravity/{field_path(np.datetime64('2014-05'))}", "\n".join([head, *rows, ""]))
    monkeypatch.setattr(sources, "TIMEOUT", 0.3)
    stalls = iter([True, True])
    with servers.http(
        archive, lambda r: "rx" in r.path and next(stalls, False) and not time.sleep(0.5)
    ) as server:
        status, _, error = command(
            capsys,
            "determine",
            "--satellite",
            "ja3",
            "--start",
            "2014-03-01 TAI",
            "--hours",
            6,
            "--degree",
            DEGREE,
            "--archive",
            server.url,
            "--mass",
            509.6,
            "--set",
            "orbit.height_km=800",
            "-o",
            "ours.json",
        )
    assert (status, "trying again" in error) == (0, True)
    assert od.read_solution("ours.json").arcs["gravity"][0].endswith("2014-05.gfc")
    assert od.compare("ours.json", simulated()).rms_3d_m < 0.05


def test_aod1b_is_fetched_by_date_and_a_missing_day_costs_a_warning(archive):
    for day in ("2018-06-12", "2018-06-13"):
        put(f"aod1b/RL07/2018/AOD1B_{day}_X_07.asc.gz", aod1b_day(day))
    for wave in WAVES:
        put(f"aod1b/RL06/TIDES/AOD1B_ATM_{wave}_06.asc.gz", aod1b_tide(wave))
    with servers.http(archive) as server:
        files = dealiasing_of(fetch(server.url, "dealiasing").dealiasing)
        assert (len(files.days), len(files.tides)) == (2, 12)
        with pytest.warns(od.OrekitDorisWarning, match="1 of AOD1B's 2 days are left out"):
            fetch(server.url, "dealiasing", hours=48)
        with pytest.warns(od.OrekitDorisWarning, match="with no AOD1B"):
            assert fetch(server.url, "dealiasing", "2018-07-01").dealiasing is None

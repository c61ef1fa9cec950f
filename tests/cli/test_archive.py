"""Files by a satellite's name and a date, from servers of the test's own on loopback."""

import gzip
import json
import shutil
from pathlib import Path

import pytest
from support import command, servers, shared
from support.doris_samples import SINEX, doris22, rinex, sinex_of
from support.laser_samples import ranges, stations
from support.samples import MASS, write
from support.simulation import DEGREE, beacons, simulated, solution, tracking

import orekit_doris as od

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


def fetch(address, kinds=("tracking", "beacons"), start="2018-06-13", hours=24):
    return od.fetch("cryosat-2", start, hours, kinds=kinds, archive=address, progress=False)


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

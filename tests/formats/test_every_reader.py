"""Every reader on files as they come, and files written whole."""

import gzip
import io
import re
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import ncompress
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import doris_samples, laser_samples, samples
from support.samples import write

import orekit_doris as od
from orekit_doris.base import files, packing
from orekit_doris.formats import antex, blq, gravity
from orekit_doris.formats.dataframes import write_csv
from orekit_doris.inputs.ground import read_network
from orekit_doris.inputs.paths import texts_of

TIMES = pd.date_range("2019-12-10", periods=12, freq="30s")
TURNS = np.column_stack(
    [np.cos(np.arange(12) / 50), *np.outer([0.6, 0, 0.8], np.sin(np.arange(12) / 50))]
)


def read_orbit(path):
    return od.read_orbit(path).to_frame()


def read_counts(path):
    return od.read_tracking(path).to_frame()


def read_field(path):
    header = gravity.read_header(text := files.read_text(path))
    return pd.DataFrame(gravity.read_coefficients(text, header, 3, 16000.0)[0].reshape(-1, 2))


def read_laws(path):
    (text,) = texts_of(path, antex.is_antex, "ANTEX")
    return pd.DataFrame([np.hstack(law) for law in antex.read_antex(text).values()])


def read_loading(path):
    sites = blq.read_blq(files.read_text(path)).sites
    return pd.DataFrame([site.coefficients.ravel() for site in sites])


def read_ranges(path):
    return od.read_ranges(path).to_frame()


def read_motion(path):
    network = read_network(files.read_text(path))
    return pd.concat([network.quakes, network.seasons, network.eccentricities]).dropna(
        axis=1, how="all"
    )


IN_COLUMNS = ("rinex", "doris 2.2", "cnes")
READERS = {
    "crd": (read_ranges, laser_samples.crd(start=100) + laser_samples.crd(7105)),
    "cstg": (read_ranges, laser_samples.cstg()),
    "quakes": (read_motion, doris_samples.QUAKES),
    "seasons": (read_motion, doris_samples.SEASONS),
    "eccentricities": (
        read_motion,
        laser_samples.sinex(SITE_ECCENTRICITY=laser_samples.eccentricity(7090)),
    ),
    "cnes": (read_orbit, samples.cnes_orbit()),
    "eof": (read_orbit, samples.earth_explorer_orbit()),
    "oem": (read_orbit, samples.oem()),
    "cpf": (read_orbit, samples.cpf()),
    "rinex": (read_counts, doris_samples.rinex()),
    "doris 2.2": (read_counts, doris_samples.doris22()),
    "sinex": (lambda path: od.read_beacons(path).to_frame(), doris_samples.SINEX),
    "antex": (read_laws, doris_samples.ANTEX),
    "blq": (read_loading, doris_samples.BLQ),
    "gfc": (read_field, doris_samples.gfc()),
    "gsm": (read_field, doris_samples.GSM),
    "sp3": (read_orbit, samples.sp3()),
    "dor": (read_orbit, samples.dor()),
    "mass": (od.read_mass_history, samples.MASS),
    "manoeuvres": (od.read_manoeuvres, samples.MANOEUVRES),
    "qbody": (od.read_attitude, samples.telemetry(TIMES, TURNS, "flagged")),
    "proqua": (od.read_attitude, samples.telemetry(TIMES, TURNS, "sentinel")),
    "eef": (od.read_attitude, samples.eef(TIMES, TURNS)),
    "aem": (od.read_attitude, samples.aem(TIMES, TURNS)),
    "qsolp": (od.read_array_angles, samples.telemetry(TIMES, TURNS[:, :2], "plain")),
    "timeline": (od.read_timeline, samples.TIMELINE),
}


def compress(data):
    with ThreadPoolExecutor(1) as thread:  # for its stack, as in `packing`
        return thread.submit(ncompress.compress, data).result()


def zipped(data):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("inner/file", data)
    return packed.getvalue()


def table_of(reader, content):
    return reader(write("file", content)).drop(columns=["line", "where"], errors="ignore")


EDITS = {
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "tabs": lambda text: re.sub(" +", "\t", text),
    "trailing blanks": lambda text: text.replace("\n", "  \n"),
    "no last newline": str.rstrip,
}


@pytest.mark.parametrize("kind", READERS)
@given(
    edits=st.lists(st.sampled_from(list(EDITS)), unique=True),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "latin-1"]),
    pack=st.sampled_from([bytes, gzip.compress, compress, zipped]),
)
def test_an_ordinary_file_reads_as_a_clean_one(kind, edits, newline, encoding, pack):
    reader, text = READERS[kind]
    clean = table_of(reader, text)
    for edit in edits if kind not in IN_COLUMNS else [e for e in edits if e != "tabs"]:
        text = EDITS[edit](text)
    found = table_of(reader, pack(text.replace("\n", newline).encode(encoding)))
    pd.testing.assert_frame_equal(found, clean, check_exact=True)


@pytest.mark.parametrize("kind", READERS)
@given(share=st.floats(0.35, 1))
def test_a_cut_file_is_refused_or_gives_only_true_rows(kind, share):
    reader, text = READERS[kind]
    clean = table_of(reader, text)
    try:
        found = table_of(reader, text[: int(share * len(text))])
    except od.InputError as error:
        assert str(error).startswith("file")
    else:
        pd.testing.assert_frame_equal(found, clean[: len(found)], check_dtype=False)


@pytest.mark.parametrize("kind", [*READERS, "events"])
@given(
    share=st.floats(0, 1), junk=st.text('09.-+eE*#/: \nxP,"<é', max_size=4), lost=st.integers(0, 4)
)
def test_damage_gives_a_table_or_our_error(kind, share, junk, lost):
    reader, text = READERS.get(kind, (od.read_timeline, samples.EVENTS))
    place = int(share * len(text))
    with (
        suppress(od.InputError),
        warnings.catch_warnings(action="ignore", category=od.OrekitDorisWarning),
    ):
        assert len(table_of(reader, text[:place] + junk + text[place + lost :]))


@pytest.mark.parametrize("pack", [bytes, gzip.compress, compress, zipped])
def test_the_limit_on_size_holds_after_unpacking(monkeypatch, pack):
    monkeypatch.setattr(packing, "MAX_BYTES", 1 << 20)
    with pytest.raises(od.InputError, match="big: holds more than the limit of 1 MiB"):
        od.read_orbit(write("big", pack(b" " * (3 << 20))))


def test_missing_and_damaged_files():
    with pytest.raises(od.InputError, match="absent: No such file"):
        od.read_orbit("absent")
    with pytest.raises(od.InputError, match="cut: the packed file is truncated"):
        od.read_orbit(write("cut", gzip.compress(samples.sp3().encode())[:-50]))


def test_a_failed_write_leaves_the_old_file(tmp_path):
    write("out.csv", "old")
    with pytest.raises(KeyboardInterrupt), files.replacing("out.csv") as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.csv", "old")]


def test_text_in_a_csv_stays_text():
    write_csv(pd.DataFrame({"name": ["=1+1", 'a,"b"'], "value": [-1.5, 2.0]}), "out.csv")
    assert Path("out.csv").read_text().splitlines()[1:] == ["'=1+1,-1.5", '"a,""b""",2.0']

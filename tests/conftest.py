import gc
import os

import pytest
from hypothesis import settings

from orekit_doris.base.cores import BRIEF, WORKER, keep_freed_memory
from orekit_doris.jvm import data_sources, session

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")

# The tests see the installed data alone, whatever a user has fetched.
os.environ.pop("OREKIT_DATA", None)
os.environ["MPLBACKEND"] = "Agg"


def pytest_configure(config):
    if config.getoption("numprocesses", None):  # this process only starts those that test
        os.environ |= {WORKER: "1", "OPENBLAS_NUM_THREADS": "1"}  # and they have no core to spare
    else:
        keep_freed_memory()
        session.start_with(data_sources.installed(None))
        os.environ[BRIEF] = "1"  # for the processes that the tests start


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("OREKIT_DATA", "")
    monkeypatch.setenv("OREKIT_DORIS_OREKIT_URL", "none:")  # no test reaches the default address
    monkeypatch.setenv("OREKIT_DORIS_AOD1B_URL", str(tmp_path))
    monkeypatch.setattr("orekit_doris.archive.transfers._FIRST_WAIT", 0.001)


@pytest.fixture(autouse=True)
def collector_at_rest():
    """JPype answers each of Java's collections with a full one of all that earlier tests left."""
    gc.collect(1)
    gc.freeze()

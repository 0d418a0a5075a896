import compileall
import gc
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest.mock import patch

import pytest

from tests.packages import has_a_package_here, why_missing
from tests.warm_worker import WarmSupervisor

_IS_EXCUSED = pytest.StashKey()

_WARM_UP = """
import sys
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.solve import warm_up
for name in sys.argv[1:]:
    for terminals in (False, True):
        warm_up(Variant.parse(name), "scip", terminals)
"""


def pytest_configure(config):
    # The tests start about a hundred processes, and keep every core busy.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The tests keep the machine's id and any waiting runs out of the user's own folders.
    if "PYTEST_XDIST_WORKER" not in os.environ:
        state = tempfile.TemporaryDirectory()
        config.add_cleanup(state.cleanup)
        os.environ["XDG_STATE_HOME"] = state.name
    os.environ.pop("MLGCP_MACHINE", None)
    # A test process has all our libraries loaded, and would spend much of its time searching them for garbage.
    gc.set_threshold(50_000)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """There is one worker more than there are cores, since some tests mostly wait."""
    return (os.cpu_count() or 1) + 1


def pytest_sessionstart(session):
    """Before a parallel run, compiles each module and kernel once. Every process might otherwise do it for itself."""
    if getattr(session.config.option, "numprocesses", None) and not hasattr(session.config, "workerinput"):
        for package in session.config.rootpath.glob("*/__init__.py"):
            compileall.compile_dir(package.parent, quiet=2)
        halves = [["contract"], ["eac(tuned=true)", "eac", "part2(tuned=true)", "p3e"]]
        for process in [subprocess.Popen([sys.executable, "-c", _WARM_UP, *half]) for half in halves]:
            process.wait()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests on outside data or in a browser are slow. A CI that has no such data leaves out the tests that need it."""
    for item in items:
        if {"data", "tab"}.intersection(item.fixturenames):
            item.add_marker(pytest.mark.slow)
        if "tab" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("browser"))  # One worker has the browser.
    if os.environ.get("MLGCP_WITHOUT_DATA"):
        items[:] = [item for item in items if "data" not in item.fixturenames]


@pytest.fixture(scope="session")
def data():
    """The folder of other people's data, with `cerulli/`, `hypergraphs/` and `networks/`."""
    folder = os.environ.get("MLGCP_TEST_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("MLGCP_TEST_DATA does not name the folder of outside data")
    return Path(folder).resolve()


@pytest.fixture(scope="session", autouse=True)
def warm_worker():
    supervisor = WarmSupervisor()
    with patch("mlgcp.experiments.pools.own_supervisor", lambda: supervisor):
        yield
    supervisor.end()


@pytest.fixture
def database(tmp_path):
    return tmp_path / "results.duckdb"


@pytest.fixture(scope="session")
def recorded(tmp_path_factory):
    """A database of the shipped runs, which no test may change."""
    from mlgcp.experiments.recorded import fill_if_empty

    database = tmp_path_factory.mktemp("recorded") / "results.duckdb"
    fill_if_empty(database)
    return database


def pytest_runtest_setup(item):
    needed = [name for mark in item.iter_markers("needs") for name in mark.args]
    if hasattr(item, "callspec") and item.callspec.params.get("engine") == "cplex":
        needed.append("cplex")
    for name in needed:
        if reason := why_missing(name):
            item.stash[_IS_EXCUSED] = not has_a_package_here(name)
            pytest.skip(reason)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """In CI a skip fails, unless the test needs a package that this Python does not have."""
    report = yield
    if report.skipped and os.environ.get("MLGCP_NO_SKIPS") and not item.stash.get(_IS_EXCUSED, False):
        report.outcome, report.longrepr = "failed", f"a skip fails in CI: {report.longrepr}"
    return report

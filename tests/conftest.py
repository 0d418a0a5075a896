import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data():
    """The folder of outside data, with `cases/`, `cerulli/` and `networks/`."""
    folder = os.environ.get("MLGCP_TEST_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("MLGCP_TEST_DATA does not name the folder of outside data")
    return Path(folder).resolve()


@pytest.fixture
def database(tmp_path):
    return tmp_path / "results.duckdb"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("MLGCP_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"a skip fails in CI: {report.longrepr}"
    return report

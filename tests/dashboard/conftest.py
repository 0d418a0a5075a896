from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import pytest
from playwright.sync_api import Error

from benchmarks.browser import chromium, find_chromium, served, settle
from tests.helpers import NASTY, store, task

SCREEN = {"width": 1366, "height": 900}
WITHOUT_GRAPHICS_CARD = ("--disable-gpu", "--disable-software-rasterizer")
"""Imitating one would take a quarter of each page's time."""
WITHOUT_OPTIMISER = "--js-flags=--max-opt=1"
"""A test leaves its page before optimising the page's scripts has paid off."""


@pytest.fixture(scope="package")
def tab():
    """Shared by the tests: a tab that has met an address loads Streamlit from it in a third of the time."""
    if not find_chromium():
        pytest.skip("no Chromium on PATH or in MLGCP_CHROMIUM")
    with chromium(*WITHOUT_GRAPHICS_CARD, WITHOUT_OPTIMISER) as browser:
        context = browser.new_context(
            viewport=SCREEN, permissions=["clipboard-read", "clipboard-write"], reduced_motion="reduce"
        )
        context.set_default_timeout(90_000)
        yield context.new_page()


@pytest.fixture(scope="package")
def dashboard(tab, tmp_path_factory):
    """The address of a dashboard that shows the recorded runs."""
    with served(tmp_path_factory.mktemp("recorded") / "new.duckdb") as address:
        yield address


class Served(NamedTuple):
    database: Path
    address: str


@pytest.fixture(scope="package")
def _writable(tab, tmp_path_factory):
    database = tmp_path_factory.mktemp("served") / "results.duckdb"
    store(database, (task(), {}))  # An empty one would get the recorded runs.
    with served(database) as address:
        yield Served(database, address)


@pytest.fixture
def writable(_writable):
    """A dashboard that is running already, and the path of its database, where the test finds no file."""
    _writable.database.unlink(missing_ok=True)
    return _writable


@pytest.fixture(scope="package")
def read_only(_writable):
    """The address of a read-only dashboard of `writable`'s database."""
    with served(_writable.database, "--read-only", "--owner", NASTY[0]) as address:
        yield address


@pytest.fixture
def visit(tab):
    """Opens an address in a new session. A script error or a dialog fails the test."""
    surprises, requests = [], []
    listeners = {
        "request": lambda request: requests.append(request.url),
        "weberror": lambda error: surprises.append(error.error),
        "dialog": lambda dialog: surprises.append(dialog.message),
    }
    for event, listener in listeners.items():
        tab.context.on(event, listener)

    def visit(address, wait=settle, new_tab=False):
        tab.bring_to_front()
        page = tab.context.new_page() if new_tab else tab
        requests.clear()
        page.requests = requests
        page.goto(address)
        wait(page)
        return page

    yield visit
    with suppress(Error):
        tab.evaluate("localStorage.clear()")
    tab.goto("about:blank")
    tab.set_viewport_size(SCREEN)
    for page in tab.context.pages[1:]:
        page.close()
    for event, listener in listeners.items():
        tab.context.remove_listener(event, listener)
    assert not surprises

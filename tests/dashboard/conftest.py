from contextlib import suppress
from functools import partial

import pytest
from playwright.sync_api import Error

from benchmarks.browser import chromium, find_chromium, free_port, served, settle

SCREEN = {"width": 1366, "height": 900}


@pytest.fixture(scope="module")
def tab():
    """Shared by the tests: a tab that has met an address loads Streamlit from it in a third of the time."""
    if not find_chromium():
        pytest.skip("no Chromium on PATH or in MLGCP_CHROMIUM")
    with chromium() as browser:
        context = browser.new_context(
            viewport=SCREEN, permissions=["clipboard-read", "clipboard-write"], reduced_motion="reduce"
        )
        context.set_default_timeout(90_000)
        yield context.new_page()


@pytest.fixture(scope="module")
def serve(tab):
    """Always at one address."""
    return partial(served, port=free_port())


@pytest.fixture(scope="module")
def dashboard(tab, tmp_path_factory):
    """The address of a dashboard that shows the recorded runs."""
    with served(tmp_path_factory.mktemp("recorded") / "new.duckdb") as address:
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
        page.goto("about:blank")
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

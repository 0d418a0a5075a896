import pytest

from benchmarks.browser import chromium, find_chromium, settle


@pytest.fixture(scope="module")
def browser():
    if not find_chromium():
        pytest.skip("no Chromium on PATH or in MLGCP_CHROMIUM")
    with chromium() as browser:
        yield browser


@pytest.fixture
def visit(browser):
    """Opens an address in a fresh browser profile. A script error or a dialog fails the test."""
    contexts, surprises = [], []

    def visit(address, wait=settle):
        context = browser.new_context(
            viewport={"width": 1366, "height": 900}, permissions=["clipboard-read", "clipboard-write"]
        )
        contexts.append(context)
        context.set_default_timeout(90_000)
        page = context.new_page()
        page.requests = []
        page.on("request", lambda request: page.requests.append(request.url))
        page.on("pageerror", surprises.append)
        page.on("dialog", surprises.append)
        page.goto(address)
        wait(page)
        return page

    yield visit
    for context in contexts:
        context.close()
    assert not surprises

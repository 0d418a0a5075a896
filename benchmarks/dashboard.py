"""Measures the time from a click on a filter until the page is drawn again, in Chromium."""

import tempfile
import time
from pathlib import Path
from statistics import median

from playwright.sync_api import Page

from benchmarks.browser import chromium, find_chromium, served, settle
from benchmarks.synthetic import fill_with_invented_runs
from mlgcp.dashboard.data.catalog import load_catalog


def measure(_: Path | None) -> None:
    if not find_chromium():
        print("Left out: no Chromium was found.")
        return
    for size in (10_000, 100_000):
        with tempfile.TemporaryDirectory() as folder:
            database = Path(folder, "invented.duckdb")
            _, count = fill_with_invented_runs(database, size)
            _time_pages(database, count)


def _time_pages(database: Path, count: int) -> None:
    with served(database) as address, chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 900})
        digest = load_catalog(database).runs.instance.iloc[0]
        charts = [f"compare?chart={chart}" for chart in ("profile", "time", "pair", "root", "size")]
        for name in ("", "tables", *charts, "instance", f"instance?instance={digest}", "experiments", "methods"):
            page.goto(address + name)
            settle(page)
            times = [_toggle(page) for _ in range(6)]
            print(f"{count:,} runs, /{name[:24]}: median {median(times):.2f} s, at most {max(times):.2f} s", flush=True)


def _toggle(page: Page) -> float:
    """Switches between half the runs and all of them, and returns the seconds until the page is drawn."""
    before = page.locator("[data-copy]").get_attribute("data-copy")
    start = time.perf_counter()
    page.get_by_test_id("stSidebar").get_by_text("20", exact=True).click()
    page.wait_for_function("before => document.querySelector('[data-copy]')?.dataset.copy != before", arg=before)
    settle(page)
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return time.perf_counter() - start

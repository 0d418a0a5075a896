"""Measures in Chromium how long the dashboard takes to start, and to draw a page again after a click on a filter."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from subprocess import DEVNULL

from playwright.sync_api import Browser, Page

from benchmarks.browser import chromium, find_chromium, free_port, served, settle, wait_until_listening
from benchmarks.synthetic import fill_with_invented_runs
from mlgcp.analysis.runs.catalog import load_catalog

_START_ROUNDS = 5
_ONE_CHART = """
import plotly.graph_objects as go
import streamlit as st

st.plotly_chart(go.Figure(go.Bar(y=[1, 2, 3])))
"""


def measure(_: Path | None) -> None:
    if not find_chromium():
        print("Left out: no Chromium was found.")
        return
    _time_the_start()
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
            print(f"{count:,} runs, /{name[:24]}: median {median(times):.2f} s, at most {max(times):.2f} s")


def _toggle(page: Page) -> float:
    """Switches between half the runs and all of them, and returns the seconds until the page is drawn."""
    before = page.locator("[data-link]").get_attribute("data-link")
    start = time.perf_counter()
    page.get_by_test_id("stSidebar").get_by_text("20", exact=True).click()
    page.wait_for_function("before => document.querySelector('[data-link]')?.dataset.link != before", arg=before)
    settle(page)
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return time.perf_counter() - start


def _time_the_start() -> None:
    """Times a new database's first chart, in turns with the floor: a Streamlit app that has one chart."""
    rounds = []
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        app = Path(folder, "one_chart.py")
        app.write_text(_ONE_CHART)
        for number in range(_START_ROUNDS):
            port = free_port()
            options = [f"--server.port={port}", "--server.address=127.0.0.1", "--server.headless=true"]
            options += ["--browser.gatherUsageStats=false", "--server.fileWatcherType=none"]
            floor = _seconds_to_a_chart(browser, ["streamlit", "run", str(app), *options], port)
            port = free_port()
            database = str(Path(folder, f"new-{number}.duckdb"))
            ours = _seconds_to_a_chart(browser, ["mlgcp", "dashboard", "--db", database, "--port", str(port)], port)
            rounds.append((ours, floor))
    ours, floor = map(median, zip(*rounds, strict=True))
    print(f"From the command to the first chart: {ours:.1f} s, {ours / floor:.2f}× the floor of {floor:.1f} s")


def _seconds_to_a_chart(browser: Browser, command: list[str], port: int) -> float:
    """Starts a server, and opens it with an empty browser cache as soon as it listens."""
    page = browser.new_page(viewport={"width": 1366, "height": 900})
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, "-m", *command], stdout=DEVNULL, stderr=DEVNULL) as server:
        try:
            wait_until_listening(server, port)
            page.goto(f"http://127.0.0.1:{port}/")
            page.wait_for_selector(".barlayer .point")
            return time.perf_counter() - start
        finally:
            page.close()
            server.kill()

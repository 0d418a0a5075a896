"""Runs a real dashboard in a real Chromium, for the benchmark and the tests."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def find_chromium() -> str | None:
    names = [os.environ.get("MLGCP_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome"]
    for name in names:
        if path := shutil.which(name):
            return path
    return None


@contextmanager
def chromium(*options: str) -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=[*_QUIET, *options])


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def served(database: Path, *options: str) -> Iterator[str]:
    """Starts `mlgcp dashboard` on a free port of loopback, and yields its address."""
    port = free_port()
    command = [sys.executable, "-m", "mlgcp", "dashboard", "--db", str(database), "--port", str(port), *options]
    with subprocess.Popen(command) as server:
        try:
            wait_until_listening(server, port)
            yield f"http://127.0.0.1:{port}/"
        finally:
            server.kill()


def wait_until_listening(server: "subprocess.Popen[bytes]", port: int) -> None:
    """Waits for up to a minute, or until the server has ended."""
    for _ in range(3000):
        with socket.socket() as probe:
            if server.poll() is not None or probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.02)


def settle(page: Page) -> None:
    """Waits until the page is drawn."""
    page.wait_for_selector(".mlgcp-page, .mlgcp-error, [data-testid=stException]")
    page.wait_for_function("""() => document.querySelector('[data-test-script-state=notRunning]')
        && !document.querySelector('[data-stale=true], [data-testid=stSkeleton]')
        && [...document.querySelectorAll('[data-testid=stPlotlyChart]')]
            .every(c => !c.offsetParent || c.querySelector('.main-svg'))""")

"""Starts Streamlit with settings that suit a research tool."""

import ipaddress
import logging
import os
import socket
import threading
from pathlib import Path

from mlgcp.db.bundle import MAX_BYTES
from mlgcp.db.connection import verify, writing
from mlgcp.experiments.recorded import fill_if_empty
from mlgcp.graphs.errors import InputError


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def is_writable(host: str, read_only: bool) -> bool:
    """Whether visitors may change anything. A dashboard that others can reach is always read-only."""
    return is_loopback(host) and not read_only


def _streamlit_options(host: str, port: int, read_only: bool) -> list[str]:
    settings = {
        "server.address": host,
        "server.port": port,
        "server.headless": "true",
        "server.showEmailPrompt": "false",
        "server.fileWatcherType": "none",
        "server.enableAgentApi": "false",
        "server.maxUploadSize": 1 if read_only else MAX_BYTES // 2**20,
        "browser.gatherUsageStats": "false",
        "client.showErrorDetails": "none",
        "client.showErrorLinks": "false",
        "client.toolbarMode": "viewer",
        "logger.hideWelcomeMessage": "true",
        "logger.level": "warning",
        "runner.magicEnabled": "false",
        "runner.postScriptGC": "false",
        "theme.light.primaryColor": "#0072B2",
        "theme.dark.primaryColor": "#3D9BD5",
    }
    flags = [f"--{name}={value}" for name, value in settings.items()]
    if not read_only:  # Any other name may be a web page's own, pointed at this machine. A proxy passes on any.
        flags += [f"--server.allowedHosts={name}" for name in dict.fromkeys(["localhost", "127.0.0.1", "::1", host])]
    return flags


def serve(database: Path, host: str, port: int, read_only: bool, owner: str = "") -> None:
    """Runs the server in this process until it is stopped."""
    read_only = not is_writable(host, read_only)
    _check_address(host, port)
    verify(database)
    may_fill = not read_only or not database.exists()
    if not database.exists():
        with writing(database):
            pass  # This makes the file now, so that a path that cannot be written is refused at once.
    filling = threading.Thread(target=_fill, args=[database, may_fill])
    filling.start()
    mode = "read-only" if read_only else "writable"
    address = f"[{host}]" if ":" in host else host
    logging.getLogger("mlgcp").info("The dashboard is at http://%s:%d (%s). Ctrl-C stops it.", address, port, mode)

    # Streamlit is imported only now, while DuckDB fills a new database on another core.
    from streamlit.web.cli import main as streamlit

    from mlgcp.dashboard.ui import preload

    preload.start(database.resolve(), after=filling)
    app = Path(__file__).with_name("app.py")
    options = _streamlit_options(host, port, read_only)
    streamlit(["run", str(app), *options, "--", str(database.resolve()), mode, owner], prog_name="streamlit")


def _fill(database: Path, may_fill: bool) -> None:
    try:
        if may_fill:
            fill_if_empty(database)
    except InputError as error:
        logging.getLogger("mlgcp").warning("The recorded runs were not loaded: %s", error)


def _check_address(host: str, port: int) -> None:
    """Raises InputError unless a server can listen at this address."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such host"
        raise InputError(f"cannot listen on {host}, port {port}: {cause}; choose another --port or --host") from None

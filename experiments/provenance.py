"""What made a run: the machine and the software."""

import hashlib
import json
import os
import platform
import re
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from mlgcp.solvers.engines import NATIVE, load_engine

_PACKAGES = ("mlgcp", "numpy", "numba", "docplex", "cplex", "pyscipopt")


@cache
def machine() -> dict[str, Any]:
    """The host's name goes into the id only, so that a shared bundle does not reveal it."""
    cpu = platform.processor() or platform.machine()
    with suppress(OSError):
        if model := re.search(r"model name\s*:\s*(.+)", Path("/proc/cpuinfo").read_text()):
            cpu = model[1].strip()
    cores = os.cpu_count() or 1
    return {
        "machine": hashlib.sha256(f"{platform.node()} {cpu} {cores}".encode()).hexdigest()[:8],
        "cpu": cpu,
        "cores": cores,
        "system": f"{platform.system()} {platform.machine()}",
        "versions": json.dumps(versions()),
    }


def versions() -> dict[str, str]:
    found = {"python": platform.python_version()}
    for package in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            found[package] = metadata.version(package)
    return found


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def engine_release(name: str) -> tuple[str, str]:
    """An engine's version and edition. A method that needs no engine has only its own version."""
    return ("", "") if name == NATIVE else (load_engine(name).version(), load_engine(name).edition())

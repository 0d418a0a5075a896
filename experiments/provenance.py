"""What made a run: the machine and the software."""

import json
import os
import platform
import re
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from mlgcp.experiments.machine_id import machine_id
from mlgcp.solvers.engines import NATIVE, load_engine

_PACKAGES = ("mlgcp", "numpy", "numba", "docplex", "cplex", "pyscipopt")


@cache
def machine() -> dict[str, Any]:
    """Returns the columns of a run that describe this machine."""
    cpu = _cpu_name()
    cores = os.cpu_count() or 1
    return {
        "machine": machine_id(cpu, cores),
        "cpu": cpu,
        "cores": cores,
        "system": f"{platform.system()} {platform.machine()}",
        "versions": json.dumps(versions()),
    }


def _cpu_name() -> str:
    with suppress(OSError):
        model = re.search(r"model name\s*:\s*(.+)", Path("/proc/cpuinfo").read_text())
        if model:
            return model[1].strip()
    return platform.processor() or platform.machine()


def versions() -> dict[str, str]:
    """Returns the versions of Python and of the installed packages that can affect a run."""
    found = {"python": platform.python_version()}
    for package in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            found[package] = metadata.version(package)
    return found


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@cache
def engine_release(name: str) -> tuple[str, str]:
    """Returns an engine's version and edition. Both are empty for a method that needs no engine."""
    if name == NATIVE:
        return "", ""
    engine = load_engine(name)
    return engine.version(), engine.edition()

"""What would bring CPLEX to a Python that lacks it."""

import platform
import sys

from mlgcp.places import is_in_clone

NEWEST_PYTHON = (3, 14)
"""The newest Python for which IBM has a package. `pyproject.toml`, `requirements.txt` and the Makefile say so too."""

_PROCESSORS = {"linux": ("x86_64", "aarch64", "ppc64le"), "darwin": ("arm64",), "win32": ("AMD64",)}
"""By system, the processors for which IBM has a package."""


def what_brings_cplex() -> str:
    """Returns the advice as a clause."""
    return advice_for(sys.version_info[:2], sys.platform, platform.machine())


def advice_for(python: tuple[int, int], system: str, processor: str) -> str:
    if processor not in _PROCESSORS.get(system, ()):
        return "CPLEX needs Linux, Windows on x86-64 or a Mac with Apple silicon, and has no package for this machine"
    if python > NEWEST_PYTHON:
        newest = ".".join(map(str, NEWEST_PYTHON))
        how = "delete .venv and run make again with" if is_in_clone() else "install mlgcp under"
        return f"to get CPLEX, {how} Python 3.11 to {newest}"
    pip = ".venv/bin/pip" if is_in_clone() else "pip"
    return f"`{pip} install cplex` adds CPLEX"

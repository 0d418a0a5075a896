"""Whether a run used several threads, which would flatter it beside the methods that get one."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from mlgcp.text import counted

_CPU_PER_SECOND = 1.25
_CPU_SLACK = 0.02
"""Seconds. The system counts some CPU time in coarse ticks."""


def used_several_threads(cpu_seconds: Any, seconds: Any) -> Any:
    """Takes numbers or columns of them."""
    return cpu_seconds > _CPU_PER_SECOND * seconds + _CPU_SLACK


def warn_of_threads(runs: Iterable[Mapping[str, Any]]) -> None:
    """Logs a warning for each method that used several threads in any of these runs."""
    by_method = defaultdict(list)
    for run in runs:
        if used_several_threads(run.get("cpu_seconds") or 0, run["seconds"]):
            by_method[run["method"]].append(run)
    for method, own in by_method.items():
        text = threads_text(method, [run["cpu_seconds"] for run in own], [run["seconds"] for run in own])
        logging.getLogger("mlgcp").warning("%s", text)


def threads_text(method: str, cpu_seconds: Sequence[float], seconds: Sequence[float]) -> str:
    """Returns the warning about a method, given the times of its runs that used several threads."""
    return (
        f"{method} used several threads in {counted(len(seconds), 'run')}: its CPU time was "
        f"{sum(cpu_seconds) / sum(seconds):.1f}× its time. The other methods get one thread, so the comparison "
        "favours it."
    )

"""How far a suite has come, and how long it has left."""

from collections.abc import Iterable
from typing import Any

from mlgcp.dashboard.content.blocks import Block, Links, Progress
from mlgcp.db.schema import now
from mlgcp.experiments.forecast import duration_text
from mlgcp.experiments.runner import HEARTBEAT_SECONDS

SILENT_SECONDS = 4 * HEARTBEAT_SECONDS
"""A runner that has written nothing for this long is taken to have been killed."""


def running_suites(launches: Iterable[Any]) -> list[Block]:
    """Returns a bar and a link for each of these starts of a suite, which are running now."""
    blocks: list[Block] = []
    for launch in launches:
        link = {f"Open the suite {launch.suite} →": {"page": "overview", "suite": launch.suite, "until": None}}
        blocks += [Progress(_progress_text(launch), launch.done, launch.total), Links(link)]
    return blocks


def launch_progress(launch: Any) -> Progress:
    """Returns the bar of one start of a suite, whether it is still running or not."""
    text = f"{_progress_text(launch)} Started {launch.started_at:%Y-%m-%d %H:%M} UTC."
    return Progress(text, launch.done, launch.total)


def is_running(launch: Any) -> bool:
    silence = (now() - launch.seen_at).total_seconds()
    return launch.state == "running" and silence < SILENT_SECONDS


def _progress_text(launch: Any) -> str:
    states = {"running": "stopped responding", "interrupted": "was interrupted"}
    state = "is running" if is_running(launch) else states.get(launch.state, "finished")
    failed = f", {launch.failed:,} failed" if launch.failed else ""
    text = f"Suite {launch.suite} {state}: {launch.done:,} of {launch.total:,} runs{failed}."
    if is_running(launch) and launch.done:
        elapsed = (launch.seen_at - launch.started_at).total_seconds()
        left = elapsed / launch.done * (launch.total - launch.done)
        text += f" At the pace so far, it has {duration_text(left)} left."
    return text

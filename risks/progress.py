"""How a question's search reports its progress, and how it stops early."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from mlgcp.solvers.results.result import Clock, TimeUpError
from mlgcp.solvers.solve import check_time_limit

INTERRUPTED = "Incomplete: the search was interrupted."

OnStatus = Callable[[str], None]
"""A function that is told, often, how far the search has come."""


def silent(_: str) -> None:
    """Shows no progress."""


def start_clock(time_limit: float | None) -> Clock:
    check_time_limit(time_limit)
    return Clock(time_limit)


@contextmanager
def until_stopped(why_incomplete: list[str]) -> Iterator[None]:
    """Ends its body quietly at the time limit or on Ctrl-C, and appends a note that says which it was."""
    try:
        yield
    except TimeUpError:
        why_incomplete.append("Incomplete: the search reached its time limit.")
    except KeyboardInterrupt:
        why_incomplete.append(INTERRUPTED)

"""How a question's search reports its progress, and how it stops early."""

from collections.abc import Callable, Sequence
from typing import Any, Self

from mlgcp.solvers.results.result import Clock, TimeUpError
from mlgcp.solvers.solve import check_time_limit

OnStatus = Callable[[str], None]
"""A function that is told, often, how far the search has come."""


def silent(_: str) -> None:
    """Shows no progress."""


def start_clock(time_limit: float | None) -> Clock:
    check_time_limit(time_limit)
    return Clock(time_limit)


class Stopping:
    """Ends the body of its `with` quietly at the time limit or on Ctrl-C, and remembers which it was."""

    def __init__(self) -> None:
        self.why_incomplete: list[str] = []
        self.was_interrupted = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> bool:
        self.was_interrupted = isinstance(error, KeyboardInterrupt)
        if self.was_interrupted:
            self.why_incomplete.append("Incomplete: the search was interrupted.")
        elif isinstance(error, TimeUpError):
            self.why_incomplete.append("Incomplete: the search reached its time limit.")
        return isinstance(error, KeyboardInterrupt | TimeUpError)

    def answer_fields(self, remarks: Sequence[str]) -> dict[str, Any]:
        """Returns the fields that every `Answer` has."""
        notes = (*remarks, *self.why_incomplete)
        return {"complete": not self.why_incomplete, "notes": notes, "was_interrupted": self.was_interrupted}

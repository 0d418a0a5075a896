"""A reader's note that the file may mean something else than what was read."""

from typing import Self


class Doubt(str):
    """A note that every answer about the graph must repeat. Its text is the cause.

    Like any other note, that text says what the reader did, as in "took line 1 as an edge".
    """

    remedy: str
    """A sentence that says what to type for the other reading. It is empty if the cause says what to do."""
    option: str
    """The option that gives the other reading, so that a page can name its own control instead."""

    def __new__(cls, cause: str, remedy: str = "", option: str = "") -> Self:
        doubt = super().__new__(cls, cause)
        doubt.remedy = remedy
        doubt.option = option
        return doubt

    @property
    def warning(self) -> str:
        """The cause as a sentence."""
        return f"The file may have been misread: mlgcp {self}."

    @property
    def with_remedy(self) -> str:
        return f"{self.warning} {self.remedy}".strip()

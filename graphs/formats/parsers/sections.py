"""A part of a file that its parser does not understand is refused if it could hold edges, or else reported."""

from dataclasses import dataclass, field

from mlgcp.graphs.errors import InputError
from mlgcp.text import listing


@dataclass
class PassedOver:
    """The parts of one file that were not used. Every parser hands them in here, so that none is lost in silence."""

    names: dict[str, None] = field(default_factory=dict)

    def add(self, name: str, line: int | None = None, could_hold_edges: bool = False) -> None:
        """Remembers the part for a note, or refuses the file if edges might be lost with it."""
        if could_hold_edges:
            place = f"line {line}: " if line else ""
            raise InputError(
                f"{place}{name} is not understood, and could hold edges; "
                "write them like the format's other edges, or delete that part"
            )
        self.names[name] = None

    def notes(self) -> list[str]:
        """Returns one note that names the parts, or no note if there are none."""
        return [f"set aside {listing(self.names)}"] if self.names else []


def section_name(heading: str) -> str:
    """Returns what a message calls the lines under this heading, which is empty above the first one."""
    return f"the section {heading[:40]}" if heading else "the text above the first section"

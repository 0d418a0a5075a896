"""Tells which part of a container has the edges: a workbook's sheet, a zip's file, or a list in JSON."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from mlgcp.graphs.errors import InputError, OptionError
from mlgcp.graphs.formats import vocabulary
from mlgcp.text import listing

COLUMNS_OPTION = "--columns SOURCE,TARGET,LABEL"
HEADER_WITHIN = 30
"""A header may stand below so many lines of titles."""
SAMPLE_ROWS = 500

_MOST_PARTS_SHOWN = 8
_LONGEST_CELL = 30


class Part(NamedTuple):
    title: str
    """What a message calls the part, such as `the sheet Lines`."""
    rows: Sequence[Sequence[str]]
    """The first rows, with the one that names the columns."""

    def has_edges(self, wanted: Sequence[str]) -> bool:
        """Whether the part has the names that the user gave, or else a source and a target under known names."""
        heads = self.rows[:HEADER_WITHIN]
        if names_among(wanted):
            return any(has_names(row, wanted) for row in heads)
        return any(self._names_ends(position) for position in range(len(heads)))

    def _names_ends(self, position: int) -> bool:
        """Whether this row names two ends. Under names such as `u` and `v`, some vertex must stand in both columns."""
        header = self.rows[position]
        ends = vocabulary.find_ends(header)
        if ends is None:
            return False
        if not vocabulary.could_be_numbers(header, ends):
            return True
        source, target = ends
        below = [row for row in self.rows[position + 1 :] if len(row) > max(ends)]
        return not {row[source] for row in below}.isdisjoint(row[target] for row in below)

    @property
    def glimpse(self) -> str:
        """The part's title and its first two rows, as a line of a message."""
        return f"{self.title}: {' / '.join(map(row_text, self.rows[:2]))}"


def joined_names(name: str) -> list[str]:
    """Returns the columns in a name such as `Duct 1+Duct 2`."""
    return [part.strip() for part in name.split("+")]


def names_among(wanted: Sequence[str]) -> set[str]:
    """Returns the names that the user gave with --columns, in lower case. Positions are left out."""
    return {name.casefold() for name in wanted if not all(map(str.isdecimal, joined_names(name)))}


def has_names(header: Iterable[str], wanted: Sequence[str]) -> bool:
    known = {name.strip().casefold() for name in header}
    return all(name in known or names_among(joined_names(name)) <= known for name in names_among(wanted))


def row_text(cells: Iterable[object]) -> str:
    """Returns a row as a message shows it, with its long cells and its end cut off."""
    texts = (" ".join(str(cell).split()) for cell in cells)
    return listing(text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}…" for text in texts)


class NoChoiceError(OptionError):
    """No one part has the edges, and the names of their columns would tell. It shows what was found."""

    def __init__(self, cause: str, parts: Sequence[Part], remedy: str) -> None:
        self.found = _glimpses(parts)
        advice = f". Name the edges' columns with {COLUMNS_OPTION}{remedy}."
        super().__init__(cause, "\n  ".join([advice, *self.found]))


def no_choice(cause: str, parts: Sequence[Part], remedy: str = "") -> InputError:
    """Returns the refusal of a container in which no one part has the edges.

    --columns names three columns, so it is advised only if some part has that many.
    """
    if any(len(row) >= 3 for part in parts for row in part.rows):
        return NoChoiceError(cause, parts, remedy)
    message = f"{cause}. Give each edge a source, a target and a label{remedy}."
    return InputError("\n  ".join([message, *_glimpses(parts)]))


def _glimpses(parts: Sequence[Part]) -> list[str]:
    lines = [part.glimpse for part in parts[:_MOST_PARTS_SHOWN]]
    if others := parts[_MOST_PARTS_SHOWN:]:
        lines.append(f"and {listing(part.title for part in others)}")
    return lines

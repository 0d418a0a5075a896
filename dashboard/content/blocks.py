"""What a page is made of. The dashboard and the HTML report show the same blocks. All text in them is plain."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal

from mlgcp.graphs.costs import cost_text

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

Changes = Mapping[str, Any]
"""Fields of the view that a click sets."""


def significant(value: float) -> str:
    """Three digits or the whole number, with no exponent."""
    magnitude = int(f"{value:.2e}".partition("e")[2])
    return f"{value:,.{max(0, 2 - magnitude) if value else 0}f}"


def plain_number(value: Any) -> str:
    """Returns a float to ten digits. An integer or an exact cost keeps all of its digits."""
    if isinstance(value, Fraction):
        return f"{Decimal(cost_text(value)):,f}"
    if isinstance(value, int):
        return f"{value:,d}"
    return f"{value:,.10g}" if isinstance(value, float) else str(value)


def one_decimal(value: float) -> str:
    return f"{value:,.1f}"


@dataclass(frozen=True)
class Column:
    title: str
    show: Callable[[Any], str] | None = None
    """Formats a number; None for a column of text."""
    help: str = ""
    group: str = ""
    colour: str = ""
    key: str = ""
    """Its name in CSV, where programs rely on one that is not the title."""

    @classmethod
    def of(cls, term: str, show: Callable[[Any], str] | None = plain_number, **others: str) -> "Column":
        from mlgcp.dashboard.content.glossary import (
            TERMS,  # It brings in pandas, which a table at the terminal does without.
        )

        return cls(TERMS[term].title, show, TERMS[term].definition, **others)

    def text(self, value: Any, as_printed: bool = False) -> str:
        if is_missing(value):
            return "–"
        return self.show(value) if self.show and not as_printed and not isinstance(value, str) else plain_number(value)


def is_missing(value: Any) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


@dataclass(frozen=True)
class Row:
    cells: Sequence[Any]
    link: Changes | None = None
    best: frozenset[int] = frozenset()
    """Positions of the cells to mark."""
    timed_out: frozenset[int] = frozenset()
    """Positions of the cells that have time-outs behind them."""
    is_aside: bool = False
    """A published figure, shown under ours."""
    help: str = ""
    colour: str = ""
    marks: Mapping[int, str] = field(default_factory=dict)
    """By position, what follows a cell's text: a sign that the table's note explains, or a few words."""


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    note: str = ""
    whole: Callable[[], "Table"] | None = None
    """For downloads, if `rows` are only some."""
    question: str = ""
    """What the table answers. The page says that elsewhere, so only a download states it."""


def listed(title: str, columns: Sequence[str], rows: Sequence[Sequence[Any]], note: str = "") -> Table:
    """From plain rows. A column of numbers is aligned as such."""
    numeric = [all(isinstance(row[i], int | float | Fraction | None) for row in rows) for i in range(len(columns))]
    titled = [
        Column(name, plain_number if is_numeric else None) for name, is_numeric in zip(columns, numeric, strict=True)
    ]
    return Table(title, titled, list(map(Row, rows)), note)


@dataclass(frozen=True)
class Tile:
    lines: Sequence[str]
    colour: str
    link: Changes


@dataclass(frozen=True)
class Tiles:
    """A small map with a title for each row and column."""

    title: str
    columns: Sequence[str]
    rows: Mapping[str, Sequence[Tile | None]]


@dataclass(frozen=True)
class Chart:
    """A point whose first `customdata` entry is an instance's hash leads to that instance, or its group."""

    title: str
    figure: "Figure"
    note: str = ""
    on_click: str = ""
    """What a click does, for the user; empty if nothing. The report, where a click does nothing, leaves it out."""
    leads_to: Literal["instance", "group"] = "instance"
    narrow: Sequence[Tiles] = ()
    """What takes its place on a narrow screen."""


@dataclass(frozen=True)
class Text:
    text: str
    style: Literal["heading", "lead", "body", "small", "info", "warning", "error"] = "body"
    action: tuple[str, Changes] | None = None


@dataclass(frozen=True)
class Mathematics:
    rows: str
    """The rows of a LaTeX `aligned` environment."""


@dataclass(frozen=True)
class Choice:
    """A chart option: a field of the view."""

    name: str
    title: str
    options: Mapping[str, str]
    value: str
    as_tabs: bool = False


@dataclass(frozen=True)
class Command:
    """To be copied into a terminal."""

    why: str
    text: str
    public_text: str
    """Without this machine's paths, for visitors and reports."""


@dataclass(frozen=True)
class Links:
    links: Mapping[str, Changes]


@dataclass(frozen=True)
class Progress:
    text: str
    done: int
    total: int


@dataclass(frozen=True)
class Beside:
    blocks: Sequence["Block"]


Block = Table | Chart | Text | Mathematics | Choice | Command | Links | Progress | Beside


def flattened(blocks: Sequence[Block]) -> list[Block]:
    return [inner for block in blocks for inner in (flattened(block.blocks) if isinstance(block, Beside) else [block])]

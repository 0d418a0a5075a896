"""A page is a list of blocks, which the dashboard and the HTML report both show. Their text is never markup."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from mlgcp.graphs.costs import cost_text

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

    from mlgcp.dashboard.figures.style import Plot

Changes = Mapping[str, Any]
"""The fields of the view that a click sets, with their new values."""
MOST_ROWS = 500
"""A page shows at most this many rows of a table, and says so. A download has them all."""


def significant(value: float) -> str:
    """Returns a number to three significant digits, or with all digits before the point. It has no exponent."""
    if not value:
        return f"{value:,.0f}"
    exponent = int(f"{value:.2e}".partition("e")[2])
    decimals = max(0, 2 - exponent)
    return f"{value:,.{decimals}f}"


def plain_number(value: Any) -> str:
    """Returns a float to ten digits. An integer or an exact cost keeps all of its digits."""
    if isinstance(value, Fraction):
        return f"{Decimal(cost_text(value)):,f}"
    if isinstance(value, int):
        return f"{value:,d}"
    return f"{value:,.10g}" if isinstance(value, float) else str(value)


def sentences(*parts: str) -> str:
    """Returns those of the sentences that are not empty, as one text."""
    return " ".join(part for part in parts if part)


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
    """The column's name in CSV, if programs rely on a name that is not the title."""
    group_key: str = ""
    """The same for its group."""

    def text(self, value: Any, as_printed: bool = False) -> str:
        """Returns a cell's text. With `as_printed`, a number keeps the digits that it was published with."""
        if is_missing(value):
            return "–"
        if self.show is None or as_printed or isinstance(value, str):
            return plain_number(value)
        return self.show(value)


def is_missing(value: Any) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


@dataclass(frozen=True)
class TableRow:
    cells: Sequence[Any]
    link: Changes | None = None
    best: frozenset[int] = frozenset()
    """The positions of the cells that are marked as the best."""
    timed_out: frozenset[int] = frozenset()
    """Positions of the cells that have timeouts behind them."""
    is_aside: bool = False
    """Whether the row holds published figures, which are shown under ours."""
    help: str = ""
    colour: str = ""
    marks: Mapping[int, str] = field(default_factory=dict)
    """By position, what follows a cell's text: a sign that the table's note explains, or a few words."""
    keys: Mapping[int, str] = field(default_factory=dict)
    """By position, what CSV has in place of a cell's text, if programs rely on a name that is not the title."""


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[TableRow]
    note: str = ""
    whole: Callable[[], "Table"] | None = None
    """Returns the table with all its rows, for a download. It is None if `rows` has them all."""
    conditions: str = ""
    """What the table answers, and from which runs. The page says that elsewhere, so only a download states it."""
    legend: Sequence[str] = ()
    """Sentences on how to read the table. A page says each once for all its tables, and a download repeats them."""
    is_list: bool = False
    """Whether a reader can sort and search its rows."""
    for_programs: Callable[["Table"], "Table"] | None = None
    """Turns this table into the one for a CSV file, if programs rely on other columns than a reader needs."""

    def in_full(self) -> "Table":
        """Returns the table for a download."""
        if self.whole is None:
            return self
        whole = self.whole()
        return replace(whole, conditions=whole.conditions or self.conditions)


def with_conditions_as_column(table: Table) -> Table:
    """Returns the table with a last column that states its conditions once, since CSV has no caption."""
    if not table.conditions:
        return table
    first, *others = table.rows or [TableRow([None] * len(table.columns))]
    rows = [replace(first, cells=[*first.cells, table.conditions])]
    rows += [replace(row, cells=[*row.cells, None]) for row in others]
    return replace(table, columns=[*table.columns, Column("Conditions")], rows=rows, conditions="")


def listed(title: str, columns: Sequence[str], rows: Sequence[Sequence[Any]], note: str = "") -> Table:
    """Returns a table of plain rows. A column that holds only numbers is formatted and aligned as numbers."""
    titled = []
    for position, name in enumerate(columns):
        is_numeric = all(isinstance(row[position], int | float | Fraction | None) for row in rows)
        titled.append(Column(name, plain_number if is_numeric else None))
    return Table(title, titled, [TableRow(cells) for cells in rows], note)


@dataclass(frozen=True)
class Tile:
    lines: Sequence[str]
    colour: str
    link: Changes


@dataclass(frozen=True)
class Tiles:
    """Tiles are a small grid of coloured links, with a title for each row and column."""

    title: str
    columns: Sequence[str]
    rows: Mapping[str, Sequence[Tile | None]]


@dataclass(frozen=True)
class Chart:
    """A chart is a figure with a title.

    A point whose first `customdata` entry is an instance's hash leads to that instance, or to its group.
    """

    title: str
    plot: "Plot"
    note: str = ""
    on_click: str = ""
    """What a click does, for the user. The report, where a click does nothing, leaves it out."""
    leads_to: Literal["instance", "group"] | None = None
    narrow: Sequence[Tiles] = ()
    """The tiles that take the chart's place on a narrow screen."""
    conditions: str = ""
    """As for a table, with any note that stands below several charts."""

    @property
    def caption(self) -> str:
        """What a saved figure has under its title."""
        return sentences(self.conditions, self.note)

    @property
    def figure(self) -> "Figure":
        return self.plot.as_figure()


@dataclass(frozen=True)
class Card:
    """A card sums up one method. It has a column of figures for each engine."""

    title: str
    colour: str
    about: str
    columns: Sequence[str]
    figures: Mapping[str, Sequence[str]]
    remark: str = ""


@dataclass(frozen=True)
class Cards:
    cards: Sequence[Card]
    note: str


@dataclass(frozen=True)
class Text:
    text: str
    style: Literal["heading", "lead", "body", "small", "info", "warning", "error"] = "body"
    action: tuple[str, Changes | str] | None = None
    """A link's text, and the changes that it makes to the view, or else the URL of a page elsewhere."""
    advice: str = ""
    """What to do about it. Only the dashboard shows this, since the reader of a report or a site has no controls."""


@dataclass(frozen=True)
class Mathematics:
    rows: str
    """The rows of a LaTeX `aligned` environment."""


@dataclass(frozen=True)
class Choice:
    """A choice is a control that sets the view's field `name` to one of the options."""

    name: str
    title: str
    options: Mapping[str, str]
    value: str
    as_tabs: bool = False


@dataclass(frozen=True)
class Command:
    """A command is a line for the user to copy into a terminal."""

    why: str
    text: str
    public_text: str
    """The command without this machine's paths, for visitors and reports."""


@dataclass(frozen=True)
class Download:
    """A download is a table that is too long to show, offered as a CSV file."""

    label: str
    file_name: str
    table: Table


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


@dataclass(frozen=True)
class Private:
    """A log or a method's code. Only a dashboard that is not read-only shows it."""

    title: str
    text: str
    language: str | None = None
    is_folded: bool = False


class OtherPair(NamedTuple):
    names: tuple[str, str]
    verdict: str
    caption: str
    """That of its chart, once that is saved."""
    tables: Sequence["Block"]


class EveryPair(NamedTuple):
    points: dict[str, Any]
    """What assets/pairs.js needs to draw any two series."""
    pairs: list[OtherPair]


@dataclass(frozen=True)
class Pair:
    """Two series head to head, which the reader of a page with no server behind it can exchange for others."""

    blocks: Sequence["Block"]
    verdict: Text
    chart: Chart
    """The verdict and the chart are among the blocks. Another pair's tables take the place of the other blocks."""
    options: Mapping[str, str]
    names: tuple[str, str]
    every_pair: Callable[[], EveryPair]


Block = (
    Table
    | Chart
    | Cards
    | Text
    | Mathematics
    | Choice
    | Command
    | Download
    | Links
    | Progress
    | Beside
    | Private
    | Pair
)


def side_by_side(blocks: Sequence[Block]) -> list[Block]:
    """Returns one or two blocks as one row of a page."""
    return [Beside(blocks)] if len(blocks) > 1 else list(blocks)


def with_conditions(blocks: Sequence[Block], conditions: str) -> list[Block]:
    """Returns the blocks, with these conditions for each chart and table that has none of its own."""
    stated = []
    for block in blocks:
        if isinstance(block, Beside | Pair):
            block = replace(block, blocks=with_conditions(block.blocks, conditions))
        elif isinstance(block, Chart | Table) and not block.conditions:
            block = replace(block, conditions=conditions)
        stated.append(block)
    return stated


def without(blocks: Sequence[Block], is_unwanted: Callable[[Block], bool]) -> list[Block]:
    """Returns the blocks without the unwanted ones. A block that stood beside one of those takes the whole row."""
    kept: list[Block] = []
    for block in blocks:
        if isinstance(block, Beside):
            kept += side_by_side(without(block.blocks, is_unwanted))
        elif not is_unwanted(block):
            kept.append(block)
    return kept


def public(blocks: Sequence[Block]) -> list[Block]:
    return without(blocks, lambda block: isinstance(block, Private))


def has_chart(blocks: Sequence[Block]) -> bool:
    return any(isinstance(block, Chart) for block in flattened(blocks))


def flattened(blocks: Sequence[Block]) -> list[Block]:
    """Returns the blocks, with each that holds others replaced by those."""
    flat = []
    for block in blocks:
        if isinstance(block, Beside | Pair):
            flat += flattened(block.blocks)
        else:
            flat.append(block)
    return flat

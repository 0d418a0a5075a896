"""Edge lists: which row is the header, which columns are meant, and the edges in them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from graphs.costs import cost_text
from graphs.errors import InputError, listing
from graphs.formats import headers
from graphs.formats.assembly import assemble
from graphs.graph import LabeledGraph

Row = tuple[int, list[str]]
"""A line's number and its cells."""

_ROLES = ("source", "target", "label", "cost")
_REMEDY = "--columns SOURCE,TARGET,LABEL"
_HEADER_WITHIN = 30


@dataclass(frozen=True)
class Table:
    rows: Callable[[], Iterator[Row]]
    notes: list[str]
    delimiter: str = ""
    """Empty for a spreadsheet."""
    layer_first: bool = False
    """Without a header, the columns are layer, source, target and perhaps an edge weight."""


@dataclass(frozen=True)
class Layout:
    header: list[str]
    """Empty if there is none."""
    width: int
    skipped: int
    """Rows above the first edge, the header included."""

    @property
    def titles(self) -> list[str]:
        return [name or f"column {i}" for i, name in enumerate(self.header or [""] * self.width, 1)]


def from_table(table: Table, name: str, columns: str | None = None, label: str | None = None) -> LabeledGraph:
    wanted = [cell.strip() for cell in next(csv.reader([columns], skipinitialspace=True))] if columns else []
    if wanted and (len(wanted) not in (3, 4) or not all(wanted)):
        raise InputError(f"--columns takes SOURCE,TARGET,LABEL and perhaps COST, not {columns!r}")
    layout = find_layout(table, wanted)
    return read_columns(table, name, layout, choose_columns(table, layout, wanted, label), is_confirmed=bool(wanted))


def read_columns(table: Table, name: str, layout: Layout, chosen: list[int], is_confirmed: bool = True) -> LabeledGraph:
    """`is_confirmed` says that the user chose the columns, and so has seen whether there is a header."""
    if len(set(chosen)) < len(chosen):
        raise InputError("source, target, label and cost must be different columns")
    lines, found = _cells_of(table, layout, chosen)
    titles = layout.titles
    notes = [
        *table.notes,
        "used " + ", ".join(f"{titles[i]} as {role}" for i, role in zip(chosen, _ROLES, strict=False)),
    ]
    if unused := [title for i, title in enumerate(titles) if i not in chosen]:
        notes.append(f"did not use {listing(unused)}")
    if above := layout.skipped - bool(layout.header):
        notes.append(f"set aside {above} title line{'s' * (above > 1)}")
    if not layout.header and _stands_alone(*found[:3]):
        if not is_confirmed:
            raise InputError(
                f"line {lines[0]}: none of its names comes again, so it may be a header or an edge. "
                "Give --columns its names if it is a header, or their positions, such as 1,2,3, if it is an edge"
            )
        notes.append(f"took line {lines[0]} as an edge; if it is a header, give --columns its names")
    sources, targets, labels = found[:3]
    costs = found[3] if len(found) > 3 else None
    return assemble(
        name, sources, targets, labels, costs, lambda i: f"line {lines[i]}", notes, decimal_comma=table.delimiter == ";"
    )


def find_layout(table: Table, wanted: list[str]) -> Layout:
    sample = [_trimmed(cells) for _, cells in islice(table.rows(), 500)]
    if not sample:
        raise InputError("the file has no edges")
    names = {name.casefold() for name in wanted if not name.isdecimal()}
    width = Counter(map(len, reversed(sample))).most_common(1)[0][0]
    for position, cells in enumerate(sample[:_HEADER_WITHIN]):
        below = {cell for later in sample[position + 1 :] if later != cells for cell in later}
        known = headers.is_header(cells) and (headers.names_a_label(cells) or below.isdisjoint(cells))
        # A title such as "Links from A to B" has known words too, but not the table's shape.
        if (known and (len(cells) == width or table.delimiter != " ")) or (
            names and names <= set(map(str.casefold, cells))
        ):
            return Layout(cells, len(cells), position + 1)

    skipped = 0
    while skipped < len(sample) - 1 and _is_title(sample[skipped], sample[skipped + 1 :], width, table.delimiter):
        skipped += 1
    first, rest = sample[skipped], sample[skipped + 1 :]
    if names or (len(rest) >= 3 and _only_row_without_digits(first, rest)):
        return Layout(first, len(first), skipped + 1)
    # Further columns may be filled only here and there, but a fourth cell among threes is more likely a slip.
    return Layout([], width if table.delimiter == " " or width == 3 else max(map(len, sample[skipped:])), skipped)


def choose_columns(table: Table, layout: Layout, wanted: list[str], label: str | None = None) -> list[int]:
    """The positions of source, target, label and, if there is one, cost."""
    header = layout.header
    if wanted:
        chosen = [_column(name, layout) for name in wanted]
    elif ends := headers.find_ends(header):
        others = ["" if i in ends else name for i, name in enumerate(header)]
        chosen = [*ends, _column(label, layout) if label else headers.find_label(others, _REMEDY)]
    elif layout.width < 3:
        raise InputError("an edge list needs three columns: source, target and label")
    elif header and len(header) == 3 and (label or headers.names_a_label(header)):
        position = _column(label, layout) if label else headers.find_label(header, _REMEDY)
        chosen = [*(i for i in range(3) if i != position), position]
    elif header:
        raise InputError(f"cannot tell the edges from the columns {listing(header)}; name them with {_REMEDY}")
    elif label:
        raise InputError(f"the file has no header in which to find {label!r}; give positions with {_REMEDY}")
    elif table.layer_first and layout.width <= 4:
        chosen = [1, 2, 0]
    elif layout.width == 3:
        chosen = [0, 1, 2]
    else:
        raise InputError(f"the file has {layout.width} columns and no header; give positions from 1 with {_REMEDY}")
    cost = headers.find_cost(header) if len(chosen) == 3 else None
    return chosen if cost is None or cost in chosen else [*chosen, cost]


def _column(name: str, layout: Layout) -> int:
    if not name.isdecimal():
        return headers.find_named("column", name, layout.header)
    if not 1 <= int(name) <= layout.width:
        raise InputError(f"there is no column {name}: positions run from 1 to {layout.width}")
    return int(name) - 1


def _cells_of(table: Table, layout: Layout, chosen: list[int]) -> tuple[list[int], list[list[str]]]:
    lines: list[int] = []
    found: list[list[str]] = [[] for _ in chosen]
    collectors = [(column.append, position) for column, position in zip(found, chosen, strict=True)]
    for line, cells in islice(table.rows(), layout.skipped, None):
        if len(cells) != layout.width:
            cells = _fitted(cells, line, table, layout)
        if cells != layout.header:  # Files that were joined repeat it.
            lines.append(line)
            for collect, position in collectors:
                collect(cells[position])
    if not lines:
        raise InputError("the file has a header but no edges")
    if gaps := [(column.index(""), role) for column, role in zip(found[:3], _ROLES, strict=False) if "" in column]:
        edge, role = min(gaps)
        raise InputError(f"line {lines[edge]}: the {role} is missing; fill it in, or delete the line")
    return lines, found


def _fitted(cells: list[str], line: int, table: Table, layout: Layout) -> list[str]:
    cells = _trimmed(cells)
    lacks_only_weight = table.layer_first and not layout.header and {len(cells), layout.width} == {3, 4}
    if len(cells) > layout.width and table.delimiter and not lacks_only_weight:
        raise InputError(
            f"line {line}: {len(cells)} cells where {layout.width} are expected; "
            "put quotes around a name or a number that holds the separator"
        )
    if len(cells) < layout.width and table.delimiter == " " and layout.width > 3 and not lacks_only_weight:
        raise InputError(f"line {line}: {len(cells)} cells where {layout.width} are expected; fill in the missing one")
    return (cells + [""] * layout.width)[: layout.width]


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: max((i + 1 for i, cell in enumerate(cells) if cell), default=0)]


def _is_title(cells: list[str], below: list[list[str]], width: int, delimiter: str) -> bool:
    filled = list(filter(None, cells))
    misshapen = len(filled) < 3 <= width or (delimiter == " " and len(cells) != width)
    return misshapen and not any(cell in row for row in below for cell in filled[:2])


def _only_row_without_digits(first: list[str], rest: list[list[str]]) -> bool:
    has_digit = re.compile(r"\d").search
    return not has_digit("".join(first)) and all(sum(bool(has_digit(cell)) for cell in row) >= 2 for row in rest)


def _stands_alone(sources: list[str], targets: list[str], labels: list[str]) -> bool:
    """Whether the first edge is on its own beside a graph of some size, as an unknown header would be."""
    if len(sources) < 4 or labels.count(labels[0]) > 1:
        return False
    return all(sources.count(end) + targets.count(end) == 1 for end in (sources[0], targets[0]))


def write_edge_list(graph: LabeledGraph, always_costs: bool = False) -> str:
    """As CSV with a header. Vertices without edges and labels without edges are lost."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    width = 3 if graph.has_unit_costs and not always_costs else 4
    costs = list(map(cost_text, graph.exact_costs()))
    writer.writerow(_ROLES[:width])
    for u, v, label in graph.edges.tolist():
        writer.writerow([graph.vertices[u], graph.vertices[v], graph.labels[label], costs[label]][:width])
    return text.getvalue()

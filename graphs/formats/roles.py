"""Which columns or attributes are the source, the target, the label and the cost, for every format.

What the user names is obeyed. A guess must fit the data, and where a second one fits as well, it is a question.
"""

import csv
import re
from itertools import islice
from typing import NamedTuple

import numpy as np

from mlgcp.graphs.errors import InputError, listing, unknown
from mlgcp.graphs.formats import vocabulary
from mlgcp.graphs.formats.records import Column, Options, Records
from mlgcp.graphs.formats.vocabulary import plain

_COLUMNS = "--columns SOURCE,TARGET,LABEL"
_MEASURE = re.compile(r"[+-]?\d*[.,]\d+([eE][+-]?\d+)?")
_NUMBER = re.compile(r"[+-]?\d*[.,]?\d+([eE][+-]?\d+)?")


class Roles(NamedTuple):
    source: int
    target: int
    label: int | None
    cost: int | None = None


def wanted_columns(options: Options) -> list[str]:
    wanted = (
        [cell.strip() for cell in next(csv.reader([options.columns], skipinitialspace=True))] if options.columns else []
    )
    if wanted and (len(wanted) not in (3, 4) or not all(wanted)):
        raise InputError(f"--columns takes SOURCE,TARGET,LABEL and perhaps COST, not {options.columns!r}")
    return wanted


def choose_roles(records: Records, options: Options) -> Roles:
    header, wanted = records.header, wanted_columns(options)
    if wanted and records.has_ends:
        raise InputError("--columns is for edge lists; name this file's label attribute with --label-attr")
    if wanted:
        roles = Roles(*(_named(records, name) for name in wanted))
        if not any(header) and _stands_alone(records, roles):
            records.notes.append(f"took {records.place(0)} as an edge; if it is a header, give --columns its names")
    elif ends := (0, 1) if records.has_ends else vocabulary.find_ends(header):
        others = [i for i in range(len(header)) if i not in ends]
        roles = Roles(
            *ends, _named(records, options.label_attr) if options.label_attr else _label(records, others, options)
        )
    elif any(header):
        roles = _beside_the_label(records, options)
    elif options.label_attr:
        raise InputError(
            f"the file has no header in which to find {options.label_attr!r}; give positions with {_COLUMNS}"
        )
    else:
        roles = _by_position(records, options)
    return roles if roles.cost is not None else roles._replace(cost=_cost(records, roles))


def _named(records: Records, name: str) -> int:
    """By position, or as typed, or failing that in any case."""
    names = ["", "", *records.header[2:]] if records.has_ends else records.header
    if name.isdecimal() and not records.has_ends:
        if not 1 <= int(name) <= len(names):
            raise InputError(f"there is no column {name}: positions run from 1 to {len(names)}")
        return int(name) - 1
    kind = "edge attribute" if records.has_ends else "column"
    for same in (str.strip, lambda text: text.strip().casefold()):
        found = [i for i, other in enumerate(names) if same(other) == same(name)]
        if len(found) > 1:
            raise InputError(f"more than one {kind} is named {name!r}; rename one")
        if found:
            return found[0]
    raise unknown(kind, name, filter(None, names))


def _label(records: Records, others: list[int], options: Options) -> int | None:
    """The usual names come first, then the rarer ones, and then any column that could hold labels."""
    header, remedy = records.header, "--label-attr" if records.has_ends else _COLUMNS
    if not len(records.column(0).codes):
        return None

    def named_like(role: re.Pattern[str]) -> list[int]:
        return [i for i in vocabulary.matching(role, header) if i in others and records.column(i).names]

    found = named_like(vocabulary.LABEL)
    if max((_filled(records.column(i)) for i in found), default=0) < 0.5 or all(
        _is_constant(records, i) for i in found
    ):
        found += named_like(vocabulary.RARER_LABEL)
    if not found:
        never = vocabulary.matching(vocabulary.NEVER_LABEL, header)
        found = [i for i in others if i not in never and _could_be_labels(records, i)]
    if len(found := _fitting(records, found)) > 1:
        raise InputError(f"the label could be any of {listing(header[i] for i in found)}; name it with {remedy}")
    if not found and not options.unlabelled:
        unfit = [header[i] if records.column(i).names else f"an empty {header[i]}" for i in others if header[i]]
        only = f", only {listing(unfit)}" if unfit else ""
        raise InputError(
            f"the edges have no label{only}; add one, name it with {remedy}, "
            "or give each edge its own with --unlabelled own"
        )
    return next(iter(found), None)


def _fitting(records: Records, found: list[int]) -> list[int]:
    """Each test sets aside the candidates that fail it, unless all do."""
    column, count = records.column, len(records.column(0).codes)
    fullest = max((_filled(column(i)) for i in found), default=0)
    groupings = {
        plain(records.header[i]) for i in found if _filled(column(i)) == 1 and 1 < len(column(i).values) < count
    }
    for fits in (
        lambda i: _filled(column(i)) >= fullest / 2,
        lambda i: not _is_constant(records, i),
        # A `label` that differs on every edge is a caption, if a risk group stands beside it.
        lambda i: plain(records.header[i]) != "label" or len(column(i).names) < count,
        # Beside a `label` that groups the edges, a colour is for drawing.
        lambda i: "colo" not in records.header[i].lower() or "label" not in groupings,
    ):
        found = list(filter(fits, found)) or found
    is_one_grouping = all(_determines(column(a), column(b)) for a in found for b in found)
    if is_one_grouping and count > len(column(found[0]).values if found else ()):
        return sorted(found, key=lambda i: plain(records.header[i]) != "label")[:1]
    return found


def _filled(column: Column) -> float:
    return 1 - float(column.where("").mean())


def _is_constant(records: Records, position: int) -> bool:
    return len(records.column(position).values) == 1 < len(records.column(position).codes)


def _determines(first: Column, second: Column) -> bool:
    return len(np.unique(first.codes * len(second.values) + second.codes)) == len(first.values)


def _all_match(pattern: re.Pattern[str], column: Column) -> bool:
    return all(pattern.fullmatch(str(name)) for name in islice(column.names, 2000))


def _is_measure(column: Column) -> bool:
    """Numbers, some with a fraction that is not 0."""
    fractions = (name for name in map(str, islice(column.names, 2000)) if _MEASURE.fullmatch(name))
    return _all_match(_NUMBER, column) and any(not re.search(r"[.,]0+$", name) for name in fractions)


def _could_be_labels(records: Records, position: int) -> bool:
    column = records.column(position)
    is_flag = {str(name).lower() for name in column.names[:9]} <= {"directed", "undirected", "mixed", "true", "false"}
    return _filled(column) >= 0.5 and not (is_flag or _is_constant(records, position) or _is_measure(column))


def _beside_the_label(records: Records, options: Options) -> Roles:
    """For a header that does not name the ends."""
    header = records.header
    if len(header) != 3 or not (
        options.label_attr
        or vocabulary.matching(vocabulary.LABEL, header)
        or vocabulary.matching(vocabulary.RARER_LABEL, header)
    ):
        raise InputError(f"cannot tell the edges from the columns {listing(header)}; name them with {_COLUMNS}")
    label = _named(records, options.label_attr) if options.label_attr else _label(records, [0, 1, 2], Options())
    source, target = (i for i in range(3) if i != label)
    return Roles(source, target, label)


def _by_position(records: Records, options: Options) -> Roles:
    """The format's usual order, if the data bear it out. The two ends of edges have many names in common."""
    width, usual, column = len(records.header), records.usual_order, records.column
    is_multiplex = usual[2] == 0
    if width < 3:
        if width == 2 and options.unlabelled:
            return Roles(0, 1, None)
        raise InputError("the edges have no label: add a third column, or give each its own with --unlabelled own")
    if is_multiplex and width in (4, 5) and _stays_in_its_layer(records):
        return Roles(0, 2, 1)
    if width > max(usual) + 1 + is_multiplex:
        raise InputError(f"the file has {width} columns and no header; give positions from 1 with {_COLUMNS}")

    def shared(a: int, b: int) -> float:
        first, second = set(column(a).values), set(column(b).values)
        return len(first & second) / len(first | second)

    roles, fit = Roles(*usual), shared(*usual[:2])
    for label in usual[:2] if len(column(0).codes) >= 3 else ():
        source, target = sorted(set(usual) - {label})
        is_numeric = _all_match(_NUMBER, column(label))
        has_room_for_weights = width == 4 and is_multiplex and fit > 0 and len(column(usual[1]).values) > 2
        if shared(source, target) < max(0.25, 2 * fit) or has_room_for_weights:
            continue
        if not is_numeric and not (shared(label, source) or shared(label, target)):
            roles = Roles(source, target, label)
        elif is_multiplex or (fit < 0.2 and len(column(label).values) < len(column(usual[2]).values)):
            raise InputError(
                f"columns {source + 1} and {target + 1} look like the ends of edges, where this format has them in "
                f"{usual[0] + 1} and {usual[1] + 1}, and column {label + 1} may hold weights; "
                f"give positions with {_COLUMNS}"
            )
    assert roles.label is not None
    is_all_ones = not is_multiplex and len(column(0).codes) > 2 and column(roles.label).values in (["1"], ["1.0"])
    if is_all_ones or _is_measure(column(roles.label)):
        if options.unlabelled:
            return roles._replace(label=None)
        raise InputError(
            f"the edges have no label: column {roles.label + 1} looks like weights. If it does hold labels, "
            f"say so with {_COLUMNS}; or give each edge its own with --unlabelled own"
        )
    if _stands_alone(records, roles):
        raise InputError(
            f"{records.place(0)}: none of its names comes again, so the first line may be a header or an edge. "
            "Give --columns its names if it is a header, or their positions, such as 1,2,3, if it is an edge"
        )
    return roles


def _stays_in_its_layer(records: Records) -> bool:
    """Whether the rows are node, layer, node, layer: each has one layer, or else couples a node with itself."""

    def same(a: int, b: int) -> np.ndarray:
        first, second = records.column(a), records.column(b)
        at = {value: i for i, value in enumerate(second.values)}
        return np.array([at.get(value, -1) for value in first.values])[first.codes] == second.codes

    one_layer = same(1, 3)
    return bool(one_layer.any() and (one_layer | same(0, 2)).all())


def _stands_alone(records: Records, roles: Roles) -> bool:
    """Whether the first edge is on its own beside a graph of some size, as an unknown header would be."""
    if roles.label is None:
        return False
    sources, targets, labels = map(records.column, (roles.source, roles.target, roles.label))
    if len(labels.codes) < 4 or (labels.codes == labels.codes[0]).sum() > 1:
        return False
    ends = (column.values[column.codes[0]] for column in (sources, targets))
    return all(sources.where(end).sum() + targets.where(end).sum() == 1 for end in ends)


def _cost(records: Records, roles: Roles) -> int | None:
    """A name like `cost_eur` may be an edge's own cost, so it counts only if each label has one value under it."""
    names = ["" if i in roles or (records.has_ends and i < 2) else name for i, name in enumerate(records.header)]
    found = vocabulary.matching(vocabulary.COST, names)
    for i in () if found else vocabulary.matching(vocabulary.SOME_COST, names):
        given = ~(column := records.column(i)).where("")
        if not any(re.search(r"\d", str(name)) for name in column.names[:50]) or "centre" in names[i].lower():
            continue
        if roles.label is None or _determines(records.column(roles.label).only(given), column.only(given)):
            found.append(i)
        else:
            records.notes.append(f"did not take {names[i]} for the labels' costs, since it varies within a label")
    if len(found) > 1:
        raise InputError(f"the cost could be any of {listing(names[i] for i in found)}; rename all but one")
    return next(iter(found), None)

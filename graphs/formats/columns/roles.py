"""Chooses which columns or attributes are the source, the target, the label and the cost, for every format.

What the user names is obeyed. A guess must fit the data, and where a second one fits as well, it is a question.
"""

import csv
import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from mlgcp.graphs.doubt import Doubt
from mlgcp.graphs.errors import InputError, OptionError, unknown
from mlgcp.graphs.formats import vocabulary
from mlgcp.graphs.formats.columns.label_guess import NUMBER, all_match, determines, guess_label, is_measure
from mlgcp.graphs.formats.parts import COLUMNS_OPTION, joined_names
from mlgcp.graphs.formats.records import Options, Records
from mlgcp.text import listing


class Roles(NamedTuple):
    source: int
    target: int
    label: int | None
    cost: int | None = None
    more_labels: tuple[int, ...] = ()
    """Further columns with labels of the same link."""
    more_costs: tuple[int, ...] = ()
    """The cost column of each of those, unless `cost` serves them all."""
    link_id: int | None = None
    """Records with the same ends and the same value in this column are one link."""

    @property
    def labels(self) -> tuple[int, ...]:
        return self.more_labels if self.label is None else (self.label, *self.more_labels)

    @property
    def costs(self) -> tuple[int, ...]:
        return () if self.cost is None else (self.cost, *self.more_costs)

    @property
    def by_name(self) -> dict[str, tuple[int, ...]]:
        """The columns of each role that has any."""
        link_ids = () if self.link_id is None else (self.link_id,)
        ends = {"source": (self.source,), "target": (self.target,)}
        roles = ends | {"label": self.labels, "cost": self.costs, "link id": link_ids}
        return {role: positions for role, positions in roles.items() if positions}

    @property
    def positions(self) -> list[int]:
        return [position for positions in self.by_name.values() for position in positions]

    def with_labels(self, positions: Sequence[int]) -> "Roles":
        return self._replace(label=positions[0], more_labels=tuple(positions[1:]))

    def with_costs(self, positions: Sequence[int]) -> "Roles":
        return self._replace(cost=positions[0], more_costs=tuple(positions[1:])) if positions else self


def unused_columns(records: Records, roles: Roles) -> list[int]:
    used = set(roles.positions)
    return [position for position in range(len(records.header)) if position not in used]


def wanted_columns(options: Options) -> list[str]:
    """Returns the names or positions that the user gave with --columns, or none."""
    if not options.columns:
        return []
    cells = next(csv.reader([options.columns], skipinitialspace=True))
    wanted = [cell.strip() for cell in cells]
    if wanted and (len(wanted) not in (3, 4) or not all(wanted)):
        raise OptionError(
            f"{options.columns!r} does not name three or four columns",
            "; --columns takes SOURCE,TARGET,LABEL and perhaps COST",
        )
    return wanted


def choose_roles(records: Records, options: Options) -> Roles:
    header = records.header
    wanted = wanted_columns(options)
    ends = (0, 1) if records.has_ends else vocabulary.find_ends(header)
    link_id = _named(records, options.link_id) if options.link_id else None
    if wanted:
        roles = _as_wanted(records, wanted)
        if not any(header) and _stands_alone(records, roles):
            cause = f"took {records.place(0)} as an edge; if it is a header, give --columns its names"
            records.notes.append(Doubt(cause))
    elif ends:
        _refuse_quantities_as_ends(records, ends)
        if options.label_attr:
            roles = Roles(*ends, None).with_labels(_each_of(records, options.label_attr, _named))
        else:
            others = [i for i in range(len(header)) if i not in (*ends, link_id)]
            roles = Roles(*ends, guess_label(records, others, options))
    elif any(header):
        roles = _beside_the_label(records, options)
    elif records.written_order and len(header) == 3 and (options.label_attr or "").casefold() == "label":
        roles = Roles(0, 1, 2)  # In JSON, the third item of a row without keys goes by this name.
    elif options.label_attr:
        raise InputError(
            f"the file has no header in which to find {options.label_attr!r}; give positions with {COLUMNS_OPTION}"
        )
    else:
        roles = _by_position(records, options)
    roles = roles._replace(link_id=link_id)
    return roles if roles.costs else roles.with_costs(_costs(records, roles))


def _as_wanted(records: Records, wanted: list[str]) -> Roles:
    source, target, label, *cost = wanted
    roles = Roles(_wanted_column(records, source), _wanted_column(records, target), None)
    roles = roles.with_labels(_each_of(records, label, _wanted_column))
    return roles.with_costs(_each_of(records, cost[0], _wanted_column)) if cost else roles


def _each_of(records: Records, name: str, find: Callable[[Records, str], int]) -> list[int]:
    """Returns the positions of the columns in a name such as `Duct 1+Duct 2`. One column may have such a name too."""
    parts = joined_names(name)
    is_one_name = name.strip().casefold() in (other.strip().casefold() for other in records.header)
    if is_one_name or not all(parts):
        parts = [name]
    return [find(records, part) for part in parts]


def _wanted_column(records: Records, name: str) -> int:
    """Returns the position of a column that --columns names. Unlike --label-attr, it can name a network's ends."""
    if not records.has_ends:
        return _named(records, name)
    if name.isdecimal() and 1 <= int(name) <= len(records.written_order):
        name = records.written_order[int(name) - 1]
    for end in (0, 1):
        if records.header[end].strip().casefold() == name.casefold():
            return end
    return _named(records, name)


def _refuse_quantities_as_ends(records: Records, ends: tuple[int, int]) -> None:
    """Refuses columns such as `u` and `v` that stand apart and never change, as a status and a voltage may."""
    are_side_by_side = abs(ends[0] - ends[1]) == 1
    if are_side_by_side or not vocabulary.could_be_numbers(records.header, ends):
        return
    columns = [records.column(end) for end in ends]
    if len(columns[0].codes) > 2 and all(len(column.values) == 1 for column in columns):
        names = " and ".join(records.header[end] for end in ends)
        raise OptionError(
            f"{names} never change, so they may not be the edges' ends", f"; name those with {COLUMNS_OPTION}"
        )


def _named(records: Records, name: str) -> int:
    """Returns the position of the column that the user named: by its number, as typed, or else in any case."""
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


def _beside_the_label(records: Records, options: Options) -> Roles:
    """Returns the roles under a header that does not name the ends: of three columns, the two beside the label."""
    header = records.header
    has_label = any(vocabulary.matching(role, header) for role in (vocabulary.LABEL, vocabulary.RARER_LABEL))
    if len(header) < 3:
        raise InputError(
            f"cannot tell the edges from the columns {listing(header)}; name them source and target, and add a label"
        )
    if len(header) != 3 or not (options.label_attr or has_label):
        raise OptionError(
            f"cannot tell the edges from the columns {listing(header)}", f"; name them with {COLUMNS_OPTION}"
        )
    label = _named(records, options.label_attr) if options.label_attr else guess_label(records, [0, 1, 2], Options())
    source, target = (i for i in range(3) if i != label)
    return Roles(source, target, label)


def _by_position(records: Records, options: Options) -> Roles:
    """Returns the roles in a file with no header: the format's usual order, if the data bear it out."""
    width = len(records.header)
    usual = records.usual_order
    column = records.column
    is_multiplex = usual[2] == 0
    if width < 3:
        if width == 2 and options.unlabelled:
            return Roles(0, 1, None)
        raise OptionError("the edges have no label", ": add a third column, or give each its own with --unlabelled own")
    if is_multiplex and width in (4, 5) and _stays_in_its_layer(records):
        return Roles(0, 2, 1)
    if width > max(usual) + 1 + is_multiplex:
        raise OptionError(
            f"the file has {width} columns and no header that mlgcp knows",
            f"; give their names, or their positions from 1, with {COLUMNS_OPTION}",
        )

    roles = _likeliest_order(records, is_multiplex)
    assert roles.label is not None
    is_all_ones = not is_multiplex and len(column(0).codes) > 2 and column(roles.label).values in (["1"], ["1.0"])
    if is_all_ones or is_measure(column(roles.label)):
        if options.unlabelled:
            return roles._replace(label=None)
        raise OptionError(
            f"the edges have no label: column {roles.label + 1} looks like weights",
            f". If it does hold labels, say so with {COLUMNS_OPTION}; or give each edge its own with --unlabelled own",
        )
    if _stands_alone(records, roles):
        raise OptionError(
            f"{records.place(0)}: none of its names comes again, so the first line may be a header or an edge",
            ". Give --columns its names if it is a header, or their positions, such as 1,2,3, if it is an edge",
        )
    return roles


def _likeliest_order(records: Records, is_multiplex: bool) -> Roles:
    """Returns the usual order, unless another pair of columns looks much more like the two ends.

    The two ends of edges have many names in common.
    """
    usual = records.usual_order
    column = records.column
    roles = Roles(*usual)
    if len(column(0).codes) < 3:
        return roles

    shared = partial(shared_names, records)
    fit = shared(usual[0], usual[1])
    has_room_for_weights = len(records.header) == 4 and is_multiplex and fit > 0 and len(column(usual[1]).values) > 2
    if has_room_for_weights:
        return roles
    for label in usual[:2]:
        source, target = sorted(set(usual) - {label})
        if shared(source, target) < max(0.25, 2 * fit):
            continue
        is_numeric = all_match(NUMBER, column(label))
        if not is_numeric and not shared(label, source) and not shared(label, target):
            roles = Roles(source, target, label)
        elif is_multiplex or (fit < 0.2 and len(column(label).values) < len(column(usual[2]).values)):
            raise OptionError(
                f"columns {source + 1} and {target + 1} look like the ends of edges, where this format has them in "
                f"{usual[0] + 1} and {usual[1] + 1}, and column {label + 1} may hold weights",
                f"; give positions with {COLUMNS_OPTION}",
            )
    return roles


def shared_names(records: Records, one: int, other: int) -> float:
    """Returns the share of the names in two columns that are in both."""
    first = set(records.column(one).values)
    second = set(records.column(other).values)
    return len(first & second) / len(first | second)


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


def _costs(records: Records, roles: Roles) -> list[int]:
    """Returns the column that holds the labels' costs, one for each label column, or none."""
    taken = {*roles.positions, *((0, 1) if records.has_ends else ())}
    names = ["" if i in taken else name for i, name in enumerate(records.header)]
    if roles.more_labels and (numbered := _numbered_costs(records, roles, names)):
        return numbered
    found = vocabulary.matching(vocabulary.COST, names)
    if not found:
        found = _costs_by_other_names(records, roles, names)
    if roles.more_labels and found:
        alike = [name for name in names if vocabulary.are_numbered_alike(name, names[found[0]])]
        if len(alike) > 1:
            raise OptionError(
                f"each label column may have its own cost, among {listing(alike)}",
                f"; name them in the labels' order with --columns SOURCE,TARGET,LABELS,{'+'.join(alike)}",
            )
    if len(found) > 1:
        raise InputError(f"the cost could be any of {listing(names[i] for i in found)}; rename all but one")
    return found


def _numbered_costs(records: Records, roles: Roles, names: list[str]) -> list[int]:
    """Returns columns such as `Cost 1` and `Cost 2`, if they are numbered as the label columns are."""
    costs = {*vocabulary.matching(vocabulary.COST, names), *vocabulary.matching(vocabulary.SOME_COST, names)}
    by_number = {tuple(re.findall(r"\d+", names[i])): i for i in costs}
    numbers = [tuple(re.findall(r"\d+", records.header[i])) for i in roles.labels]
    if len(costs) == len(numbers) and set(numbers) == by_number.keys() and len(by_number) == len(costs):
        return [by_number[number] for number in numbers]
    return []


def _costs_by_other_names(records: Records, roles: Roles, names: list[str]) -> list[int]:
    """Returns the columns with a name like `cost_eur` that hold the labels' costs.

    Such a column may be each edge's own cost, so it counts only if each label has one value in it.
    """
    found = []
    for i in vocabulary.matching(vocabulary.SOME_COST, names):
        column = records.column(i)
        has_digits = any(re.search(r"\d", str(name)) for name in column.names[:50])
        if not has_digits or "centre" in names[i].lower():
            continue
        given = ~column.where("")
        if roles.label is None or determines(records.column(roles.label).only(given), column.only(given)):
            found.append(i)
        else:
            records.notes.append(f"did not take {names[i]} for the labels' costs, since it varies within a label")
    return found

"""Looks for a second reading of a file that the data suggest. The first reading stands, and the answer has a warning.

Most of these are ways to write a link that has several labels. Read as they stand, they overstate a network's safety.
"""

import re
import shlex
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import chain, islice

import numpy as np

from mlgcp.graphs.doubt import Doubt
from mlgcp.graphs.formats import vocabulary
from mlgcp.graphs.formats.building.labels import Groups
from mlgcp.graphs.formats.building.links import link_numbers
from mlgcp.graphs.formats.columns.label_guess import NUMBER, all_match
from mlgcp.graphs.formats.columns.roles import Roles, shared_names, unused_columns, wanted_columns
from mlgcp.graphs.formats.records import Cells, Options, Records
from mlgcp.text import joined

SEPARATORS = {
    ";": "semicolons",
    "|": "bars",
    "\n": "line breaks",
    ",": "commas",
    "+": "plus signs",
    "/": "slashes",
    " & ": "&",
    " and ": "“and”",
    " ": "spaces",
}
"""What people write between several labels, and its name."""
_RARE_IN_NAMES = (";", "|", "\n")
_MOST_LABELS_SEARCHED = 200_000
_CODE = re.compile(r"([^\W\d]+[-_ ]?)\d+")
"""Matches a name such as `d1` or `duct-07`. Its group is the part before the number."""


def second_readings(
    records: Records, roles: Roles, options: Options, ends: np.ndarray, codes: np.ndarray, groups: Groups
) -> list[Doubt]:
    """Returns the doubts that no option has settled.

    `ends` has each record's two vertices, and `codes` gives its position in `groups`.
    """
    if roles.label is None:
        return []
    found = []
    if options.split != "":
        found.append(_several_labels_in_a_cell(records, codes, groups, options.split))
    found.append(_more_label_columns(records, roles, options))
    if not options.columns:
        found.append(_other_ends(records, roles))
    if roles.link_id is None and options.link_id is None:
        found.append(_rows_of_one_link(records, roles, ends, codes))
    return [doubt for doubt in found if doubt]


def _several_labels_in_a_cell(records: Records, codes: np.ndarray, groups: Groups, split: str | None) -> Doubt | None:
    labels = islice(chain.from_iterable(groups), _MOST_LABELS_SEARCHED)
    names = list(dict.fromkeys(label for label in labels if isinstance(label, str)))
    all_text = "\0".join(names)
    for separator in SEPARATORS:
        listed = _first_list(names, separator) if separator in all_text else None
        if listed is None:
            continue
        code = next(code for code, group in enumerate(groups) if listed in group)
        place = records.place(int((codes == code).argmax()))
        cause = f"took {listed[:60]!r} in {place} as one label, but it may list several"
        if split or any(len(group) > 1 for group in groups):
            # --split takes one separator, and would replace the one that is in use.
            return Doubt(f"{cause}; if it does, write it as the other lists are written")
        typed = "$'\\n'" if separator == "\n" else shlex.quote(separator)
        remedy = f"If it does, give --split {typed}; if not, give --split ''."
        return Doubt(cause, remedy, option="split")
    return None


def _first_list(names: list[str], separator: str) -> str | None:
    """Returns the first name that looks like a list with this separator.

    A list matters only if one of its items comes again, alone or in another list.
    """
    lists = {}
    for name in names:
        items = [item.strip() for item in name.split(separator) if item.strip()] if separator in name else []
        if len(items) > 1:
            lists[name] = items
    whole = set(names)
    uses: Counter[str] = Counter()
    positions: dict[str, set[int]] = defaultdict(set)
    for items in lists.values():
        for item in set(items):
            uses[item] += 1
            positions[item].add(items.index(item))

    for name, items in lists.items():
        if not any(item in whole or uses[item] > 1 for item in items):
            continue
        if separator in _RARE_IN_NAMES or _are_codes_of_one_kind(items) or whole.issuperset(items):
            return name
        # The `Inc.` of `Acme, Inc.` comes again too, but never alone or in another place.
        if separator != " " and any(item in whole or len(positions[item]) > 1 for item in items):
            return name
    return None


def _are_codes_of_one_kind(items: Iterable[str]) -> bool:
    matches = [_CODE.fullmatch(item) for item in items]
    return all(matches) and len({match[1] for match in matches if match}) == 1


def _more_label_columns(records: Records, roles: Roles, options: Options) -> Doubt | None:
    """A column that is named like the label's is a doubt even if the user chose the label, who may not know of `+`."""
    assert roles.label is not None
    more = _named_like(records, roles, roles.label)
    if not options.columns and not options.label_attr:
        more += [
            i for i in unused_columns(records, roles) if i not in more and _has_like_names(records, roles.label, i)
        ]
    more = [i for i in more if not _only_repeats(records.column(i), records.column(roles.label))]
    if not more:
        return None
    titles = records.titles
    used = joined([titles[i] for i in roles.labels])
    cause = f"took the labels from {used}, but {titles[more[0]]} seems to hold labels too"
    option = _option_for(records, roles, options, labels=sorted([*roles.labels, *more]))
    return Doubt(cause, f"If a link fails with any of its labels, give {option}.", option="more labels")


def _option_for(records: Records, roles: Roles, options: Options, labels: list[int]) -> str:
    """Returns the option that reads the file as before, but with these label columns."""
    if records.has_ends and not options.columns:
        return "--label-attr " + shlex.quote("+".join(records.header[i] for i in labels))
    columns = [[roles.source], [roles.target], labels]
    if roles.cost is not None and len(wanted_columns(options)) == 4:
        columns.append(sorted([*roles.costs, *_named_like(records, roles, roles.cost)]))
    names = ["+".join(_name_to_type(records, i) for i in positions) for positions in columns]
    return "--columns " + shlex.quote(",".join(names))


def _named_like(records: Records, roles: Roles, position: int) -> list[int]:
    header = records.header
    return [i for i in unused_columns(records, roles) if vocabulary.are_numbered_alike(header[position], header[i])]


def _only_repeats(column: Cells, labels: Cells) -> bool:
    """Whether each cell of the column is blank, or the same as its row's label."""
    at = {name: code for code, name in enumerate(labels.values)}
    as_labels = np.array([at.get(name, -1) for name in column.values])[column.codes]
    return bool(((as_labels == labels.codes) | column.where("")).all())


def _has_like_names(records: Records, label: int, other: int) -> bool:
    """Whether most names in the other column are labels too."""
    title = records.header[other]
    if title and vocabulary.matching(vocabulary.NEVER_LABEL, [title]):
        return False
    labels = records.column(label)
    column = records.column(other)
    if not column.names or all_match(NUMBER, column):
        return False
    return 2 * len(set(column.names) & set(labels.names)) >= len(column.names)


def _other_ends(records: Records, roles: Roles) -> Doubt | None:
    """In a file without a header, the columns that were taken for the ends may have hardly a name in common."""
    if any(records.header) or roles.label is None or len(records.column(0).codes) < 5:
        return None
    sources = set(records.column(roles.source).values)
    targets = set(records.column(roles.target).values)
    if len(sources & targets) >= min(len(sources), len(targets)) / 2:
        return None
    fit = shared_names(records, roles.source, roles.target)
    for label, end in ((roles.source, roles.target), (roles.target, roles.source)):
        if fit < 0.2 and shared_names(records, end, roles.label) >= max(0.4, 2 * fit):
            source, target = sorted([end + 1, roles.label + 1])
            cause = (
                f"took columns {roles.source + 1} and {roles.target + 1} as the ends of the edges, "
                f"but columns {source} and {target} have far more names in common"
            )
            return Doubt(cause, f"If those are the ends, give --columns {source},{target},{label + 1}.", "columns")
    return None


def _rows_of_one_link(records: Records, roles: Roles, ends: np.ndarray, codes: np.ndarray) -> Doubt | None:
    """Rows with the same ends and different labels are parallel links, unless they have the same id."""
    unused = unused_columns(records, roles)
    if not unused or not _has_parallel_rows(ends):
        return None
    for position in unused:
        title = records.header[position]
        is_named_so = bool(vocabulary.matching(vocabulary.LINK_ID, [title]))
        if not is_named_so and vocabulary.matching(vocabulary.NEVER_LABEL, [title]):
            continue
        ids = records.column(position)
        if not is_named_so and not _could_name_links(ids):
            continue
        links = link_numbers(ids, ends, keeps_direction=records.is_directed)
        _, first_rows = np.unique(links, return_index=True)
        has_other_label = codes != codes[first_rows][links]
        # An id such as an operator's name or a status is on many links.
        link_count = len(first_rows) - ids.where("").sum()
        if not has_other_label.any() or link_count > 1.25 * len(ids.names):
            continue
        row = int(has_other_label.argmax())
        cause = (
            f"took {records.place(int(first_rows[links[row]]))} and {records.place(row)} as parallel links, "
            f"but both have {str(ids.values[ids.codes[row]])[:60]!r} under {title}"
        )
        name = shlex.quote(_name_to_type(records, position))
        remedy = f"If they are one link that fails with either label, give --link-id {name}; if not, give --link-id ''."
        return Doubt(cause, remedy, option="link id")
    return None


def _has_parallel_rows(ends: np.ndarray) -> bool:
    pairs = np.sort(ends.min(axis=1) * (ends.max() + 1) + ends.max(axis=1))
    return bool((pairs[1:] == pairs[:-1]).any())


def _could_name_links(column: Cells) -> bool:
    """Whether a column with an unknown title has several names that are no quantities."""
    return len(column.names) > 2 and not all_match(NUMBER, column)


def _name_to_type(records: Records, position: int) -> str:
    """Returns a column's name, or its position if an option could take the name for something else."""
    name = records.header[position]
    is_unique = [other.casefold() for other in records.header].count(name.casefold()) == 1
    is_plain = name and not name.isdecimal() and not re.search(r'[,+"\n]|^-', name)
    return name if (is_unique and is_plain) or records.has_ends else str(position + 1)

"""Reads the label and cost columns: cells with several labels, cells with none, and what each label costs.

Throughout, `codes` gives each record's position in `groups`.
"""

import re
from collections import Counter
from collections.abc import Hashable
from decimal import Decimal
from itertools import chain

import numpy as np

from mlgcp.graphs.errors import InputError, OptionError, one_of
from mlgcp.graphs.formats import vocabulary
from mlgcp.graphs.formats.building.numbers import decimal_marks, read_number
from mlgcp.graphs.formats.records import Cells, Records, Several

UNLABELLED = ("own", "safe")
Groups = list[tuple[Hashable, ...]]
"""For each distinct cell of the label column, its labels."""

_LIST = re.compile(r"\[(.*,.*)?\]")
_LIST_ITEM = re.compile(r"""\s*(?:"([^"]*)"|'([^']*)'|([\d.]+))\s*(?:,|$)|(.)""")
"""Matches a quoted name or a number. Its last group matches any character that is no part of one."""


def label_groups(records: Records, cells: Cells, title: str, split: str | None) -> Groups:
    """Returns the labels in each distinct cell of the column with this title. `split` is the user's --split."""
    is_plural = bool(vocabulary.SEVERAL.fullmatch(vocabulary.plain(title)))
    separator = None
    if split:
        separator = re.compile(re.escape(split))
    elif split is None and is_plural:
        separator = re.compile("[;,|]")
    # Lists as JSON or Python write them. A lone `[1]` among plain names is a name.
    has_lists = split != "" and (is_plural or any(_LIST.fullmatch(str(cell)) for cell in cells.values))

    groups = [_labels_in(cell, separator, has_lists) for cell in cells.values]
    if is_plural and split is None and all(len(group) < 2 for group in groups):
        _refuse_doubtful_spaces(records, cells)
    return groups


def _labels_in(cell: Hashable, separator: re.Pattern[str] | None, has_lists: bool) -> tuple[Hashable, ...]:
    """Returns the distinct labels in one cell, without blanks."""
    if has_lists and isinstance(cell, str) and cell.startswith("[") and cell.endswith("]"):
        items = _LIST_ITEM.findall(cell[1:-1])
        if not any(stray for _, _, _, stray in items):
            cell = Several("".join(item).strip() for item in items)
    if isinstance(cell, str) and separator:
        cell = Several(map(str.strip, separator.split(cell)))
    parts = cell if isinstance(cell, Several) else [cell]
    return tuple(part for part in dict.fromkeys(parts) if part != "")


def _refuse_doubtful_spaces(records: Records, cells: Cells) -> None:
    """Refuses a cell whose words could each be a label: all end in a digit, or one is a cell of its own."""
    whole = {cell for cell in cells.values if isinstance(cell, str)}
    for cell in cells.values:
        if cell not in whole or " " not in cell:
            continue
        words = cell.split()
        if all(re.fullmatch(r"\S*\d", word) for word in words) or whole.intersection(words):
            raise OptionError(
                f"{records.place(cells.first(cell))}: {cell[:60]!r} could be one label or several",
                '; give --split " " to split it at spaces, or --split "" to keep it whole',
                option="split",
            )


def with_unlabelled(
    records: Records,
    codes: np.ndarray,
    groups: Groups,
    blank: np.ndarray,
    ends: np.ndarray,
    names: list,
    how: str | None,
) -> tuple[np.ndarray, Groups, str]:
    """Applies --unlabelled, which is `how`, to the records marked `blank`. Returns codes, groups and a note."""
    count = f"{blank.sum():,} of the {len(blank):,} links"
    if not how:
        raise OptionError(
            f"{records.place(int(blank.argmax()))}: the label is missing; {count} have no label",
            ". Give --unlabelled own for each to fail on its own, or --unlabelled safe if they never fail",
            option="unlabelled",
        )
    if one_of("value of --unlabelled", how, UNLABELLED) == "safe":
        return codes, groups, f"{count} have no label, and never fail"

    codes = codes.copy()
    groups = list(groups)
    taken = set(map(str, chain.from_iterable(groups)))
    # A file with directions may list one link both ways, so there each direction is counted by itself.
    seen: Counter[tuple[int, int]] = Counter()
    code_of_link: dict[tuple[int, int, int], int] = {}
    for record, (u, v) in zip(np.flatnonzero(blank).tolist(), ends[blank].tolist(), strict=True):
        if u == v:
            continue
        pair = (u, v) if records.is_directed or u < v else (v, u)
        seen[pair] += 1
        link = min(u, v), max(u, v), seen[pair]
        if link not in code_of_link:
            label = _own_label(names[u], names[v], seen[pair], taken)
            taken.add(label)
            code_of_link[link] = len(groups)
            groups.append((label,))
        codes[record] = code_of_link[link]
    return codes, groups, f"{count} have no label, and each has been given its own"


def _own_label(one: Hashable, other: Hashable, number: int, taken: set[str]) -> str:
    """Returns an unused label for a link between two vertices. `number` tells parallel links apart."""
    label = "–".join(sorted([str(one), str(other)]))
    if number > 1:
        label += f" ({number})"
    while label in taken:
        label += "′"
    return label


def label_costs(records: Records, column: Cells, codes: np.ndarray, groups: Groups) -> dict[Hashable, Decimal]:
    """Returns each label's cost, which need be given only once. It is empty if no label has a cost."""
    # Each distinct pair of a label cell and a cost cell is read once, at its first record.
    pairs, firsts = np.unique(codes * len(column.values) + column.codes, return_index=True)
    written = chain.from_iterable(cell if isinstance(cell, Several) else [cell] for cell in column.names)
    marks = decimal_marks(map(str, written), records.decimal_comma)
    given: dict[Hashable, tuple[Decimal, int]] = {}
    for record, pair in sorted(zip(firsts.tolist(), pairs.tolist(), strict=True)):
        label_code, cost_code = divmod(pair, len(column.values))
        group = groups[label_code]
        cell = column.values[cost_code]
        if cell == "" or not group:
            continue
        texts = cost_texts(cell, len(group))
        if len(texts) != len(group):
            raise InputError(f"{records.place(record)}: {len(group)} labels have {len(texts)} costs; give one for each")
        for label, text in zip(group, texts, strict=True):
            if not text and isinstance(cell, Several):
                continue
            try:
                cost = read_number(text.strip(), marks)
            except ValueError as error:
                raise InputError(f"{records.place(record)}: the cost {text[:40]} {error}") from None
            first_cost, first_record = given.setdefault(label, (cost, record))
            if first_cost != cost:
                raise InputError(
                    f"{records.place(record)}: label {label!r} costs {text} here but {first_cost} at "
                    f"{records.place(first_record)}. A label has one cost: make them agree, "
                    "or rename the cost column if it holds edge weights"
                )
    costs = {label: cost for label, (cost, _) in given.items()}
    if costs:
        _refuse_missing_costs(records, codes, groups, costs)
    return costs


def cost_texts(cell: Hashable, label_count: int) -> list[str]:
    """Returns the costs written in a cell. A single cost is repeated for each label."""
    if isinstance(cell, Several):
        texts = list(map(str, cell))
    elif label_count > 1:
        texts = re.split("[;|]", str(cell))
    else:
        texts = [str(cell)]
    return texts * label_count if len(texts) == 1 else texts


def _refuse_missing_costs(records: Records, codes: np.ndarray, groups: Groups, costs: dict[Hashable, Decimal]) -> None:
    for code, group in enumerate(groups):
        for label in group:
            if label not in costs:
                place = records.place(int((codes == code).argmax()))
                raise InputError(f"{place}: label {label!r} has no cost; give every label one, or none")

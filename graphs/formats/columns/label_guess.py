"""Guesses which column holds the labels, from the columns' names and from what is in them."""

import re
from itertools import product

import numpy as np

from mlgcp.graphs.errors import OptionError
from mlgcp.graphs.formats import vocabulary
from mlgcp.graphs.formats.parts import COLUMNS_OPTION
from mlgcp.graphs.formats.records import Cells, Options, Records
from mlgcp.graphs.formats.vocabulary import plain
from mlgcp.text import listing

_FLAG = {"directed", "undirected", "mixed", "true", "false"}
"""The values of a column that says yes or no about an edge."""
_FLAGS_IN_FILES = [{"0", "1", "0.0", "1.0"}, {"yes", "no"}, {"y", "n"}, {"on", "off"}]
"""How a file may write true and false. A program that builds a graph has no need to, so there these are labels."""
_MEASURE = re.compile(r"[+-]?\d*[.,]\d+([eE][+-]?\d+)?")
NUMBER = re.compile(r"[+-]?\d*[.,]?\d+([eE][+-]?\d+)?")


def guess_label(records: Records, others: list[int], options: Options) -> int | None:
    """Returns the label's column, chosen among `others`, or None if the edges have no label and need none.

    The usual names come first, then the rarer ones, and then any column that could hold labels.
    """
    header = records.header
    remedy = "--label-attr" if records.has_ends else COLUMNS_OPTION
    if not len(records.column(0).codes):
        return None

    def named_like(role: re.Pattern[str]) -> list[int]:
        return [i for i in vocabulary.matching(role, header) if i in others and records.column(i).names]

    found = named_like(vocabulary.LABEL)
    fullest = max((_filled(records.column(i)) for i in found), default=0)
    if fullest < 0.5 or all(_is_constant(records, i) for i in found):
        found += named_like(vocabulary.RARER_LABEL)
    if not found:
        never = vocabulary.matching(vocabulary.NEVER_LABEL, header)
        found = [i for i in others if i not in never and _could_be_labels(records, i)]
    found = _fitting(records, found)
    if len(found) > 1:
        names = [header[i] for i in found]
        advice = f"; name it with {remedy}"
        if vocabulary.are_numbered_alike(names[0], names[1]):
            advice += f". If a link fails with any of them, name them all, as in {'+'.join(names[:2])}"
        raise OptionError(f"the label could be any of {listing(names)}", advice)
    if not found and not options.unlabelled:
        unfit = [header[i] if records.column(i).names else f"an empty {header[i]}" for i in others if header[i]]
        only = f", only {listing(unfit)}" if unfit else ""
        naming = f" name it with {remedy}," if any(records.column(i).names for i in others) else ""
        raise OptionError(
            f"the edges have no label{only}",
            f"; add one,{naming} or give each edge its own with --unlabelled own",
        )
    return next(iter(found), None)


def _fitting(records: Records, found: list[int]) -> list[int]:
    """Returns the candidates that fit a label best. Of several that group the edges alike, it returns one."""
    if not found:
        return []
    column = records.column
    count = len(column(0).codes)
    fullest = max(_filled(column(i)) for i in found)

    def is_named_label(i: int) -> bool:
        return plain(records.header[i]) == "label"

    def groups_the_edges(i: int) -> bool:
        return _filled(column(i)) == 1 and 1 < len(column(i).values) < count

    has_grouping_label = any(is_named_label(i) and groups_the_edges(i) for i in found)
    tests = (
        lambda i: _filled(column(i)) >= fullest / 2,
        lambda i: not _is_constant(records, i),
        # A `label` that differs on every edge is a caption, if a risk group stands beside it.
        lambda i: not is_named_label(i) or len(column(i).names) < count,
        # Beside a `label` that groups the edges, a colour is for drawing.
        lambda i: not has_grouping_label or "colo" not in records.header[i].lower(),
    )
    for fits in tests:
        if passing := list(filter(fits, found)):  # A test that no candidate passes is ignored.
            found = passing
    is_one_grouping = all(determines(column(a), column(b)) for a, b in product(found, repeat=2))
    if is_one_grouping and count > len(column(found[0]).values):
        return [next(filter(is_named_label, found), found[0])]
    return found


def _filled(column: Cells) -> float:
    """Returns the share of the column's cells that are not blank."""
    return 1 - float(column.where("").mean())


def _is_constant(records: Records, position: int) -> bool:
    return len(records.column(position).values) == 1 < len(records.column(position).codes)


def determines(first: Cells, second: Cells) -> bool:
    """Whether records that agree in the first column always agree in the second."""
    return len(np.unique(first.codes * len(second.values) + second.codes)) == len(first.values)


def all_match(pattern: re.Pattern[str], column: Cells) -> bool:
    return all(pattern.fullmatch(str(name)) for name in column.names)


def is_measure(column: Cells) -> bool:
    """Whether the column holds numbers, some with a fraction that is not 0."""
    fractions = (name for name in map(str, column.names) if _MEASURE.fullmatch(name))
    return all_match(NUMBER, column) and any(not re.search(r"[.,]0+$", name) for name in fractions)


def _could_be_labels(records: Records, position: int) -> bool:
    column = records.column(position)
    if records.header[position] in records.never_labels:
        return False
    values = {str(name).lower() for name in column.names}
    flags = [_FLAG, *_FLAGS_IN_FILES] if records.is_from_file else [_FLAG]
    is_flag = any(values <= flag for flag in flags)
    return _filled(column) >= 0.5 and not (is_flag or _is_constant(records, position) or is_measure(column))

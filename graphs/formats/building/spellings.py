"""Looks for one thing under two names, and the other usual reasons why a graph falls apart as it is read."""

import re
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Sequence
from decimal import Decimal

import numpy as np

from mlgcp.graphs.doubt import Doubt
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats.records import Cells, Records
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.text import listing

_WHOLE = re.compile(r"-?\d+")
_FLOAT = re.compile(r"-?\d{1,30}([.,]\d{1,30}([eE][+-]?\d\d?)?|[eE][+-]\d\d)")
"""Matches a float as pandas, NumPy and R write it. A name such as `1e3` is not one."""
_ENOUGH_EDGES = 10
"""Among fewer edges, it may be chance that no source is also a target."""


def with_whole_numbers(records: Records, sources: Cells, targets: Cells) -> tuple[Cells, Cells, list[str]]:
    """Returns the two columns and a note, after turning `2.0` back into `2` where pandas changed a whole column."""
    ends = [sources, targets]
    notes = []
    for position, role in enumerate(["source", "target"]):
        column = ends[position]
        others = records.vertices if records.vertices else ends[1 - position].values
        if not _all_match(_FLOAT, column.values) or not _all_match(_WHOLE, others):
            continue
        whole = column.mapped(map(_as_whole_number, column.values))
        if _all_match(_WHOLE, whole.values) and not set(whole.values).isdisjoint(others):
            notes.append(f"read every {role} as a whole number, such as {column.values[0]} as {whole.values[0]}")
            ends[position] = whole
    return ends[0], ends[1], notes


def doubtful_names(graph: LabeledGraph) -> list[str]:
    """Returns notes on names that a program may have written for something else: `2.0` for `2`, or `nan` for none."""
    notes: list[str] = []
    for kind, names in (("vertices", graph.vertices), ("labels", graph.labels)):
        floats = [name for name in names if isinstance(name, str) and name.endswith(".0")]
        known = set(names) if floats else set()
        twin = next((name for name in floats if name[:-2] in known), None)
        if twin:
            pair = f"{twin[:-2]!r} and {twin!r}"
            notes.append(Doubt(f"kept apart the {kind} {pair}; if they are one, spell them the same"))
    for name in ("nan", "NaN"):
        if name in graph.labels:
            notes.append(Doubt(f"took {name!r} for a label like any other; if it means no label, empty those cells"))
    return notes


def why_disconnected(graph: LabeledGraph, records: Records, sources: Cells, targets: Cells) -> list[str]:
    """Returns a note for each usual cause that fits a disconnected graph.

    A number that is written in two ways is refused instead, since that is hardly ever meant.
    """
    components = graph.components()
    if not components.any():
        return []
    component = components.tolist()
    names = list(map(str, graph.vertices))
    if pair := _bridging_pair(names, component, _as_whole_number):
        raise InputError(
            f"the graph is disconnected, and {pair[0]!r} and {pair[1]!r} lie in different parts. pandas writes "
            "whole numbers so in a column with gaps. Spell each vertex one way, or rename one if they are two"
        )

    causes = []
    for difference, key in _SPELLINGS.items():
        if pair := _bridging_pair(names, component, key):
            causes.append(f"{pair[0]!r} and {pair[1]!r}, which differ only in {difference}, are two vertices")
            break
    given = records.captions if records.captions else records.vertices
    captions = {str(graph.aliases.get(vertex, vertex)): caption for vertex, caption in given.items()}
    if pair := _bridging_pair(names, component, captions.get):
        causes.append(f"{pair[0]!r} and {pair[1]!r} are two vertices, though both are called {captions[pair[0]]!r}")
    is_alone = np.bincount(components)[components] == 1
    if alone := graph.named(is_alone):
        causes.append(f"no edge joins {listing(alone, 5)} to another vertex")
    if not records.has_ends and len(sources.codes) >= _ENOUGH_EDGES and set(sources.values).isdisjoint(targets.values):
        causes.append("no source is also a target, so the two columns may name different things")
    return [f"the graph may be disconnected because {cause}" for cause in causes]


def _bridging_pair(
    names: Sequence[str], component: Sequence[int], key: Callable[[str], str | None]
) -> tuple[str, str] | None:
    """Returns two names that have the same key and lie in different components, if there are any."""
    first: dict[str, int] = {}
    for position, name in enumerate(names):
        if shared := key(name):
            other = first.setdefault(shared, position)
            if component[other] != component[position]:
                return names[other], name
    return None


def _all_match(pattern: re.Pattern[str], names: Iterable[Hashable]) -> bool:
    return all(isinstance(name, str) and pattern.fullmatch(name) for name in names)


def _as_whole_number(name: str) -> str:
    """Returns `2` for `2.0` or `2.0e+00`, and any name that is no whole float as it is."""
    if not _FLOAT.fullmatch(name):
        return name
    number = Decimal(name.replace(",", "."))
    return str(int(number)) if number == int(number) else name


def _without_leading_zeros(name: str) -> str | None:
    return name.lstrip("0") if name.isdecimal() else None


def _letters_and_digits(name: str) -> str | None:
    """Returns the name without case, accents or punctuation. In a number these matter, so a number has no key."""
    letters = "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold()))
    is_number = letters.isdecimal() and name.strip("'\" ") != letters
    return None if is_number else letters


_SPELLINGS: dict[str, Callable[[str], str | None]] = {
    "leading zeros": _without_leading_zeros,
    "case, accents, spacing or punctuation": _letters_and_digits,
}

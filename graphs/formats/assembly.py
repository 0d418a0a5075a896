"""From columns of names, as every reader finds them, to a graph."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from decimal import Decimal
from itertools import count
from typing import Any

import numpy as np

from graphs.errors import InputError
from graphs.graph import LabeledGraph
from graphs.limits import check_count
from graphs.names import lookalikes

Where = Callable[[int], str]
"""From an edge's position to its place in the file, such as `line 7`."""

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")


def assemble(
    name: str,
    sources: Sequence[Hashable],
    targets: Sequence[Hashable],
    labels: Sequence[Hashable],
    costs: Sequence[Any] | None,
    where: Where,
    notes: Sequence[str],
    vertices: Iterable[Hashable] = (),
    decimal_comma: bool = False,
) -> LabeledGraph:
    """`costs` has, for each edge, its label's cost as a number, as text, or blank. `vertices` may have no edges."""
    vertex_at, label_at = _positions(vertices), _positions()
    columns = ((sources, vertex_at), (targets, vertex_at), (labels, label_at))
    edges = np.column_stack([np.fromiter(map(at.__getitem__, names), np.int64, len(names)) for names, at in columns])
    check_count("vertices", len(vertex_at))
    check_count("labels", len(label_at))
    cost_of = _label_costs(labels, costs, where, decimal_comma) if costs else {}
    label_costs = [cost_of[label] for label in label_at] if cost_of else None
    notes = [*notes, *lookalikes("vertices", vertex_at), *lookalikes("labels", label_at)]
    return LabeledGraph.build(list(vertex_at), list(label_at), edges, label_costs, name, notes)


def _positions(first: Iterable[Hashable] = ()) -> dict[Hashable, int]:
    """Gives a name the next position when it is first looked up."""
    known = {name: position for position, name in enumerate(dict.fromkeys(first))}
    return defaultdict(count(len(known)).__next__, known)


def _label_costs(labels: Sequence[Hashable], costs: Sequence[Any], where: Where, comma: bool) -> dict[Hashable, Any]:
    """A label's cost need be given only once. Empty if no label has one."""
    first: dict[tuple[Hashable, str], int] = {}
    for edge, (label, cost) in enumerate(zip(labels, costs, strict=True)):
        if cost is not None and cost != "":
            first.setdefault((label, str(cost)), edge)
    with_comma = [text for _, text in first if "," in text]
    comma = bool(with_comma) and (comma or not all(map(_THOUSANDS.fullmatch, with_comma)))

    cost_of: dict[Hashable, float | Decimal] = {}
    given_at: dict[Hashable, int] = {}
    for (label, text), edge in first.items():
        cost = _number(text, comma, where(edge))
        if Decimal(str(cost_of.setdefault(label, cost))) != Decimal(str(cost)):
            raise InputError(
                f"{where(edge)}: label {label!r} costs {text} here but {cost_of[label]:g} at {where(given_at[label])}. "
                "A label has one cost: make them agree, or rename the cost column if it holds edge weights"
            )
        given_at.setdefault(label, edge)
    for edge, label in enumerate(labels if cost_of else ()):
        if label not in cost_of:
            raise InputError(f"{where(edge)}: label {label!r} has no cost; give every label one, or none")
    return cost_of


def _number(text: str, comma: bool, place: str) -> float | Decimal:
    if len(text) > 200 or not _NUMBER.fullmatch(text) or not math.isfinite(cost := float(text.replace(",", "."))):
        raise InputError(f"{place}: the cost {text[:40]!r} is not a number; write it like 12 or 0.75")
    if ("," in text and not comma) or (comma and _THOUSANDS.fullmatch(text.replace(".", ",")) and "." in text):
        raise InputError(f"{place}: the cost {text} may have a thousands separator; write all costs like 1234.5")
    if cost < 0:
        raise InputError(f"{place}: the cost {text} is negative; costs are 0 or more")
    return cost if len(text) <= 15 and "e" not in text.lower() else Decimal(text.replace(",", "."))

"""A `Network` holds nodes, and edges with named attributes, as a parser or a networkx graph gives them."""

import math
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from itertools import chain
from typing import Any

import numpy as np

from mlgcp.graphs.formats.parsers.sections import PassedOver
from mlgcp.graphs.formats.parts import Part
from mlgcp.graphs.formats.records import Cells, Records, Several
from mlgcp.graphs.formats.vocabulary import plain
from mlgcp.graphs.limits import check_count

_AXES = [("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat"), ("x", "y")]
_NOT_A_NUMBER = frozenset(["nan", "NaN", "NAN", "-nan", "<NA>"])


@dataclass
class Network:
    vertices: dict[Hashable, str | None] = field(default_factory=dict)
    """By id, the name for people, if it has one."""
    edges: list[tuple[Hashable, Hashable, Mapping[str, Any], int | None]] = field(default_factory=list)
    """Source, target, attributes, and the line if it is known."""
    directed: bool = False
    notes: list[str] = field(default_factory=list)
    places: dict[Hashable, tuple[float, float]] = field(default_factory=dict)
    captions: dict[Hashable, str] = field(default_factory=dict)
    """By id, what a vertex is called, where that does not become its name."""
    passed_over: PassedOver = field(default_factory=PassedOver)
    is_typed: bool = False
    """Whether programs write typed values in this format, so that the text `nan` stands for a missing one."""
    end_names: tuple[str, str] = ("source", "target")
    """What the file calls the two ends."""
    has_names: bool = True
    """Whether the file names its columns. If not, they stand in the file's order, and their roles are still open."""
    written_order: Sequence[str] = ()
    never_labels: Sequence[str] = ()
    """These two mean what they do in `Records`."""

    @classmethod
    def of_networkx(cls, graph: Any) -> "Network":
        """Returns the network of a networkx graph. Vertices and labels stay the objects that they are."""
        return cls(
            vertices=dict.fromkeys(graph),
            edges=[(u, v, data, None) for u, v, data in graph.edges(data=True)],
            directed=graph.is_directed(),
        )

    def add_vertex(self, vertex: Hashable, attributes: Mapping[str, Any]) -> None:
        """Adds a vertex, with the name and the coordinates that its attributes give."""
        name = attributes.get("label") or attributes.get("name")
        self.vertices[vertex] = name if isinstance(name, str) else None
        check_count("vertices", len(self.vertices))
        if len(attributes) < 2:
            return
        values = {plain(key): value for key, value in attributes.items()}
        for x, y in _AXES:
            if x not in values or y not in values:
                continue
            with suppress(ValueError, TypeError):
                if math.isfinite(float(values[x]) + float(values[y])):
                    self.places.setdefault(vertex, (float(values[x]), float(values[y])))

    def as_part(self, title: str) -> Part:
        records = self.records()
        return Part(title, [records.header, list(map(str, records.first_row))])

    def records(self) -> Records:
        """Returns a record for each edge, whose columns are the source, the target, and each attribute."""
        check_count("edges", len(self.edges))
        keys = dict.fromkeys(chain.from_iterable(values for _, _, values, _ in self.edges))
        names = [key for key in keys if isinstance(key, str)]

        @cache
        def column(position: int) -> Cells:
            if position < 2:
                return Cells.of([edge[position] for edge in self.edges])
            name = names[position - 2]
            cells = [edge[2].get(name, "") for edge in self.edges]
            if set(map(type, cells)) != {str}:
                cells = list(map(_cell, cells))
            found = Cells.of(cells)
            return found.mapped(map(_without_nan, found.values)) if self.is_typed else found

        def place(position: int) -> str:
            source, target, _, line = self.edges[position]
            return f"line {line}" if line else f"edge {position + 1} ({source}–{target})"

        header = [*self.end_names, *names]
        return Records(
            header if self.has_names else [""] * len(header),
            column,
            place,
            notes=self.notes + self.passed_over.notes(),
            has_ends=self.has_names,
            is_directed=self.directed,
            written_order=self.written_order,
            never_labels=self.never_labels,
            vertices=self.vertices,
            places=self.places,
            captions=self.captions,
        )


def _without_nan(cell: Hashable) -> Hashable:
    """Returns a blank for NaN, and a list without the items that are NaN."""
    if isinstance(cell, Several):
        items = Several(item for item in cell if item not in _NOT_A_NUMBER)
        return items if items else ""
    return "" if cell in _NOT_A_NUMBER else cell


def _cell(value: Any) -> Hashable:
    """Returns an attribute's value as a cell: a list as `Several`, and a blank for what is missing or unhashable."""
    if isinstance(value, list | set | frozenset | np.ndarray):
        items = [item for item in map(_cell, value) if item != ""]
        return Several(items) if items else ""
    try:
        hash(value)
    except TypeError:
        return ""
    return "" if value is None or (isinstance(value, float) and math.isnan(value)) else value

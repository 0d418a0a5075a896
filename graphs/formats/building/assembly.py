"""Builds a graph from records whose columns have been given their roles."""

import re
from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import replace
from itertools import chain

import numpy as np

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats.building.doubts import second_readings
from mlgcp.graphs.formats.building.labels import Groups, label_costs, with_unlabelled
from mlgcp.graphs.formats.building.links import costs_of_columns, labels_of_columns, link_numbers, with_rows_joined
from mlgcp.graphs.formats.building.spellings import doubtful_names, why_disconnected, with_whole_numbers
from mlgcp.graphs.formats.columns.roles import Roles, unused_columns
from mlgcp.graphs.formats.records import Cells, Options, Records, Unreadable
from mlgcp.graphs.formats.vocabulary import plain
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.graphs.limits import check_count
from mlgcp.graphs.names import lookalikes
from mlgcp.text import joined, listing

_MARKS_OF_DIRECTION = {"type": "directed", "directed": "true"}
"""By the name of a column, the value with which it says that an edge has a direction."""


def assemble(records: Records, roles: Roles, options: Options, name: str) -> LabeledGraph:
    """Returns the records' graph, with notes on what was used, what was set aside, and what looks doubtful."""
    if len(set(roles.positions)) < len(roles.positions):
        raise InputError(f"{joined(list(roles.by_name))} must be different columns")
    if len(roles.costs) not in (0, 1, len(roles.labels)):
        raise InputError("name one cost column for all the label columns, or one for each")
    sources = records.column(roles.source)
    targets = records.column(roles.target)
    check_count("vertices", max(len(sources.values), len(targets.values)))
    _refuse_bad_cells(records, roles)
    if _has_directed_rows(records, roles):
        records = replace(records, is_directed=True)
    notes = list(records.notes)
    if records.is_directed:
        notes.append("set aside the edges' direction")
    notes += _what_was_used(records, roles)

    shown = _names_for_people(records.vertices)
    if records.is_from_file:
        sources, targets, fixed = with_whole_numbers(records, sources, targets)
        notes += fixed
    vertices, ends = _vertices(records, sources, targets)
    if records.is_from_file and (ends[:, 0] == ends[:, 1]).all():
        raise InputError("the file has no edges between two different vertices: each source is its own target")
    names = [shown.get(vertex, vertex) for vertex in vertices] if shown else vertices
    codes, groups = labels_of_columns(records, roles.labels, options.split)
    if records.is_from_file:
        notes += second_readings(records, roles, options, ends, codes, groups)
    is_blank = np.array([not group for group in groups], bool)[codes]
    if is_blank.any():
        codes, groups, note = with_unlabelled(records, codes, groups, is_blank, ends, names, options.unlabelled)
        notes.append(note)
    labels = {label: i for i, label in enumerate(dict.fromkeys(chain.from_iterable(groups)))}
    check_count("labels", len(labels))
    costs = None
    if roles.costs:
        cost_cells = costs_of_columns(records, roles.labels, roles.costs, options.split)
        if cost_of := label_costs(records, cost_cells, codes, groups):
            costs = [cost_of[label] for label in labels]
    if roles.link_id is not None:
        numbers = link_numbers(records.column(roles.link_id), ends)
        first_records, codes, groups = with_rows_joined(numbers, codes, groups)
        ends = ends[first_records]

    edges, links = _edges_and_links(ends, codes, groups, labels)
    if several := sum(len(set(own)) > 1 for _, _, own in links):
        notes.append(f"{several:,} links lie in several groups, and fail when any one does")
    notes += [*lookalikes("vertices", names), *lookalikes("labels", labels)]
    graph = LabeledGraph.build(names, list(labels), edges, costs=costs, name=name, notes=notes, links=links)
    places = {shown.get(vertex, vertex): at for vertex, at in records.places.items()}
    graph = replace(graph, aliases=shown, places=places, was_directed=records.is_directed)
    if not records.is_from_file:
        return graph
    causes = why_disconnected(graph, records, sources, targets)
    return replace(graph, notes=(*graph.notes, *doubtful_names(graph), *causes))


def _has_directed_rows(records: Records, roles: Roles) -> bool:
    """Whether a column says that some edges have a direction, as Gephi's `Type` does."""
    for position in unused_columns(records, roles):
        if mark := _MARKS_OF_DIRECTION.get(plain(records.header[position])):
            values = records.column(position).values
            if any(str(value).lower() == mark for value in values):
                return True
    return False


def _refuse_bad_cells(records: Records, roles: Roles) -> None:
    """Refuses a cell that cannot be read, and a source or target that is blank."""
    for role, positions in roles.by_name.items():
        is_end = role in ("source", "target")
        for column in map(records.column, positions):
            for value in column.values:
                if type(value) is Unreadable or (value == "" and is_end):
                    cause = value or "is missing; fill it in, or delete the line"
                    raise InputError(f"{records.place(column.first(value))}: the {role} {cause}")


def _edges_and_links(
    ends: np.ndarray, codes: np.ndarray, groups: Groups, labels: dict[Hashable, int]
) -> tuple[np.ndarray, list[tuple[int, int, list[int]]]]:
    """Returns the records with one label as rows (u, v, label), and the others as links (u, v, labels)."""
    label_of_group = np.array([labels[group[0]] if len(group) == 1 else -1 for group in groups], np.int64)
    only_label = label_of_group[codes]
    is_link = only_label < 0
    links = []
    for (u, v), code in zip(ends[is_link].tolist(), codes[is_link].tolist(), strict=True):
        links.append((u, v, [labels[label] for label in groups[code]]))
    edges = np.column_stack([ends, only_label])
    if links:
        edges = edges[~is_link]
    return edges, links


def _what_was_used(records: Records, roles: Roles) -> list[str]:
    titles = records.titles
    said = []
    for role, positions in roles.by_name.items():
        if not (records.has_ends and positions[0] < 2):
            said.append(f"{joined([titles[i] for i in positions])} as {role}")
    unused = [titles[i] for i in unused_columns(records, roles)]
    notes = []
    if said:
        notes.append(f"used {', '.join(said)}")
    if unused:
        notes.append(f"did not use {listing(unused)}")
    return notes


def _vertices(records: Records, sources: Cells, targets: Cells) -> tuple[list[Hashable], np.ndarray]:
    """Returns the vertices' ids, and for each record the positions of its two ends among them."""
    vertices = list(dict.fromkeys(chain(records.vertices, sources.values, targets.values)))
    check_count("vertices", len(vertices))
    at = {vertex: i for i, vertex in enumerate(vertices)}
    by_end = []
    for column in (sources, targets):
        positions = np.array([at[value] for value in column.values], np.int64)
        by_end.append(positions[column.codes])
    ends = np.column_stack(by_end)
    if 0 < len(records.vertices) < len(vertices):
        record = int((ends >= len(records.vertices)).any(axis=1).argmax())
        vertex = vertices[ends[record].max()]
        raise InputError(f"{records.place(record)}: the vertex {vertex!r} is not declared; add it, or fix the name")
    return vertices, ends


def _names_for_people(vertices: Mapping[Hashable, str | None]) -> dict[Hashable, Hashable]:
    """Returns, by id, the name to show for a vertex. It is empty unless all ids are mere numbers.

    A name that several vertices share gets the id too.
    """
    if not any(vertices.values()) or not all(re.fullmatch(r"(n\d+::)*n?-?\d+", str(vertex)) for vertex in vertices):
        return {}
    uses = Counter(name or vertex for vertex, name in vertices.items())
    names: dict[Hashable, Hashable] = {}
    for vertex, name in vertices.items():
        if name:
            names[vertex] = name if uses[name] == 1 else f"{name} ({vertex})"
    distinct = {names.get(vertex, vertex) for vertex in vertices}
    return names if len(distinct) == len(vertices) else {}

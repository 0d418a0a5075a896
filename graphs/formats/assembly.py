"""From records whose columns have their roles to a graph."""

import re
from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import chain

import numpy as np

from mlgcp.graphs.errors import InputError, listing, one_of
from mlgcp.graphs.formats import vocabulary
from mlgcp.graphs.formats.numbers import decimal_marks, read_number
from mlgcp.graphs.formats.records import Column, Options, Records, Several, Unreadable
from mlgcp.graphs.formats.roles import Roles
from mlgcp.graphs.formats.spellings import doubtful_names, why_disconnected, with_whole_numbers
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.graphs.limits import check_count
from mlgcp.graphs.names import lookalikes

UNLABELLED = ("own", "safe")
Groups = list[tuple[Hashable, ...]]
"""For each distinct cell of the label column, its labels."""


def assemble(records: Records, roles: Roles, options: Options, name: str) -> LabeledGraph:
    used = {role: i for role, i in roles._asdict().items() if i is not None}
    if len(set(used.values())) < len(used):
        raise InputError("source, target, label and cost must be different columns")
    columns = {role: records.column(i) for role, i in used.items()}
    check_count("vertices", max(len(columns["source"].values), len(columns["target"].values)))
    for role, column in columns.items():
        for value in (
            value
            for value in column.values
            if type(value) is Unreadable or (value == "" and role in ("source", "target"))
        ):
            cause = value or "is missing; fill it in, or delete the line"
            raise InputError(f"{records.place(int(column.where(value).argmax()))}: the {role} {cause}")
    notes = [*records.notes, *_what_was_used(records, used)]

    shown = _names_for_people(records.vertices)
    sources = columns["source"]
    targets = columns["target"]
    if records.is_from_file:
        sources, targets, mended = with_whole_numbers(records, sources, targets)
        notes += mended
    vertices, ends = _vertices(records, sources, targets)
    if records.is_from_file and (ends[:, 0] == ends[:, 1]).all():
        raise InputError("the file has no edges between two different vertices: each source is its own target")
    names = [shown.get(vertex, vertex) for vertex in vertices] if shown else vertices
    cells = columns.get("label") or Column(np.zeros(len(ends), np.int64), [""])
    groups = _groups(records, cells, records.header[roles.label] if roles.label is not None else "", options.split)
    codes = cells.codes
    if (blank := np.array([not group for group in groups], bool)[codes]).any():
        codes, groups, note = _with_unlabelled(records, codes, groups, blank, ends, names, options.unlabelled)
        notes.append(note)
    labels = {label: i for i, label in enumerate(dict.fromkeys(chain.from_iterable(groups)))}
    check_count("labels", len(labels))
    costs = _costs(records, columns["cost"], codes, groups) if "cost" in columns else {}

    single = np.array([labels[group[0]] if len(group) == 1 else -1 for group in groups], np.int64)[codes]
    others = zip(ends[single < 0].tolist(), codes[single < 0].tolist(), strict=True)
    links = [(u, v, [labels[label] for label in groups[code]]) for (u, v), code in others]
    if several := sum(len(link[2]) > 1 for link in links):
        notes.append(f"{several:,} links lie in several groups, and fail when any one does")
    notes += [*lookalikes("vertices", names), *lookalikes("labels", labels)]
    edges = np.column_stack([ends, single])
    graph = LabeledGraph.build(
        names,
        list(labels),
        edges[single >= 0] if links else edges,
        [costs[label] for label in labels] if costs else None,
        name,
        notes,
        links,
    )
    places = {shown.get(vertex, vertex): at for vertex, at in records.places.items()}
    graph = replace(graph, aliases=shown, places=places)
    if not records.is_from_file:
        return graph
    causes = why_disconnected(graph, records, sources, targets)
    return replace(graph, notes=(*graph.notes, *doubtful_names(graph), *causes))


def _what_was_used(records: Records, used: dict[str, int]) -> list[str]:
    titles = records.titles
    said = [f"{titles[i]} as {role}" for role, i in used.items() if not (records.has_ends and i < 2)]
    unused = [title for i, title in enumerate(titles) if i not in used.values()]
    notes = []
    if said:
        notes.append(f"used {', '.join(said)}")
    if unused:
        notes.append(f"did not use {listing(unused)}")
    return notes


def _vertices(records: Records, sources: Column, targets: Column) -> tuple[list[Hashable], np.ndarray]:
    """Their ids, and each record's two positions among them."""
    vertices = list(dict.fromkeys(chain(records.vertices, sources.values, targets.values)))
    check_count("vertices", len(vertices))
    at = {vertex: i for i, vertex in enumerate(vertices)}
    ends = np.column_stack(
        [np.array([at[value] for value in end.values], np.int64)[end.codes] for end in (sources, targets)]
    )
    if 0 < len(records.vertices) < len(vertices):
        record = int((ends >= len(records.vertices)).any(axis=1).argmax())
        vertex = vertices[ends[record].max()]
        raise InputError(f"{records.place(record)}: the vertex {vertex!r} is not declared; add it, or mend the name")
    return vertices, ends


def _groups(records: Records, cells: Column, title: str, split: str | None) -> Groups:
    is_plural = bool(vocabulary.SEVERAL.fullmatch(vocabulary.plain(title)))
    separator = re.compile(re.escape(split) if split else "[;,|]") if split or (split is None and is_plural) else None

    # Lists as JSON or Python write them. A lone `[1]` among plain names is a name.
    has_lists = split != "" and (is_plural or any(re.fullmatch(r"\[(.*,.*)?\]", str(cell)) for cell in cells.values))

    def parts(cell: Hashable) -> tuple[Hashable, ...]:
        if isinstance(cell, str) and cell[:1] + cell[-1:] == "[]" and has_lists:
            items = re.findall(r"""\s*(?:"([^"]*)"|'([^']*)'|([\d.]+))\s*(?:,|$)|(.)""", cell[1:-1])
            if not any(item[3] for item in items):
                cell = Several("".join(item).strip() for item in items)
        if isinstance(cell, str) and separator:
            cell = Several(map(str.strip, separator.split(cell)))
        return tuple(part for part in dict.fromkeys(cell if isinstance(cell, Several) else [cell]) if part != "")

    groups = list(map(parts, cells.values))
    if is_plural and split is None and all(len(group) < 2 for group in groups):
        whole = {cell for cell in cells.values if isinstance(cell, str)}
        for cell in (cell for cell in cells.values if cell in whole and " " in cell):
            words = cell.split()
            if all(re.fullmatch(r"\S*\d", word) for word in words) or whole.intersection(words):
                raise InputError(
                    f"{records.place(int(cells.where(cell).argmax()))}: {cell[:60]!r} could be one label or several; "
                    'give --split " " to part it at spaces, or --split "" to keep it whole'
                )
    return groups


def _with_unlabelled(
    records: Records,
    codes: np.ndarray,
    groups: Groups,
    blank: np.ndarray,
    ends: np.ndarray,
    names: list,
    how: str | None,
) -> tuple[np.ndarray, Groups, str]:
    count = f"{blank.sum():,} of the {len(blank):,} links"
    if not how:
        raise InputError(
            f"{records.place(int(blank.argmax()))}: the label is missing; {count} have no label. "
            "Give --unlabelled own for each to fail on its own, or --unlabelled safe if they never fail"
        )
    if one_of("value of --unlabelled", how, UNLABELLED) == "safe":
        return codes, groups, f"{count} have no label, and never fail"
    # A file with directions may list one link both ways.
    taken, seen, own = set(map(str, chain.from_iterable(groups))), Counter[tuple[int, int]](), dict[tuple, int]()
    codes, groups, is_directed = codes.copy(), list(groups), any("direction" in note for note in records.notes)
    for record, (u, v) in zip(np.flatnonzero(blank).tolist(), ends[blank].tolist(), strict=True):
        seen[pair := (u, v) if is_directed or u < v else (v, u)] += 1
        if u != v and (link := (min(u, v), max(u, v), seen[pair])) not in own:
            label = "–".join(sorted(map(str, (names[u], names[v])))) + f" ({seen[pair]})" * (seen[pair] > 1)
            while label in taken:
                label += "′"
            taken.add(label)
            own[link] = len(groups)
            groups.append((label,))
        codes[record] = own[link] if u != v else codes[record]
    return codes, groups, f"{count} have no label, and each has been given its own"


def _costs(records: Records, column: Column, codes: np.ndarray, groups: Groups) -> dict[Hashable, Decimal]:
    """A label's cost need be given only once. Empty if no label has one."""
    pairs, firsts = np.unique(codes * len(column.values) + column.codes, return_index=True)
    marks = decimal_marks(map(str, column.names), records.decimal_comma)
    given: dict[Hashable, tuple[Decimal, int]] = {}
    for record, pair in sorted(zip(firsts.tolist(), pairs.tolist(), strict=True)):
        group, cell = groups[pair // len(column.values)], column.values[pair % len(column.values)]
        if cell == "" or not group:
            continue
        texts = (
            list(map(str, cell))
            if isinstance(cell, Several)
            else re.split("[;|]", str(cell))
            if group[1:]
            else [str(cell)]
        )
        if len(texts) not in (1, len(group)):
            raise InputError(f"{records.place(record)}: {len(group)} labels have {len(texts)} costs; give one for each")
        for label, text in zip(group, texts * len(group), strict=False):
            try:
                cost = read_number(text.strip(), marks)
            except ValueError as error:
                raise InputError(f"{records.place(record)}: the cost {text[:40]} {error}") from None
            if (known := given.setdefault(label, (cost, record)))[0] != cost:
                raise InputError(
                    f"{records.place(record)}: label {label!r} costs {text} here but {known[0]} at "
                    f"{records.place(known[1])}. A label has one cost: make them agree, "
                    "or rename the cost column if it holds edge weights"
                )
    for code, label in ((code, label) for code, group in enumerate(groups if given else ()) for label in group):
        if label not in given:
            place = records.place(int((codes == code).argmax()))
            raise InputError(f"{place}: label {label!r} has no cost; give every label one, or none")
    return {label: cost for label, (cost, _) in given.items()}


def _names_for_people(vertices: Mapping[Hashable, str | None]) -> dict[Hashable, Hashable]:
    """Where the ids are mere numbers, the vertices' own names; a name that several share gets the id too."""
    if not any(vertices.values()) or not all(re.fullmatch(r"(n\d+::)*n?-?\d+", str(vertex)) for vertex in vertices):
        return {}
    uses = Counter(name or vertex for vertex, name in vertices.items())
    names: dict[Hashable, Hashable] = {
        vertex: name if uses[name] == 1 else f"{name} ({vertex})" for vertex, name in vertices.items() if name
    }
    return names if len({names.get(vertex, vertex) for vertex in vertices}) == len(vertices) else {}

"""Finds the lists of records in a JSON document, and tells a record's data from its format's own keys."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

from mlgcp.graphs.formats import vocabulary
from mlgcp.graphs.formats.parts import SAMPLE_ROWS, Part, has_names, names_among

_NESTED = ("data", "attributes", "properties", "metadata")
_CYTOSCAPE_KEYS = {
    *("group", "position", "renderedPosition", "scratch", "style", "css", "removed"),
    *("selected", "selectable", "locked", "grabbable", "grabbed", "pannable"),
}
_GEOJSON_KEYS = {"type", "geometry", "bbox"}
_DEEPEST = 8

Sections = list[tuple[str, Any]]
"""Parts of a JSON document, each as its key and its value."""


def flat(item: dict[str, Any]) -> dict[str, Any]:
    """Returns a record's data: the fields of its `data`, `attributes` and the like, without its format's own keys."""
    own_keys = _own_keys(item)
    record = {key: value for key, value in item.items() if key not in own_keys} if own_keys else dict(item)
    for key in _NESTED:
        if isinstance(record.get(key), dict):
            record = record.pop(key) | record
    return record


def _own_keys(item: dict[str, Any]) -> set[str]:
    """Returns the keys at the top of the record that belong to its format."""
    data = item.get("data")
    if item.get("group") in ("nodes", "edges") or (isinstance(data, dict) and "source" in data and "target" in data):
        return _CYTOSCAPE_KEYS
    if item.get("type") == "Feature":
        return _GEOJSON_KEYS
    return set()


def with_column_names(holder: dict[str, Any]) -> dict[str, Any]:
    """Returns the object with its rows as records, if it lists their `columns` apart, as pandas may write them."""
    names = holder.get("columns", [])
    if not _is_list_of(names, str) or all(name.isdecimal() for name in names):
        return holder
    tables = [key for key, rows in holder.items() if _is_list_of(rows, list) and len(rows[0]) == len(names)]
    if not tables:
        return holder
    others = {key: value for key, value in holder.items() if key not in ("columns", "index")}
    return others | {key: _named(holder[key], names) for key in tables}


def with_header(rows: list[Any], wanted: Sequence[str]) -> list[Any]:
    """Returns the rows as records if the first of them names the columns, and otherwise as they are."""
    if not _is_list_of(rows, list) or not _is_list_of(rows[0], str):
        return rows
    first, *rest = rows
    if names_among(wanted):
        is_header = has_names(first, wanted)
    else:
        # Vertices may be called `v1` and `v2`, but then they come again.
        is_header = vocabulary.is_header(first) and not any(cell in first for row in rest for cell in row)
    return _named(rest, first) if is_header else rows


def _named(rows: list[list[Any]], names: list[str]) -> list[dict[str, Any]]:
    return [dict(zip(names, row, strict=False)) for row in rows]


def _is_list_of(value: Any, kind: type) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, kind) for item in value)


def as_part(title: str, items: list[Any]) -> Part:
    """Returns a sample of a list's records as rows below their keys. It is taken from both ends of a long list."""
    sample = items[:SAMPLE_ROWS] + items[SAMPLE_ROWS:][-SAMPLE_ROWS:]
    records = [flat(item) for item in sample if isinstance(item, dict)]
    if not records:
        return Part(title, [list(map(_shown, row)) for row in sample if isinstance(row, list)])
    keys = list(dict.fromkeys(chain.from_iterable(records)))[:SAMPLE_ROWS]
    rows = [[_shown(record.get(key, "")) for key in keys] for record in records]
    return Part(title, [keys, *rows])


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        return str(value.get("id", "{…}"))
    if isinstance(value, list):
        return f"[{', '.join(str(item) for item in value[:3] if isinstance(item, str))}]"
    return value if isinstance(value, str) else json.dumps(value)


@dataclass(frozen=True)
class RecordList:
    key: str
    """The key that the list stands under, which is empty if the list is the whole document."""
    items: list[Any]
    part: Part
    beside: Sections
    """The rest of the object that holds the list."""
    around: Sections
    """The rest of the document."""


def record_lists(document: Any, wanted: Sequence[str]) -> list[RecordList]:
    """Returns the document's lists of records, at any depth. An object of records that are alike counts as one."""
    return list(_lists_in(document, wanted, key="", beside=[], around=[], depth=0))


def _are_alike(records: list[dict[str, Any]]) -> bool:
    """Whether there are several records, and all have two keys or more in common."""
    return len(records) > 1 and len(set(records[0]).intersection(*records[1:])) > 1


def _lists_in(
    value: Any, wanted: Sequence[str], key: str, beside: Sections, around: Sections, depth: int
) -> Iterator[RecordList]:
    if not isinstance(value, list | dict) or not value or depth > _DEEPEST:
        return
    if isinstance(value, dict):
        value = with_column_names(value)
    items = with_header(value, wanted) if isinstance(value, list) else list(value.values())
    is_records = _is_list_of(items, dict) and (isinstance(value, list) or _are_alike(items))
    if is_records or (isinstance(value, list) and _is_list_of(items, list)):
        part = as_part(f'the list "{key[:40]}"' if key else "the list", items)
        yield RecordList(key, items, part, beside, around)
        if not is_records or part.has_edges(wanted):
            return
    # A long run of records is data, and no container of further lists.
    if len(items) > SAMPLE_ROWS:
        return
    members = list(value.items()) if isinstance(value, dict) else [(key, item) for item in value]
    for position, (name, member) in enumerate(members):
        if isinstance(member, list | dict):
            others = members[:position] + members[position + 1 :]
            yield from _lists_in(member, wanted, name, others, [*around, *beside], depth + 1)

"""From a TOML table to a dataclass, with errors that name the key."""

from dataclasses import MISSING, fields
from types import NoneType, UnionType
from typing import Any, TypeVar, get_args, get_origin

from mlgcp.graphs.errors import InputError, unknown

Settings = TypeVar("Settings")

_WORDS = {int: "a whole number", float: "a number", str: "text", bool: "true or false", dict: "a table"}


def from_table(kind: type[Settings], table: dict[str, Any]) -> Settings:
    """Where a list is expected, a single value stands for a list of one."""
    known = {field.name: field for field in fields(kind) if field.metadata.get("setting", True)}  # type: ignore[arg-type]
    values = {}
    for key, value in table.items():
        if key not in known:
            raise unknown("key", key, known)
        expected = known[key].type
        values[key] = [value] if get_origin(expected) is list and not isinstance(value, list) else value
        if values[key] == []:
            raise InputError(f"`{key}` is empty")
        if not _fits(values[key], expected):
            raise InputError(f"`{key}` must be {_describe(expected)}, not {value!r}")
    for key, field in known.items():
        if key not in values and field.default is MISSING and field.default_factory is MISSING:
            raise InputError(f"the key `{key}` is missing")
    return kind(**values)


def _fits(value: Any, kind: Any) -> bool:
    origin, inner = get_origin(kind), get_args(kind)
    if origin is UnionType:
        return any(_fits(value, option) for option in inner)
    if origin is list:
        return isinstance(value, list) and all(_fits(item, inner[0]) for item in value)
    if origin is dict:
        return isinstance(value, dict) and all(_fits(item, inner[1]) for item in value.values())
    return type(value) is kind or (kind is float and type(value) is int)


def _describe(kind: Any) -> str:
    origin, inner = get_origin(kind), get_args(kind)
    if origin is UnionType:
        return " or ".join(dict.fromkeys(_describe(option) for option in inner if option is not NoneType))
    if origin is list:
        return f"a list in which each entry is {_describe(inner[0])}"
    return _WORDS.get(origin or kind, "a table")

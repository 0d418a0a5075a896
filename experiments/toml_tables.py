"""From a TOML table to a dataclass, with errors that name the key."""

from dataclasses import MISSING, fields
from types import NoneType, UnionType
from typing import Any, TypeVar, get_args, get_origin

from mlgcp.graphs.errors import InputError, unknown

Settings = TypeVar("Settings")

_WORDS = {int: "a whole number", float: "a number", str: "text", bool: "true or false", dict: "a table"}


def from_table(kind: type[Settings], table: dict[str, Any]) -> Settings:
    """Returns the dataclass `kind` with the table's values, after checking each key and each value's type."""
    all_fields = fields(kind)  # type: ignore[arg-type]
    known = {field.name: field for field in all_fields if field.metadata.get("setting", True)}
    values = {}
    for key, value in table.items():
        if key not in known:
            raise unknown("key", key, known)
        values[key] = _checked(key, value, expected=known[key].type)
    for key, field in known.items():
        is_required = field.default is MISSING and field.default_factory is MISSING
        if is_required and key not in values:
            raise InputError(f"the key `{key}` is missing")
    return kind(**values)


def _checked(key: str, written: Any, expected: Any) -> Any:
    """Returns the value if it has the expected type. Where a list is expected, a single value becomes a list of one."""
    value = written
    if get_origin(expected) is list and not isinstance(written, list):
        value = [written]
    if value == []:
        raise InputError(f"`{key}` is empty")
    if not _fits(value, expected):
        raise InputError(f"`{key}` must be {_describe(expected)}, not {written!r}")
    return value


def _fits(value: Any, kind: Any) -> bool:
    """Whether the value has the type `kind`. A whole number counts as a float, but true and false are no numbers."""
    origin = get_origin(kind)
    inner = get_args(kind)
    if origin is UnionType:
        return any(_fits(value, option) for option in inner)
    if origin is list:
        return isinstance(value, list) and all(_fits(item, inner[0]) for item in value)
    if origin is dict:
        return isinstance(value, dict) and all(_fits(item, inner[1]) for item in value.values())
    return type(value) is kind or (kind is float and type(value) is int)


def _describe(kind: Any) -> str:
    """Returns the type in words, for an error message."""
    origin = get_origin(kind)
    inner = get_args(kind)
    if origin is UnionType:
        options = [_describe(option) for option in inner if option is not NoneType]
        return " or ".join(dict.fromkeys(options))
    if origin is list:
        return f"a list in which each entry is {_describe(inner[0])}"
    return _WORDS.get(origin or kind, "a table")

"""What of the stored runs a stranger may see: no local path, and no error's text."""

import hashlib
import json
import shlex
from collections.abc import Callable
from typing import Any

import pyarrow as pa

from mlgcp.db.free_text import without_folders
from mlgcp.text import without_paths

SUITE_FILE = "SUITE.toml"
"""What stands for the file of a user's own suite."""


def public_settings(stored: str) -> str:
    """Returns a stored JSON object of options or parameters, without the paths among its values."""
    try:
        settings = json.loads(stored)
        shown = _without_path_values(settings)
    except (ValueError, RecursionError):
        return without_paths(stored)  # An imported run can hold any text here.
    return stored if shown == settings else json.dumps(shown, sort_keys=True)


def settings_text(stored: str) -> str:
    """Returns stored options or parameters as a page shows them. Any page may be shared, so it shows no path."""
    return as_pairs(public_settings(stored))


def as_pairs(stored: str) -> str:
    """Returns a stored JSON object as `name=value, …`. Any other text is returned as it is."""
    try:
        settings = json.loads(stored).items()
    except (ValueError, AttributeError):
        return stored
    parts = []
    for name, value in settings:
        text = value if isinstance(value, str) else json.dumps(value)
        parts.append(f"{name}={text}")
    return ", ".join(parts)


def _without_path_values(value: Any) -> Any:
    """Replaces each text that could be a path by a short hash, so that settings which differ still look different."""
    if isinstance(value, dict):
        return {without_paths(name): _without_path_values(inner) for name, inner in value.items()}
    if isinstance(value, list):
        return [_without_path_values(item) for item in value]
    if isinstance(value, str) and ("/" in value or "\\" in value or value.startswith("~")):
        digest = hashlib.sha256(value.encode(errors="replace")).hexdigest()
        return f"path-{digest[:6]}"
    return value


def public_arguments(stored: str) -> str:
    """Returns what was typed after `mlgcp run`, with placeholders for the suite's file and the folder of instances."""
    words = shlex.split(stored)
    if not words:
        return ""
    # A built-in suite is stored as its name, and any other as the absolute path of its file.
    suite = words[0] if words[0].isidentifier() else SUITE_FILE
    return f"{suite} --instances DIR" if "--instances" in words else suite


_BY_COLUMN: dict[str, Callable[[str], str]] = {
    "options": public_settings,
    "parameters": public_settings,
    "file": public_arguments,
    "name": without_paths,
    "family": without_paths,
    "description": without_folders,
    "message": without_paths,
}


def public_message(status: str, message: str) -> str:
    """Returns a run's message. That of an error comes from a user's code or program, and is left out whole."""
    return "the cause is not shared" if status == "error" else message


def public_table(table: pa.Table) -> pa.Table:
    """Returns one of the database's tables with only what may be shared."""
    for column, clean in _BY_COLUMN.items():
        if column not in table.column_names:
            continue
        texts = table[column].to_pylist()
        cleaned = {text: clean(text) for text in set(texts) if text is not None}
        table = _with_column(table, column, [cleaned.get(text) for text in texts])
    if "message" in table.column_names:
        runs = zip(table["status"].to_pylist(), table["message"].to_pylist(), strict=True)
        table = _with_column(table, "message", [public_message(*run) for run in runs])
    return table


def _with_column(table: pa.Table, column: str, texts: list[Any]) -> pa.Table:
    return table.set_column(table.column_names.index(column), column, pa.array(texts, pa.string()))

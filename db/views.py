"""Dashboard views saved under a name."""

from pathlib import Path

from mlgcp.db.connection import TIMEOUT, reading, writing
from mlgcp.db.schema import DbRow, now
from mlgcp.graphs.errors import InputError


def save_view(path: Path, name: str, note: str, link: str, timeout: float = TIMEOUT) -> None:
    if not name.strip():
        raise InputError("a saved view needs a name")
    with writing(path, timeout) as connection:
        if connection.execute("FROM views WHERE name = ?", [name]).fetchall():
            raise InputError(f"a view named {name} exists; choose another name, or delete that view first")
        connection.execute("INSERT INTO views VALUES (?, ?, ?, ?)", [name, note, link, now()])


def delete_view(path: Path, name: str, timeout: float = TIMEOUT) -> None:
    with writing(path, timeout) as connection:
        connection.execute("DELETE FROM views WHERE name = ?", [name])


def saved_views(path: Path, timeout: float = TIMEOUT) -> dict[str, DbRow]:
    """Returns the saved views by name, newest first."""
    with reading(path, timeout) as connection:
        rows = connection.sql("FROM views ORDER BY saved_at DESC").to_arrow_table().to_pylist()
    return {row["name"]: row for row in rows}

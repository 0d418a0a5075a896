"""The text of a custom method's files, which is kept with its version so that two versions can be told apart."""

import hashlib
from collections.abc import Iterable

from mlgcp.db.schema import DbRow
from mlgcp.experiments.task import Task
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.methods.dependencies import Dependency

MOST_BYTES = 2**20
"""The files of one version may take this much together. Of any further one, only the hash is kept."""


def source_rows(tasks: Iterable[Task]) -> list[DbRow]:
    """Returns the rows of `sources` for the custom methods among the tasks."""
    one_of_each = {task.variant.base: task for task in tasks if task.variant.custom}
    rows = []
    for task in one_of_each.values():
        version = {"method": task.planned["method"], "options": task.planned["options"]}
        rows += [version | {"name": name, "text": text} for name, text in _texts(task.variant).items()]
    return rows


def _texts(variant: Variant) -> dict[str, str]:
    texts = {}
    room = MOST_BYTES
    for name, content in variant.method.sources.items():
        texts[name] = _as_text(content, room) or _placeholder(hashlib.sha256(content).hexdigest())
        room -= len(texts[name])
    for dependency in variant.dependencies:
        if dependency.name not in texts:
            texts[dependency.name] = _as_text(_content(dependency, room), room) or _placeholder(dependency.sha256)
            room -= len(texts[dependency.name])
    return texts


def _content(dependency: Dependency, room: int) -> bytes:
    """Returns the file as it was hashed, or nothing if it is too large or has changed since."""
    try:
        with dependency.path.open("rb") as file:
            content = file.read(max(room, 0))
    except OSError:
        return b""
    return content if hashlib.sha256(content).hexdigest() == dependency.sha256 else b""


def _as_text(content: bytes, room: int) -> str:
    """Returns nothing for a file that is too large or is no text."""
    if len(content) > room or b"\0" in content:
        return ""
    return content.decode(errors="backslashreplace")


def _placeholder(sha256: str) -> str:
    return f"[Empty, too large or not text. Its SHA-256 begins with {sha256[:16]}.]"

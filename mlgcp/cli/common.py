"""Options and output shared by the commands. Results go to stdout, progress and notes to stderr."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console

from graphs.errors import InputError

DEFAULT_DATABASE = Path("results.duckdb")

Database = Annotated[Path, typer.Option("--db", envvar="MLGCP_DB", help="The results database.")]
TimeLimit = Annotated[float | None, typer.Option(metavar="S", help="Seconds for each solve.")]
Vertices = Annotated[str | None, typer.Option(metavar="N,M", help="Only graphs with these numbers of vertices.")]

notes = Console(stderr=True, markup=False, emoji=False, highlight=False, soft_wrap=True)


def say(text: str, style: str | None = None) -> None:
    notes.print(printable(text), style=style)


def printable(text: str) -> str:
    """Users' names may hold control characters, which a terminal would obey."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", lambda match: repr(match[0])[1:-1], text)


class NoteHandler(logging.Handler):
    """Says each note once, however many workers make it."""

    def __init__(self) -> None:
        super().__init__()
        self._last = ""

    def emit(self, record: logging.LogRecord) -> None:
        if (text := record.getMessage()) != self._last:
            say(text, "red" if record.levelno >= logging.ERROR else None)
        self._last = text


def words(text: str | None) -> list[str]:
    """A list separated by commas; those inside brackets belong to a method's options."""
    return [word.strip() for word in re.split(r",(?![^(]*\))", text)] if text else []


def integers(text: str | None, option: str) -> list[int]:
    try:
        return [int(word) for word in words(text)]
    except ValueError:
        raise InputError(f"{option} takes whole numbers separated by commas, not {text!r}") from None


@contextmanager
def writing_to(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None

"""Options and output shared by the commands. Results go to stdout, progress and notes to stderr."""

import logging
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import Console

from mlgcp.graphs.errors import InputError

DEFAULT_DATABASE = Path("results.duckdb")


def at_home(value: Any) -> Any:
    """For paths: a shell leaves the ~ in `--db=~/x`, or in quotes."""
    if isinstance(value, list):
        return [at_home(path) for path in value]
    return value and Path(os.path.expanduser(value))  # noqa: PTH111, since pathlib's raises for an unknown user


Database = Annotated[Path, typer.Option("--db", envvar="MLGCP_DB", callback=at_home, help="The results database.")]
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


def shout(contradictions: Iterable[str]) -> None:
    for text in contradictions:
        say(f"CONTRADICTION on {text}. One of the two is wrong.", "bold red")


def existing(database: Path) -> Path:
    if not database.exists():
        raise InputError(f"there is no database at {database}; `mlgcp run quick` makes one, or name another with --db")
    return database


@contextmanager
def writing_to(path: Path, database: Path | None = None) -> Iterator[Path]:
    """A draft that takes the file's place only once it is whole."""
    if database and path.resolve() == database.resolve():
        raise InputError(f"{path} is the database; name another file to write")
    draft = path.parent / f".{path.name}.{os.getpid()}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        draft.replace(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        with suppress(OSError):
            draft.unlink()

"""Options and output shared by the commands. Results go to stdout, progress and notes to stderr."""

import logging
import os
import re
import shlex
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import Console

from mlgcp.db.location import DATABASE_VARIABLE, database_path
from mlgcp.graphs.errors import InputError


def at_home(value: Any) -> Any:
    """Expands a leading ~ in a path, or in each of a list of paths. A shell leaves it in `--db=~/x`, or in quotes."""
    if isinstance(value, list):
        return [at_home(path) for path in value]
    if not value:
        return value
    return Path(os.path.expanduser(value))  # noqa: PTH111, since pathlib's raises for an unknown user


Database = Annotated[
    Path, typer.Option("--db", envvar=DATABASE_VARIABLE, callback=database_path, help="The results database.")
]
TimeLimit = Annotated[float | None, typer.Option(metavar="S", help="The time limit for each solve, in seconds.")]
Vertices = Annotated[str | None, typer.Option(metavar="N,M", help="Use only graphs with these numbers of vertices.")]

notes = Console(stderr=True, markup=False, emoji=False, highlight=False, soft_wrap=True)


def say(text: str, style: str | None = None) -> None:
    """Prints a note to stderr."""
    notes.print(printable(text), style=style)


def printable(text: str, keeps_tabs: bool = False) -> str:
    """Returns the text with its control characters escaped. Users' names may hold some, which a terminal would obey."""
    controls = r"[\x00-\x08\x0b-\x1f\x7f-\x9f]" if keeps_tabs else r"[\x00-\x09\x0b-\x1f\x7f-\x9f]"
    return re.sub(controls, lambda match: repr(match[0])[1:-1], text)


def command_text(words: list[str], database: Path) -> str:
    """Returns a command of mlgcp to paste into a shell. It names the database unless that is the default one."""
    if database != database_path(None):
        words = [*words, "--db", str(database)]
    return shlex.join(["mlgcp", *words])


class NoteHandler(logging.Handler):
    """Says each note once, however many workers make it."""

    def __init__(self) -> None:
        super().__init__()
        self._last = ""

    def emit(self, record: logging.LogRecord) -> None:
        text = record.getMessage()
        if text != self._last:
            say(text, "red" if record.levelno >= logging.ERROR else None)
        self._last = text


def words(text: str | None) -> list[str]:
    """Splits an option's value at its commas. Commas inside brackets belong to a method's options, and stay."""
    if not text:
        return []
    return [word.strip() for word in re.split(r",(?![^(]*\))", text)]


def integers(text: str | None, option: str) -> list[int]:
    """Returns the whole numbers in an option's value. `option` is the name to give in an error."""
    try:
        return [int(word) for word in words(text)]
    except ValueError:
        raise InputError(f"{option} takes whole numbers separated by commas, not {text!r}") from None


@contextmanager
def writing_to(path: Path, database: Path | None = None) -> Iterator[Path]:
    """Yields the path of a draft, which takes the file's place only once it is whole. Never overwrites `database`."""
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

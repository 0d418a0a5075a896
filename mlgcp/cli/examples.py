"""`mlgcp examples`."""

from pathlib import Path
from typing import Annotated

import typer

from mlgcp.cli.common import at_home, printable, say
from mlgcp.graphs.errors import InputError
from mlgcp.places import ROOT
from mlgcp.text import listing

_PATTERNS = ("*.csv", "*.json", "*.py", "*.toml", "*.zip")


def examples(
    folder: Annotated[Path, typer.Argument(callback=at_home, metavar="DIR", help="Where to write the files.")],
) -> None:
    """Write the example files and the recorded runs to a folder. Existing files are kept."""
    sources = [source for pattern in _PATTERNS for source in sorted((ROOT / "examples").glob(pattern))]
    kept = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for source in sources:
            target = folder / source.name
            if _write_if_new(target, source.read_bytes()):
                print(printable(str(target)))
            else:
                kept.append(source.name)
    except OSError as error:
        cause = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"cannot write to {folder}: {cause}") from None
    if kept:
        say(f"Already in {folder}, and left unchanged: {listing(kept, len(kept))}.")


def _write_if_new(target: Path, content: bytes) -> bool:
    """Writes the file and returns True, unless something has its name. It leaves no part of a file behind."""
    try:
        file = target.open("xb")
    except FileExistsError:
        return False
    try:
        with file:
            file.write(content)
    except BaseException:
        target.unlink()
        raise
    return True

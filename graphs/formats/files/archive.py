"""Opens zip files, which may be a workbook, a transit feed, or one graph among other files."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import PurePosixPath

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.limits import MAX_BYTES, check_bytes

Members = dict[str, Callable[[], bytes]]
"""For each path in a zip file, a function that reads that file."""

_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError, OverflowError)
_ABOUT = ("readme", "licen", "notice", "copying", "citation")


def is_zip(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def is_workbook(data: bytes, suffix: str) -> bool:
    try:
        return "xl/workbook.xml" in zipfile.ZipFile(io.BytesIO(data)).namelist()
    except _DAMAGE:
        return suffix == ".xlsx"


def members(data: bytes) -> Members:
    """Returns the files of a zip, without folders, hidden files and macOS's own."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except _DAMAGE as error:
        raise InputError(f"the zip file is damaged or cut off ({error}); copy it again") from None
    if "content.xml" in archive.namelist():
        raise InputError("this is an OpenDocument file, which mlgcp does not read; save it as .xlsx or CSV")
    files: Members = {}
    for member in archive.infolist():
        path = member.filename
        is_hidden = "__MACOSX" in path or PurePosixPath(path).name.startswith(".")
        if not is_hidden and not path.endswith("/"):
            files[path] = partial(_read, archive, member)
    return files


def possible_graphs(files: Members, could_be_one: Callable[[str], bool]) -> list[str]:
    """Returns the paths of the files that could be a graph, as far as their names tell."""
    names = [name for name in files if not PurePosixPath(name).name.lower().startswith(_ABOUT)]
    for fits in (could_be_one, _could_hold_edges):
        if fitting := [name for name in names if fits(name)]:  # A test that no file passes is ignored.
            names = fitting
    return names


def _could_hold_edges(path: str) -> bool:
    return "_layers." not in path.lower() and "_nodes." not in path.lower()


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    check_bytes(member.file_size)
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # Others unpack with no bound on memory.
        raise InputError("the zip file is packed in an unusual way; unpack it first")
    try:
        with archive.open(member) as file:
            return file.read(MAX_BYTES)
    except _DAMAGE as error:
        raise InputError(f"the zip file is damaged or has a password ({error}); unpack it first") from None

"""Zip files: a workbook, a transit feed, or one graph among other files."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import PurePosixPath

from mlgcp.graphs.errors import InputError, listing
from mlgcp.graphs.limits import MAX_BYTES, check_bytes

Members = dict[str, Callable[[], bytes]]
"""By path, a way to read each file."""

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
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except _DAMAGE as error:
        raise InputError(f"the zip file is damaged or cut off ({error}); copy it again") from None
    if "content.xml" in archive.namelist():
        raise InputError("this is an OpenDocument file, which mlgcp does not read; save it as .xlsx or CSV")
    files = (one for one in archive.infolist() if not one.filename.endswith("/") and "__MACOSX" not in one.filename)
    return {one.filename: partial(_read, archive, one) for one in files if PurePosixPath(one.filename).name[:1] != "."}


def only_graph(files: Members, could_be_one: Callable[[str], bool]) -> str:
    """Returns the path of the one file that could be a graph."""
    names = [name for name in files if not PurePosixPath(name).name.lower().startswith(_ABOUT)]
    names = list(filter(could_be_one, names)) or names
    names = [name for name in names if not any(kind in name.lower() for kind in ("_layers.", "_nodes."))] or names
    if len(names) != 1:
        raise InputError(
            f"the zip file should hold one graph, but has {listing(names) or 'none'}; unpack the right one"
        )
    return names[0]


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    check_bytes(member.file_size)
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # Others unpack with no bound on memory.
        raise InputError("the zip file is packed in an unusual way; unpack it first")
    try:
        with archive.open(member) as file:
            return file.read(MAX_BYTES)
    except _DAMAGE as error:
        raise InputError(f"the zip file is damaged or has a password ({error}); unpack it first") from None

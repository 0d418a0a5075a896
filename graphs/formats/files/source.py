"""Turns a file's bytes into text. It handles gzip, size limits, encodings and line ends."""

import codecs
import gzip
import io
import re
import zlib
from pathlib import Path

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.limits import MAX_BYTES, check_bytes

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def load(path: Path) -> bytes:
    try:
        check_bytes(path.stat().st_size)
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)  # A pipe or a device has no size to check beforehand.
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None


def unpack(data: bytes) -> bytes:
    """Undoes gzip. The size is counted in a first pass that keeps nothing, since a gzip's own field can lie."""
    check_bytes(len(data))
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        with gzip.open(io.BytesIO(data)) as stream:
            while stream.read(2**20):
                check_bytes(stream.tell())
        return gzip.decompress(data)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip file is damaged or cut off ({error}); copy it again") from None


def decode(data: bytes) -> tuple[str, list[str]]:
    """Returns the text with `\\n` line ends, and a note if the encoding had to be inferred."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    notes = []
    if encoding is None:
        encoding = _unmarked_encoding(data)
        if encoding != "utf-8":
            notes.append(f"read as {encoding}; if names look wrong, save the file as UTF-8")
    try:
        text = data.decode(encoding)
    except (UnicodeDecodeError, LookupError):
        raise InputError(f"the file is not valid {encoding} text; save it as UTF-8") from None
    if "\0" in text:
        raise InputError("this is not a text file; save it as CSV, or in another supported format")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\ufeff", "")  # Files that were joined have a byte-order mark for each part.
    return text.rstrip("\x1a"), notes  # DOS ends a file with this character.


def _unmarked_encoding(data: bytes) -> str:
    """Returns the likely encoding of a file that has no byte-order mark."""
    head = data[:2000]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode()
    except UnicodeDecodeError as error:
        if declared := re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", head):
            return declared[1].decode()
        if not data[: error.start].isascii():
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(f"line {line}: the file mixes UTF-8 with another encoding; save it as UTF-8") from None
        return "windows-1252"
    return "utf-8"

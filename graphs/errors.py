"""The errors for input that a user can correct."""

import difflib
import re
from collections.abc import Collection, Iterable
from itertools import islice

from mlgcp.text import listing


class InputError(ValueError):
    """A `ValueError` for input that cannot be used. The message names the cause, and is shown as it is."""


class OptionError(InputError):
    """An option would fix this. The message says what to type, and a page names its own control instead."""

    def __init__(self, cause: str, advice: str = "", option: str = "columns") -> None:
        super().__init__(cause + advice)
        self.cause = cause
        self.option = option


def unknown(kind: str, name: object, known: Iterable[object], most: int = 16) -> InputError:
    """Returns the error for a name that is not among the known ones, with the nearest as a hint. It lists `most`."""
    names = [str(other) for other in islice(known, 20_000)]
    folded = {other.casefold(): other for other in names}
    nearest = difflib.get_close_matches(str(name).casefold(), folded, n=1)
    hint = f" Did you mean {folded[nearest[0]]!r}?" if nearest else ""
    return InputError(f"unknown {kind} {name!r}.{hint} Choose from: {listing(names, most) or 'none'}")


def one_of(kind: str, word: str, known: Collection[str], most: int = 16) -> str:
    """Returns the known name that the word means. Case is ignored, and - or a space may stand for _."""
    if word in known:
        return word
    alike = [name for name in known if _plain(name) == _plain(word)]
    if len(alike) != 1:
        raise unknown(kind, word, known, most)
    return alike[0]


def _plain(word: str) -> str:
    return re.sub(r"[-\s]", "_", word.casefold())

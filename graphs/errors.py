"""The error that users can mend, and wording shared by its messages."""

import difflib
import re
from collections.abc import Collection, Iterable
from itertools import islice


class InputError(ValueError):
    """Something the user gave cannot be used. The message names the cause and is shown as it is."""


def listing(names: Iterable[object], most: int = 12) -> str:
    """The first few names, separated by commas."""
    shown = [str(name) for name in islice(names, most + 1)]
    return ", ".join(shown[:most]) + (", …" if len(shown) > most else "")


def unknown(kind: str, name: object, known: Iterable[object]) -> InputError:
    """The error for a name that is not among the known ones, with the nearest as a hint."""
    names = [str(other) for other in islice(known, 20_000)]
    folded = {other.casefold(): other for other in names}
    nearest = difflib.get_close_matches(str(name).casefold(), folded, n=1)
    hint = f" Did you mean {folded[nearest[0]]!r}?" if nearest else ""
    return InputError(f"unknown {kind} {name!r}.{hint} Choose from: {listing(names, 16) or 'none'}")


def one_of(kind: str, word: str, known: Collection[str]) -> str:
    """The known name that was meant, whatever its case, and with - or a space for _."""
    if word in known:
        return word
    alike = [name for name in known if _plain(name) == _plain(word)]
    if len(alike) != 1:
        raise unknown(kind, word, known)
    return alike[0]


def _plain(word: str) -> str:
    return re.sub(r"[-\s]", "_", word.casefold())


def without_paths(text: str) -> str:
    """For a message that is stored or shared, and so should not name a machine's folders."""
    return re.sub(r"""(?:[A-Za-z]:|(?<![\w.…])~?)(?:[/\\][^\s/\\'"]+)+[/\\]""", "…/", text)

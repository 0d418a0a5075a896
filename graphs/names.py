"""Names that look the same to a reader, but not to a program."""

import unicodedata
from collections.abc import Hashable, Iterable


def composed(text: str) -> str:
    """With each accent joined to its letter; some programs store the two apart."""
    return unicodedata.normalize("NFC", text)


def lookalikes(kind: str, names: Iterable[Hashable]) -> list[str]:
    """A note, if some names differ only in case, spacing, letter width or a final full stop."""
    first: dict[str, Hashable] = {}
    pairs = []
    for name in names:
        plain = (
            name.lower()
            if isinstance(name, str) and name.isascii() and name.isalnum()
            else "".join(unicodedata.normalize("NFKC", str(name)).casefold().split()).rstrip(".")
        )
        if (other := first.setdefault(plain, name)) is not name:
            pairs.append(f"{other!r} and {name!r}")
    more = f", and {len(pairs) - 1:,} more that look alike" if len(pairs) > 1 else ""
    return [f"kept apart the {kind} {pair}{more}; if they are one, spell them the same" for pair in pairs[:1]]

"""Helpers for writing messages: lists, counts, and text that is safe to store. Any package may import them."""

import re
from collections.abc import Iterable
from itertools import islice

_ROOT = r"(?:\b[A-Za-z]:|(?<![\w.<])(?:~\w*|…)?)[/\\](?! )"
"""How a path begins. Earlier releases stored `…/` in front of what was left of a path with spaces."""
_QUOTED_PATH = rf"""(?P<quote>['"]){_ROOT}.*?(?P=quote)(?![\w/\\])"""
_BARE_PATH = rf"{_ROOT}(?:(?!\s[/~…]|: ).)+[/\\]"
_PATH = re.compile(f"{_QUOTED_PATH}|{_BARE_PATH}")


def listing(names: Iterable[object], most: int = 12) -> str:
    """Returns the first `most` names, separated by commas, and an ellipsis if there are more."""
    shown = [str(name) for name in islice(names, most + 1)]
    if len(shown) > most:
        return ", ".join(shown[:most]) + ", …"
    return ", ".join(shown)


def storable(text: str) -> str:
    """Returns the text as valid UTF-8. The bytes of a file name that could not be decoded become escapes."""
    return text.encode(errors="backslashreplace").decode()


def shortened(text: str, most: int = 1000) -> str:
    """Returns the text as it can be stored and printed, with at most about `most` characters."""
    if len(text) > most:
        half = most // 2
        text = f"{text[:half]} [… {len(text) - 2 * half:,} characters left out …] {text[-half:]}"
    return storable(text)


def error_text(error: BaseException) -> str:
    """Returns the kind and the message of an error from a user's code, which may be of any length or even broken."""
    try:
        message = str(error)
    except Exception:
        message = "its message cannot be shown"
    return f"{type(error).__name__}: {shortened(message)}"


def counted(count: int, noun: str) -> str:
    """Returns words such as "1 instance" or "1,200 instances"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def joined(names: list[str]) -> str:
    """Returns words such as "A, B and C"."""
    if len(names) < 2:
        return "".join(names)
    return f"{', '.join(names[:-1])} and {names[-1]}"


def without_paths(text: str) -> str:
    """Returns the text with `…/` for the folders of each absolute path, so that it can be stored or shared.

    A folder's name may have spaces, so a path reaches to its closing quote, or else to the last separator in sight.
    """

    def name_alone(path: re.Match[str]) -> str:
        if path["quote"]:
            name = re.split(r"[/\\]", path[0])[-1]
            return f"{path['quote']}…/{name}"
        return "…/"

    return _PATH.sub(name_alone, text)

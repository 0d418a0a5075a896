"""Sharing what a user wrote in sentences, such as a saved view's note, without the folders of their local paths.

`without_paths` is for messages, and takes too much rather than too little. Here every other word has to stay.
"""

import re
from pathlib import Path

_URL = r"\b(?!file:)[A-Za-z][A-Za-z0-9+.-]+://\S*"
_ROOT = r"""(?<![^\s(\[<'"“‘`=:,])(?:file://|[A-Za-z]:|~\w*|\\(?=\\))?[/\\](?![\s>])"""
_URL_OR_ROOT = re.compile(f"(?P<url>{_URL})|{_ROOT}")
_FOLDER = re.compile(r"([^/\\\n]*)[/\\]")
_ENDS_A_PATH = re.compile(r"(\.\w+|[.,;:!?)'\"”’`]) ")
"""A word that has a file's ending or ends in punctuation is followed by the sentence again."""
_GOES_ON_AS_A_PATH = re.compile(r"\S*(?:[/\\]|\.\w)")
_MOST_WORDS = 4
"""A folder that is not on this machine is taken to have at most so many words in its name."""


def without_folders(text: str) -> str:
    """Returns the text with `…/` for the folders of each absolute path. URLs stay whole."""
    parts = []
    done = 0
    while found := _URL_OR_ROOT.search(text, done):
        end = found.end() if found["url"] else _end_of_folders(text, found)
        has_folders = end > found.end()
        parts += [text[done : found.start()], "…/" if has_folders else found[0]]
        done = end
    return "".join([*parts, text[done:]])


def _end_of_folders(text: str, root: re.Match[str]) -> int:
    """Returns the position after the last separator of the path that begins with `root`."""
    end = root.end()
    while folder := _FOLDER.match(text, end):
        if " " in folder[1] and not _is_one_name(folder, above=text[root.start() : end]):
            break
        end = folder.end()
    return end


def _is_one_name(folder: re.Match[str], above: str) -> bool:
    """Whether some words before a separator are a folder's name, rather than the end of a path and then other words."""
    name = folder[1]
    first, *_, last = name.split(" ")
    if _exists(above + name):
        return True
    if _exists(above + first):
        return False
    if len(name.split()) > _MOST_WORDS or not last or name.endswith((":", "~")) or _ENDS_A_PATH.search(name):
        return False
    return (first.istitle() and last.istitle()) or bool(_GOES_ON_AS_A_PATH.match(folder.string, folder.end()))


def _exists(path: str) -> bool:
    try:
        return Path(path).expanduser().exists()
    except (OSError, RuntimeError, ValueError):
        return False

"""Recognises the benchmark graphs of Cerulli et al. (2005) by their content."""

import csv
from functools import cache
from pathlib import Path

FAMILY = "cerulli"
"""The family of a graph whose hash is in originals.csv, whatever its file is called. No other graph has it."""
GROUP_SIZE = 10


def original_name(digest: str) -> str | None:
    """Returns the name of the original with this hash, such as `HDGraph50_12.txt#0`, or None if there is none."""
    if digest not in _places():
        return None
    group, index = _places()[digest]
    return f"{group}#{index}"


def hashes_by_group() -> dict[str, set[str]]:
    """Returns the hashes of each group's graphs, by the name of the group's file."""
    hashes: dict[str, set[str]] = {}
    for digest, (group, _) in _places().items():
        hashes.setdefault(group, set()).add(digest)
    return hashes


@cache
def _places() -> dict[str, tuple[str, str]]:
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8") as file:
        return {row["hash"]: (row["file"], row["index"]) for row in csv.DictReader(file)}

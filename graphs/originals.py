"""Finds the benchmark graphs of Cerulli et al. (2005), and recognises them by their content."""

import csv
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from mlgcp.graphs.density import DENSITIES
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.generators import paper_label_counts

FAMILY = "cerulli"
"""The family of a graph whose hash is in originals.csv, whatever its file is called. No other graph has it."""

WHERE = (
    "The original instances are not ours to ship. Those with up to 200 vertices are in "
    "https://github.com/rmeloca/ArvoreRotulosMinimos, and the larger ones in https://github.com/gtvferraz/mlstp. "
    "Clone the repository and name its folder: `make paper INSTANCES=dir`, or `--instances dir`."
)


def original_name(digest: str) -> str | None:
    """Returns the name of the original with this hash, such as `HDGraph50_12.txt#0`, or None if there is none."""
    return _names().get(digest)


@cache
def _names() -> dict[str, str]:
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8") as file:
        return {row["hash"]: f"{row['file']}#{row['index']}" for row in csv.DictReader(file)}


def file_names(sizes: Iterable[int]) -> list[str]:
    """Returns the names of the twelve files for each of these numbers of vertices."""
    names = []
    for n in sizes:
        for labels in paper_label_counts(n):
            names += [f"{density.upper()}Graph{n}_{labels}.txt" for density in DENSITIES]
    return names


def all_file_names() -> set[str]:
    return {name.partition("#")[0] for name in _names().values()}


def find_files(folder: Path, names: Iterable[str]) -> dict[str, Path]:
    """Returns the path of each named file that lies below `folder`, gzipped or not. Of copies, the first counts."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. {WHERE}")
    found: dict[str, Path] = {}
    for path in sorted(folder.rglob("*.[tT][xX][tT]*")):
        found.setdefault(path.name.lower().removesuffix(".gz"), path)
    return {name: found[name.lower()] for name in names if name.lower() in found}

"""The benchmark graphs of Cerulli et al. (2005): where to find them, and how to know them by content."""

import csv
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.generators import paper_label_counts
from mlgcp.graphs.graph import DENSITIES

FAMILY = "cerulli"
"""Given only to a graph whose hash is in originals.csv, whatever its file is called."""

WHERE = (
    "The original instances are not ours to ship. Those with up to 200 vertices are in "
    "https://github.com/rmeloca/ArvoreRotulosMinimos, and the larger ones in https://github.com/gtvferraz/mlstp. "
    "Clone the repository and name its folder: `make paper INSTANCES=dir`, or `--instances dir`."
)


def original_name(digest: str) -> str | None:
    """Such as `HDGraph50_12.txt#0`, or None if the graph is not an original."""
    return _names().get(digest)


@cache
def _names() -> dict[str, str]:
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8") as file:
        return {row["hash"]: f"{row['file']}#{row['index']}" for row in csv.DictReader(file)}


def file_names(sizes: Iterable[int]) -> list[str]:
    """The twelve files for each number of vertices."""
    return [f"{d.upper()}Graph{n}_{labels}.txt" for n in sizes for labels in paper_label_counts(n) for d in DENSITIES]


def all_file_names() -> set[str]:
    return {name.partition("#")[0] for name in _names().values()}


def find_files(folder: Path, names: Iterable[str]) -> dict[str, Path]:
    """Those of the named files that lie anywhere below `folder`, gzipped or not. Of copies, the first counts."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. {WHERE}")
    found: dict[str, Path] = {}
    for path in sorted(folder.rglob("*.[tT][xX][tT]*")):
        found.setdefault(path.name.lower().removesuffix(".gz"), path)
    return {name: found[name.lower()] for name in names if name.lower() in found}

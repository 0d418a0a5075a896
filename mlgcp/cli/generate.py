"""`mlgcp generate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from mlgcp.cli.common import at_home, integers, words, writing_to
from mlgcp.graphs.errors import InputError

if TYPE_CHECKING:
    from mlgcp.graphs.graph import LabeledGraph


def generate(
    folder: Annotated[Path, typer.Argument(callback=at_home, help="Where to write the files.")],
    family: Annotated[
        str,
        typer.Option(
            metavar="F", help="The kind of graph: random (as in the paper), planted, clustered, regional or code."
        ),
    ] = "random",
    vertices: Annotated[str, typer.Option(metavar="N,M", help="The numbers of vertices.")] = "50",
    labels: Annotated[
        str | None, typer.Option(metavar="L,K", help="The numbers of labels. Default: n/4, n/2, n and 5n/4.")
    ] = None,
    density: Annotated[
        str, typer.Option(metavar="D,E", help="The edge densities: ld, md, hd, or numbers up to 1.")
    ] = "ld,md,hd",
    count: Annotated[int, typer.Option(min=1, help="The number of graphs for each combination.")] = 10,
    seed: int = 0,
    file_format: Annotated[
        Literal["csv", "matrix"],
        typer.Option("--format", help="csv writes one file per graph, and matrix one per group."),
    ] = "matrix",
) -> None:
    """Write seeded random graphs to files."""
    from mlgcp import generate as generated

    sizes = integers(vertices, "--vertices")
    label_counts = integers(labels, "--labels") or None
    graphs = generated(family, vertices=sizes, labels=label_counts, density=words(density), count=count, seed=seed)
    texts = _edge_lists(graphs) if file_format == "csv" else _matrices(graphs, group_size=count)
    _write_files(folder, texts)


def _edge_lists(graphs: list["LabeledGraph"]) -> dict[str, str]:
    """Returns the text of one CSV file for each graph, by the file's name."""
    from mlgcp.graphs.formats.edge_list import write_edge_list

    texts = {}
    for graph in graphs:
        stem = graph.name.replace("#", "-")
        texts[f"{stem}.csv"] = write_edge_list(graph)
    return texts


def _matrices(graphs: list["LabeledGraph"], group_size: int) -> dict[str, str]:
    """Returns the text of one matrix file for each group of graphs, by the file's name."""
    from mlgcp.graphs.formats.parsers.matrix import write_matrix

    texts = {}
    for start in range(0, len(graphs), group_size):
        group = graphs[start : start + group_size]
        stem, _, _ = group[0].name.partition("#")
        texts[f"{stem}.txt"] = write_matrix(group)
    return texts


def _write_files(folder: Path, texts: dict[str, str]) -> None:
    """Writes the files and prints their names. Writes nothing if one of them exists with other content."""
    files = {folder / name: text.encode() for name, text in texts.items()}
    for file, content in files.items():
        if file.is_file() and file.read_bytes() != content:
            raise InputError(f"{file} exists with other content; delete it, or choose another folder")
    for file, content in files.items():
        with writing_to(file) as draft:
            draft.write_bytes(content)
        print(file)

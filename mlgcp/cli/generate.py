"""`mlgcp generate`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from mlgcp.cli.common import at_home, integers, words, writing_to
from mlgcp.graphs.errors import InputError


class Format(StrEnum):
    CSV = "csv"
    MATRIX = "matrix"


def generate(
    folder: Annotated[Path, typer.Argument(callback=at_home, help="Where to write the files.")],
    family: Annotated[
        str, typer.Option(metavar="F", help="random (the paper's), planted, clustered, regional or code.")
    ] = "random",
    vertices: Annotated[str, typer.Option(metavar="N,M")] = "50",
    labels: Annotated[str | None, typer.Option(metavar="L,K", help="Default: n/4, n/2, n and 5n/4.")] = None,
    density: Annotated[str, typer.Option(metavar="D,E", help="ld, md, hd, or numbers up to 1.")] = "ld,md,hd",
    count: Annotated[int, typer.Option(min=1, help="Graphs in each group.")] = 10,
    seed: int = 0,
    file_format: Annotated[Format, typer.Option("--format", help="A file per graph, or per group.")] = Format.MATRIX,
) -> None:
    """Write seeded random graphs, and print the files' names."""
    from mlgcp.experiments.sources import Generated, Scope
    from mlgcp.graphs.formats.edge_list import write_edge_list
    from mlgcp.graphs.formats.matrix import write_matrix

    sizes, label_counts = integers(vertices, "--vertices"), integers(labels, "--labels")
    source = Generated(family, sizes, label_counts, [*words(density)], count, seed)
    graphs = [instance.graph for instance in source.load(Scope(folder))]
    if file_format is Format.CSV:
        texts = {f"{graph.name.replace('#', '-')}.csv": write_edge_list(graph) for graph in graphs}
    else:
        groups = [graphs[start : start + count] for start in range(0, len(graphs), count)]
        texts = {f"{group[0].name.partition('#')[0]}.txt": write_matrix(group) for group in groups}
    files = {folder / name: text.encode() for name, text in texts.items()}
    for file, content in files.items():
        if file.is_file() and file.read_bytes() != content:
            raise InputError(f"{file} exists with other content; delete it, or choose another folder")
    for file, content in files.items():
        with writing_to(file) as draft:
            draft.write_bytes(content)
        print(file)

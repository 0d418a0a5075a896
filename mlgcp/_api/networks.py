"""Reading and generating graphs, and turning what a caller passes into the question to ask."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import networkx as nx

from mlgcp.graphs.formats import from_networkx, pick_graph, read_graphs
from mlgcp.graphs.formats.records import Options
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.graphs.handed_in import snapshot
from mlgcp.risks.scenario import Scenario

AnyGraph: TypeAlias = LabeledGraph | nx.Graph | str | PathLike[str]


def read(
    path: str | PathLike[str],
    *,
    index: int | None = None,
    columns: str | Sequence[str | int] | None = None,
    label_attr: str | None = None,
    unlabelled: str | None = None,
    split: str | None = None,
    link_id: str | None = None,
) -> LabeledGraph:
    """Returns the graph in a file of any supported format.

    The graph's `vertices` and `labels` are the file's names, and its `notes` say what was used and what was ignored.

    Args:
        path: The file.
        index: Which of a matrix file's graphs to take, from 0.
        columns: An edge list's source, target, label and perhaps cost, as header names or positions from 1.
            A label such as `"Duct 1+Duct 2"` names several columns.
        label_attr: The edge attribute that holds the label, or several that are joined by `+`.
        unlabelled: `"own"` if a link with no label fails on its own, or `"safe"` if it never fails.
        split: The separator between several labels in one cell. With `""`, no cell is split.
        link_id: The column or attribute with each link's id. Rows with the same ends and id are then one link.

    Raises:
        InputError: The file is broken or ambiguous. The message names the line and the remedy.
    """
    if columns is not None and not isinstance(columns, str):
        columns = ",".join(f'"{column}"' for column in columns)
    return pick_graph(read_graphs(Path(path), columns, label_attr, unlabelled, split, link_id), index)


def generate(
    family: str = "random",
    *,
    vertices: int | Iterable[int] = 50,
    labels: int | Iterable[int] | None = None,
    density: str | float | Iterable[str | float] = ("ld", "md", "hd"),
    count: int = 10,
    seed: int = 0,
) -> list[LabeledGraph]:
    """Returns seeded graphs for each combination of sizes. They are those of `mlgcp generate` and of suites.

    Args:
        family: `"random"` (the paper's recipe), `"planted"`, `"clustered"`, `"regional"` or `"code"`.
        vertices: The numbers of vertices.
        labels: The numbers of labels. By default they are the paper's: n/4, n/2, n and 5n/4.
        density: Each is `"ld"`, `"md"`, `"hd"`, or a number up to 1.
        count: How many graphs each combination gets.
        seed: The random seed.

    Examples:
        >>> generate("random", vertices=20, labels=10, density="md", count=2)[1]
        <LabeledGraph 'random-n20-l10-md-s0#1': 20 vertices, 95 edges, 10 labels>
    """
    from mlgcp.experiments.sources import Generated, Scope
    from mlgcp.experiments.suite_dict import as_setting
    from mlgcp.experiments.toml_tables import from_table

    settings = {"generator": family, "vertices": vertices, "densities": density, "count": count, "seed": seed}
    if labels is not None:
        settings["labels"] = labels
    source = from_table(Generated, as_setting(settings))
    return [instance.graph for instance in source.load(Scope(Path()))]


def as_scenario(
    graph: AnyGraph,
    *,
    source: Hashable | None = None,
    target: Hashable | None = None,
    label_attr: str | None = None,
    costs: Mapping[Hashable, float] | None = None,
    unlabelled: str | None = None,
    split: str | None = None,
    **asked: Any,
) -> Scenario:
    if isinstance(graph, str | PathLike):
        graph = read(graph, label_attr=label_attr, unlabelled=unlabelled, split=split)
    elif isinstance(graph, nx.Graph):
        graph = from_networkx(graph, Options(None, label_attr, unlabelled, split))
    elif isinstance(graph, LabeledGraph):
        graph = snapshot(graph)
    else:
        raise TypeError(f"expected a networkx graph, a path, or what `read` returns, not {type(graph).__name__}")
    return Scenario.of(graph.between(source, target).with_costs(costs or {}), **asked)

"""The public API. Everything else in the project may change between releases."""

from collections.abc import Hashable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import networkx as nx

from graphs.errors import InputError
from graphs.formats import pick_graph, read_graphs
from graphs.formats.attributed import from_networkx
from graphs.graph import LabeledGraph
from solvers import solve as solving
from solvers.methods import Variant
from solvers.model import Model, Rows
from solvers.result import Result

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["LabeledGraph", "Model", "Result", "Rows", "read", "runs", "solve"]


def read(
    path: str | PathLike[str],
    *,
    index: int | None = None,
    columns: str | Sequence[str | int] | None = None,
    label_attr: str | None = None,
) -> LabeledGraph:
    """The graph in a file of any supported format, for `solve`.

    `index`, from 0, picks one of a matrix file's graphs. `columns` are an edge list's source, target, label and
    perhaps cost, as header names or positions from 1. `label_attr` is the edge attribute that holds the label.
    The graph's `vertices` and `labels` are the file's names, and its `notes` say what was used and set aside.
    Raises `ValueError`, naming the line and the remedy, if the file is broken or ambiguous.
    """
    if columns is not None and not isinstance(columns, str):
        columns = ",".join(f'"{column}"' for column in columns)
    return pick_graph(read_graphs(Path(path), columns, label_attr), index)


def solve(
    graph: LabeledGraph | nx.Graph | str | PathLike[str],
    method: str = "auto",
    *,
    engine: str = "auto",
    time_limit: float | None = None,
    source: Hashable | None = None,
    target: Hashable | None = None,
    label_attr: str | None = None,
    costs: Mapping[Hashable, float] | None = None,
    seed: int = 0,
) -> Result:
    """The cheapest set of labels whose removal disconnects the graph, or separates `source` from `target`.

    `graph` is a networkx graph of any kind, what `read` returned, or a path. A label costs 1, unless its edges
    have a `cost` or `costs` says otherwise. The problem is NP-hard: at `time_limit` seconds, or on Ctrl-C, the
    result has the best cut so far and a proved lower bound. Raises `ValueError` for input that cannot be used.

    Two triangles, joined by two links that lie in one duct:

    >>> network = nx.MultiGraph()
    >>> for u, v in ["ab", "bc", "ca", "xy", "yz", "zx"]:
    ...     _ = network.add_edge(u, v, label=u + v)
    >>> _ = network.add_edges_from(["ax", "by"], label="duct")
    >>> result = solve(network)
    >>> result.status, result.objective, result.labels, result.side
    ('optimal', 1.0, ('duct',), ('a', 'b', 'c'))
    >>> solve(network, costs={"duct": 5}, source="c", target="z").objective
    2.0
    """
    if isinstance(graph, str | PathLike):
        graph = read(graph, label_attr=label_attr)
    elif isinstance(graph, nx.Graph):
        graph = from_networkx(graph, label_attr)
    elif not isinstance(graph, LabeledGraph):
        raise TypeError(f"expected a networkx graph, a path, or what `read` returns, not {type(graph).__name__}")
    graph = graph.between(source, target).with_costs(costs or {})
    return solving.solve(graph, Variant.parse(method), engine, time_limit, seed)


def runs(db: str | PathLike[str] = "results.duckdb") -> "pd.DataFrame":
    """Every stored run, oldest first, with its instance's columns and the `suites` that hold it. No lock is kept."""
    from db.queries import all_runs

    if not (path := Path(db).expanduser()).exists():
        raise InputError(f"there is no database at {path}")
    return all_runs(path)

"""The public API. Everything else in the project may change between releases."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import networkx as nx

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats import from_networkx, pick_graph, read_graphs
from mlgcp.graphs.formats.records import Options
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.risks import questions
from mlgcp.risks.questions import Cuts, Exposure, Worst
from mlgcp.risks.scenario import Scenario
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.models.algebra import Rows
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.results.result import Result

if TYPE_CHECKING:
    import pandas as pd

__all__ = [
    "InputError",
    "LabeledGraph",
    "Model",
    "Result",
    "Rows",
    "cuts",
    "exposure",
    "read",
    "runs",
    "solve",
    "worst",
]

Network: TypeAlias = LabeledGraph | nx.Graph | str | PathLike[str]


def read(
    path: str | PathLike[str],
    *,
    index: int | None = None,
    columns: str | Sequence[str | int] | None = None,
    label_attr: str | None = None,
    unlabelled: str | None = None,
    split: str | None = None,
) -> LabeledGraph:
    """The graph in a file of any supported format, for `solve`.

    `index`, from 0, picks one of a matrix file's graphs. `columns` are an edge list's source, target, label and
    perhaps cost, as header names or positions from 1. `label_attr` is the edge attribute that holds the label.
    `unlabelled` is `own` if a link with no label fails on its own, or `safe` if it never fails. `split` parts a cell
    into several labels; with "" none is parted.
    The graph's `vertices` and `labels` are the file's names, and its `notes` say what was used and set aside.
    Raises `ValueError`, naming the line and the remedy, if the file is broken or ambiguous.
    """
    if columns is not None and not isinstance(columns, str):
        columns = ",".join(f'"{column}"' for column in columns)
    return pick_graph(read_graphs(Path(path), columns, label_attr, unlabelled, split), index)


def solve(
    graph: Network,
    method: str = "auto",
    *,
    engine: str = "auto",
    time_limit: float | None = None,
    source: Hashable | None = None,
    target: Hashable | None = None,
    label_attr: str | None = None,
    costs: Mapping[Hashable, float] | None = None,
    seed: int = 0,
    unlabelled: str | None = None,
    split: str | None = None,
    sites: Iterable[Hashable] = (),
    protect: Iterable[Hashable] = (),
    failed: Iterable[Hashable] = (),
    min_lost: int = 1,
) -> Result:
    """The cheapest set of labels whose removal disconnects the graph, or separates `source` from `target`.

    `graph` is a networkx graph of any kind, what `read` returned, or a path. A label costs 1, unless its edges
    have a `cost` or `costs` says otherwise. The problem is NP-hard: at `time_limit` seconds, or on Ctrl-C, the
    result has the best cut so far and a proved lower bound. Raises `ValueError` for input that cannot be used.
    A cut loses at least `min_lost` of the `sites`, by default all vertices. It has no label in `protect`, and the
    labels in `failed` are removed beforehand.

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
    scenario = _scenario(
        graph,
        source=source,
        target=target,
        label_attr=label_attr,
        costs=costs,
        unlabelled=unlabelled,
        split=split,
        sites=sites,
        protect=protect,
        failed=failed,
        min_lost=min_lost,
    )
    return questions.cheapest(scenario, Variant.parse(method), engine, time_limit, seed)


def cuts(graph: Network, max_cost: float | None = None, *, time_limit: float | None = None, **scenario: Any) -> Cuts:
    """Every minimal cut of at most `max_cost`, or every cheapest one: `.cuts`, `.complete` and `.notes`.

    Each cut has `cost`, `labels`, `lost` and `cut_off`. Other keywords describe the network, as for `solve`.

    >>> ring = nx.Graph([(0, 1, {"srlg": ["a", "duct"]}), (1, 2, {"srlg": ["b", "duct"]}), (2, 0, {"srlg": "c"})])
    >>> [cut.labels for cut in cuts(ring, 2).cuts]
    [('duct',), ('a', 'b'), ('a', 'c'), ('b', 'c')]
    >>> [(step.cost, step.lost) for step in worst(ring, 2).steps]
    [(1.0, 1), (2.0, 2)]
    >>> [(site.site, site.cost) for site in exposure(ring, 0).sites]
    [(1, 1.0), (2, 2.0)]
    """
    return questions.all_cuts(_scenario(graph, **scenario), max_cost, time_limit)


def worst(graph: Network, budget: float, *, time_limit: float | None = None, **scenario: Any) -> Worst:
    """As `.steps`: for each cost up to `budget` at which more can be lost than for less, a set that loses most."""
    return questions.worst_case(_scenario(graph, **scenario), budget, time_limit)


def exposure(graph: Network, hub: Hashable, *, time_limit: float | None = None, **scenario: Any) -> Exposure:
    """As `.sites`: each `site` but the hub, with the `cost` and `labels` of the cheapest set that parts the two."""
    return questions.exposure_of_sites(_scenario(graph, **scenario), hub, time_limit)


def _scenario(
    graph: Network,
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
    elif not isinstance(graph, LabeledGraph):
        raise TypeError(f"expected a networkx graph, a path, or what `read` returns, not {type(graph).__name__}")
    return Scenario.of(graph.between(source, target).with_costs(costs or {}), **asked)


def runs(db: str | PathLike[str] = "results.duckdb") -> "pd.DataFrame":
    """Every stored run, oldest first, with its instance's columns and the `suites` that hold it. No lock is kept."""
    from mlgcp.db.queries import all_runs

    if not (path := Path(db).expanduser()).exists():
        raise InputError(f"there is no database at {path}")
    return all_runs(path)

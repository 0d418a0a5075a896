"""Stored runs as data frames and charts, and a cut as a picture."""

import logging
from collections.abc import Iterable
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal

from mlgcp._api.networks import AnyGraph, as_scenario
from mlgcp.db.location import existing_database
from mlgcp.graphs.errors import InputError
from mlgcp.solvers.results.result import Result

if TYPE_CHECKING:
    import pandas as pd
    from plotly.graph_objects import Figure


def runs(db: str | PathLike[str] | None = None) -> "pd.DataFrame":
    """Returns every stored run, oldest first, with its instance's columns and the `suites` that include it.

    The column `metrics` has a dictionary of each run's custom metrics.
    Wherever `db` is left out, the database is the file that `MLGCP_DB` names, or else `results.duckdb`.
    """
    from mlgcp.db.queries import all_runs

    return all_runs(existing_database(db))


def table(
    *,
    db: str | PathLike[str] | None = None,
    suite: str | None = None,
    methods: str | Iterable[str] | None = None,
    engine: str | Iterable[str] | None = None,
    vertices: int | Iterable[int] | None = None,
    time_limit: float | None = None,
    machine: str | Iterable[str] | None = None,
    published: bool = False,
    by: Literal["group", "method"] = "group",
    metrics: str | Iterable[str] | None = None,
) -> "pd.DataFrame":
    """Returns the paper's table, or one of other metrics. It has the columns of `mlgcp table --format csv`.

    In the paper's table, the last column, `of`, repeats `Graphs`. The file's `Conditions` are in the frame's
    `attrs["conditions"]`.

    Args:
        db: The database, as for `runs`.
        suite: Only this suite's runs are used.
        methods: Only these methods are used.
        engine: Only these engines are used.
        vertices: Only graphs with these numbers of vertices are used.
        time_limit: A run that took longer counts as a timeout, with the bounds that it had at this limit.
        machine: Only these machines' runs are used.
        published: Whether to add the paper's own figures.
        by: Whether a row stands for a group of instances, or for a method.
        metrics: The metrics for the columns, such as `["nodes", "cuts.trees"]`.
    """
    from mlgcp.analysis.views.user_input import current_catalog, typed_view
    from mlgcp.dashboard.output.printing import Layout, as_frame, table_selections

    catalog = current_catalog(existing_database(db))
    view = typed_view(catalog, suite, methods, engine, vertices, time_limit, machine)
    chosen = table_selections(catalog, view, published)
    return as_frame(chosen, Layout.typed(by, metrics, chosen, published))


def compare(
    a: str,
    b: str | None = None,
    *,
    db: str | PathLike[str] | None = None,
    suite: str | None = None,
    metric: str = "time",
) -> dict[str, Any]:
    """Compares two series on the instances that both ran, and returns the fields of `mlgcp compare --json`.

    A series is a method with any qualifiers, such as `mine@previous`, `eac@scip`, `eac@mip.strategy.probe=3` or
    `eac@0c09a0f4`. Without `b`, the second series is the previous version of `a`. `metric` is any built-in or
    custom metric, such as `nodes`.
    """
    from mlgcp.analysis.pairs.named_pair import typed_pairing
    from mlgcp.analysis.views.user_input import current_catalog
    from mlgcp.dashboard.content.terminal.comparison import comparison_fields

    if not isinstance(a, str) or not isinstance(b, str | None):
        raise InputError('each series to compare is given by its name, such as "mine@previous"')
    return comparison_fields(typed_pairing(current_catalog(existing_database(db)), a, b, suite), metric)


def plot(
    chart: str = "winners",
    *,
    db: str | PathLike[str] | None = None,
    suite: str | None = None,
    methods: str | Iterable[str] | None = None,
    engine: str | Iterable[str] | None = None,
    vertices: int | Iterable[int] | None = None,
    time_limit: float | None = None,
    machine: str | Iterable[str] | None = None,
    **link: Any,
) -> "Figure":
    """Returns a chart of the dashboard as a Plotly figure, whose title states its conditions.

    | `chart` | What it shows |
    | --- | --- |
    | `winners` | The winner of each group |
    | `profile`, `time` | The performance profile, and the instances solved over time |
    | `pair`, `versions` | Two series or two versions head to head; `x=` and `y=` take titles or `compare`'s names |
    | `root`, `size` | Root gaps, and the time against the graphs' size |
    | `breakdown` | Where each method's time goes |
    | `quality`, `reached` | How good the cuts are, and how soon the best one comes |
    | `integral` | The primal-dual integral, which can rank runs that all time out |
    | `tuning` | What tuning gains in each group |
    | `paper-gaps`, `paper-winners`, `paper-optima` | Our root gaps, winners and optima beside the paper's |
    | `paper-future` | The root gaps and solved instances of EAC as published, tuned EAC and EAC-G |
    | `bounds`, `cut` | The bounds over time and the cut on one graph; pass `instance=graph.digest` |

    `pair` and `size` take any built-in or custom `metric=` in place of time.

    The named keywords filter the runs as in `table`, but they default to what the dashboard shows. Any other is a
    parameter of a dashboard link, such as `family`, `labels` or `density`. Where the dashboard has the chart once for
    each engine, this returns CPLEX's unless you pass `engine`.
    """
    from mlgcp.analysis.views.selection import select
    from mlgcp.analysis.views.user_input import current_catalog, typed_view, with_link_parameters
    from mlgcp.dashboard.content.notes.notices import warnings
    from mlgcp.dashboard.output.single_chart import single_chart

    catalog = current_catalog(existing_database(db))
    view = typed_view(catalog, suite, methods, engine, vertices, time_limit, machine)
    selection = select(catalog, with_link_parameters(view, link))
    for notice in warnings(selection):
        logging.getLogger("mlgcp").log(logging.INFO if notice.style == "info" else logging.WARNING, "%s", notice.text)
    return single_chart(selection, chart)


def draw(graph: AnyGraph, result: Result | None = None, **scenario: Any) -> "Figure":
    """Returns a picture of the graph with the result's cut, or with a cheapest cut if no result is given.

    Other keywords describe the network, as for `solve`. Pass those that the result was found with.
    """
    from mlgcp.dashboard.figures.drawing import draw_cut
    from mlgcp.dashboard.output.single_chart import on_white
    from mlgcp.risks.questions import cheapest
    from mlgcp.solvers.methods import Variant

    asked = as_scenario(graph, **scenario)
    if result is None:
        result = cheapest(asked, Variant.of("auto"))
    if result.objective is None:
        raise InputError(f"the result has no cut to draw; its status is {result.status}")
    removed = asked.graph.marked(result.labels)
    if removed.sum() < len(result.labels) or not asked.graph.components(removed).any():
        raise InputError(
            "the result's labels are not a cut of this graph; pass the graph and keywords that gave the result"
        )
    figure, _ = draw_cut(asked.graph, result.labels, result.cut_off)
    return on_white(figure)

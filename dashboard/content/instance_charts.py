"""The charts of one instance: a run's cut, and each run's bounds over time."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import pandas as pd

from mlgcp.analysis.catalog import PATIENCE
from mlgcp.analysis.selection import Selection
from mlgcp.analysis.series import Series, assign_series
from mlgcp.dashboard.content.blocks import Block, Chart, Choice, Text
from mlgcp.dashboard.figures.bounds import bounds_over_time
from mlgcp.dashboard.figures.drawing import draw_cut
from mlgcp.db.instances import load_graph
from mlgcp.db.queries import instance_runs
from mlgcp.db.schema import DbRow
from mlgcp.graphs.errors import counted, listing
from mlgcp.solvers.results.wording import vertices_text

_MOST_RUNS = 12

Runs = Sequence[tuple[Series, DbRow]]


class InstanceRuns(NamedTuple):
    stored: list[DbRow]
    shown: Runs
    """The selected runs, or else all of them."""


@lru_cache(maxsize=1)  # The page and each of its charts ask for them.
def runs_on_instance(selection: Selection) -> InstanceRuns:
    """Returns the runs on the view's instance. There are none if the view names no instance."""
    digest = selection.view.instance or ""
    stored = {run["id"]: run for run in instance_runs(selection.catalog.path, digest, PATIENCE)}
    chosen = selection.runs[selection.runs.instance == digest]
    series = selection.series
    if stored and chosen.empty:
        chosen, series = assign_series(pd.DataFrame(stored.values()))
    return InstanceRuns(list(stored.values()), _with_series(chosen, series, stored))


def _with_series(chosen: pd.DataFrame, series: list[Series], stored: dict[str, DbRow]) -> Runs:
    """Returns the chosen runs that there is room for. If they have several seeds, each title names its seed."""
    in_order = chosen.sort_values("series")
    runs = [(series[at], stored[run]) for at, run in zip(in_order.series, in_order.id, strict=True) if run in stored]
    shown = runs[:_MOST_RUNS]
    if len({run["seed"] for _, run in runs}) <= 1:
        return shown
    return [(_with_seed(one, run["seed"]), run) for one, run in shown]


def _with_seed(series: Series, seed: int) -> Series:
    return series._replace(title=f"{series.title}, seed {seed}", name=f"{series.name}, seed {seed}")


def cut(selection: Selection) -> list[Block]:
    """Returns a choice among the runs' cuts, and the chosen cut."""
    stored, runs = runs_on_instance(selection)
    with_cut = [(series, run) for series, run in runs if run["objective"] is not None]
    if not with_cut:
        return []
    best = min(run["objective"] for run in stored if run["objective"] is not None)
    options = {}
    for series, run in with_cut:
        options[series.name] = f"{series.title} (not the best)" if run["objective"] > best else series.title
    named = [(series, run) for series, run in with_cut if series.is_called(selection.view.cut)]
    series, run = min(named or with_cut, key=lambda pair: pair[1]["objective"])
    blocks: list[Block] = [Choice("cut", "Show the cut of", options, series.name)]
    cost = run["objective"]
    if cost > best:
        text = f"This cut costs {cost:.10g}, and is not the best known: another run found one of {best:.10g}."
        blocks.append(Text(text, "warning"))
    return blocks + _drawn_cut(selection, series.title, run)


def _drawn_cut(selection: Selection, title: str, run: DbRow) -> list[Block]:
    """Returns a drawing of the run's cut and its lists, or only the lists if the database lacks the graph."""
    graph = load_graph(selection.catalog.path, run["instance"], PATIENCE)
    if graph is None:
        text = (
            "The graph is not in this database, so its cut cannot be drawn or checked here. To add it, run "
            "“mlgcp attach” on its file, or on a folder of the original instances."
        )
        return [Text(text, "info"), *cut_lists(run["cut"], run["side"], run["vertices"], "One side of the cut")]
    heading = f"The cut of {title} costs {run['objective']:.10g}"
    if run["status"] != "optimal":
        heading += ", not proved optimal"
    figure, note = draw_cut(graph, run["cut"])
    removed = graph.marked(run["cut"])
    lost = graph.named(graph.cut_off_without(removed))
    return [Chart(heading, figure, note), *cut_lists(run["cut"], lost, graph.n)]


def cut_lists(labels: Sequence[Any], vertices: Sequence[Any], n: int, what: str = "Cut off") -> list[Block]:
    """Returns two lines of text: the labels to remove, and the vertices that are then cut off, out of `n`."""
    removal = f"{counted(len(labels), 'label')}, namely {listing(labels, 600)}" if labels else "nothing"
    return [Text(f"Remove: {removal}"), Text(f"{what}: {vertices_text(vertices, n)}")]


def bounds(selection: Selection) -> list[Block]:
    return bounds_chart(runs_on_instance(selection).shown)


def bounds_chart(runs: Runs, title: str = "Bounds over time") -> list[Block]:
    if not any(run["trace"] for _, run in runs):
        return []
    note = "Thin: the best cut so far. Thick: the lower bound. A dot ends a proof, and a cross any other run."
    return [Chart(title, bounds_over_time(runs), note)]


def bounds_of_each(selection: Selection, peers: pd.DataFrame, stored: dict[str, DbRow]) -> dict[str, list[Block]]:
    """Returns, by its hash, the chart of the bounds over time on each of these instances. `stored` has the traces."""
    charts = {}
    for digest, own in peers.groupby("instance", sort=False):
        runs = _with_series(own, selection.series, stored)
        charts[digest] = bounds_chart(runs, f"Bounds over time on {own.name.iloc[0]}")
    return charts

"""The charts of one instance: a run's cut, and each run's bounds over time."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import pandas as pd

from mlgcp.analysis.pairs.chosen_pair import pair_of_page
from mlgcp.analysis.runs.catalog import TIMEOUT
from mlgcp.analysis.views.history import history_of
from mlgcp.analysis.views.selection import Selection
from mlgcp.analysis.views.series import Series, named, side_by_side_series, with_repeats
from mlgcp.analysis.views.view import ALL_SUITES
from mlgcp.dashboard.content.blocks import Block, Chart, Choice, Text, with_conditions
from mlgcp.dashboard.content.notes.conditions import export_conditions
from mlgcp.dashboard.content.tables.listing import records
from mlgcp.dashboard.figures.bounds import bounds_over_time
from mlgcp.dashboard.figures.drawing import draw_cut
from mlgcp.db.instances import load_graph
from mlgcp.db.public import public_message
from mlgcp.db.queries import instance_runs
from mlgcp.db.schema import DbRow
from mlgcp.solvers.engines import NATIVE
from mlgcp.solvers.results.result import limit_text
from mlgcp.solvers.results.wording import vertices_text
from mlgcp.text import counted, listing

_MOST_RUNS_DRAWN = 12
_LEAST_RISE = 0.02
"""A site leaves out rises of a lower bound that are below this share of the run's best cut."""

Runs = Sequence[tuple[Series, DbRow]]


class InstanceRuns(NamedTuple):
    stored: list[DbRow]
    shown: Runs
    """The selected runs, or else all of them."""


@lru_cache(maxsize=1)  # The page and each of its charts ask for them.
def runs_on_instance(selection: Selection) -> InstanceRuns:
    """Returns the runs on the view's instance. There are none if the view names no instance."""
    digest = selection.view.instance or ""
    catalog = selection.catalog
    stored = {run["id"]: run for run in instance_runs(catalog.path, digest, TIMEOUT)}
    if catalog.is_public:
        for run in stored.values():
            run["message"] = public_message(run["status"], run["message"])
    ids_of = _ids_by_series(selection, digest)
    if not ids_of:
        every = history_of(catalog, ALL_SUITES)
        every = every[every.instance == digest]
        ids_of = {one: every.id[one.runs.index].tolist() for one in side_by_side_series(every)}
    return InstanceRuns(list(stored.values()), _in_full(ids_of, stored))


def _ids_by_series(selection: Selection, digest: str) -> dict[Series, list[str]]:
    """Returns the selected runs on the instance. A reader who comes from a pair also gets the runs of both series."""
    ids_of = _ids_on(selection, digest)
    pairing = pair_of_page(selection)
    if pairing is None:
        return ids_of
    shown = {run for ids in ids_of.values() for run in ids}
    beside = {one: ids for one, ids in _ids_on(pairing.selection, digest).items() if shown.isdisjoint(ids)}
    if not beside:
        return ids_of
    ids_of |= beside
    titled = with_repeats([named(one, among=list(ids_of)) for one in ids_of])
    return dict(zip(titled, ids_of.values(), strict=True))


def _ids_on(selection: Selection, digest: str) -> dict[Series, list[str]]:
    runs = selection.runs[selection.runs.instance == digest]
    return {selection.series[position]: ids.tolist() for position, ids in runs.groupby("series").id}


def _in_full(ids_of: dict[Series, list[str]], stored: dict[str, DbRow]) -> Runs:
    """Returns each run with its series. If they have several seeds, each title names its seed."""
    runs = [(series, stored[run]) for series, ids in ids_of.items() for run in ids if run in stored]
    if len({run["seed"] for _, run in runs}) <= 1:
        return runs
    return [(replace(series, ending=f"{series.ending}, seed {run['seed']}"), run) for series, run in runs]


def conditions_of_runs(runs: Runs) -> str:
    """Returns the conditions of stored runs on one instance. Each is shown whole, under its own time limit."""
    rows = [run for _, run in runs]
    engines = sorted({run["engine"].upper() for run in rows if run["engine"] != NATIVE})
    limits = map(limit_text, sorted({run["time_limit"] for run in rows}))
    machines = dict.fromkeys("{cpu}, {cores} cores ({machine})".format(**run) for run in rows)
    return (
        f"Instance {rows[0]['name']}. Engine: {listing(engines) or 'none'}. Time limit: {listing(limits)}. "
        f"Machine: {listing(machines, 3)}."
    )


def cut(selection: Selection) -> list[Block]:
    """Returns a choice among the runs' cuts, and the chosen cut."""
    stored, runs = runs_on_instance(selection)
    with_cut = [(series, run) for series, run in runs if run["objective"] is not None]
    if not with_cut:
        return []
    best = min(run["objective"] for run in stored if run["objective"] is not None)
    options = {}
    for series, run in with_cut:
        options[series.heading] = f"{series.title} (not the best)" if run["objective"] > best else series.title
    linked = [(series, run) for series, run in with_cut if series.is_called(selection.view.cut)]
    series, run = min(linked or with_cut, key=lambda pair: pair[1]["objective"])
    blocks: list[Block] = [Choice("cut", "Show the cut of", options, series.heading)]
    cost = run["objective"]
    if cost > best:
        text = f"This cut costs {cost:.10g}, and is not the best known: another run found one of {best:.10g}."
        blocks.append(Text(text, "warning"))
    return blocks + with_conditions(_drawn_cut(selection, series.title, run), conditions_of_runs([(series, run)]))


def _drawn_cut(selection: Selection, title: str, run: DbRow) -> list[Block]:
    """Returns a drawing of the run's cut and its lists, or only the lists if the database lacks the graph."""
    graph = load_graph(selection.catalog.path, run["instance"], TIMEOUT)
    if graph is None:
        text = "Your database has the results for this instance, but not its graph, so the cut cannot be drawn."
        advice = (
            "To add the graph and check the cut again, run “mlgcp attach” on its file, or on a folder with the "
            "paper's instances."
        )
        lists = cut_lists(run["cut"], run["side"], run["vertices"], "One side of the cut")
        return [Text(text, "info", advice=advice), *lists]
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
    runs = runs_on_instance(selection).shown
    return with_conditions(bounds_chart(runs), conditions_of_runs(runs))


def bounds_chart(runs: Runs, title: str = "Bounds over time") -> list[Block]:
    if not any(run["trace"] for _, run in runs):
        return []
    note = (
        "For each run, the upper line is the best cut so far, and the lower line is the lower bound. A run ends in a "
        "dot if it was solved to optimality, and otherwise in a cross."
    )
    if len(runs) > _MOST_RUNS_DRAWN:
        note += f" Only {_MOST_RUNS_DRAWN} of the {len(runs):,} runs are drawn, the lowest seeds first."
        runs = sorted(runs, key=lambda pair: pair[1]["seed"])[:_MOST_RUNS_DRAWN]
    return [Chart(title, bounds_over_time(runs), note)]


def bounds_of_each(selection: Selection, peers: pd.DataFrame, stored: dict[str, DbRow]) -> dict[str, list[Block]]:
    """Returns, by its hash, the chart of the bounds over time on each of these instances. `stored` has the traces."""
    by_instance = defaultdict(list)
    for run in records(peers, ["id", "series", "instance", "name"]):
        by_instance[run.instance].append(run)
    charts = {}
    for digest, own in by_instance.items():
        positions = sorted({run.series for run in own})
        ids_of = {selection.series[at]: [run.id for run in own if run.series == at] for at in positions}
        runs = [(series, with_coarse_trace(run)) for series, run in _in_full(ids_of, stored)]
        blocks = bounds_chart(runs, f"Bounds over time on {own[0].name}")
        charts[digest] = with_conditions(blocks, export_conditions(selection, positions))
    return charts


def with_coarse_trace(run: DbRow) -> DbRow:
    """Returns the run without the smallest steps of its lower bound, which would be a large part of a site.

    Every better cut and the last point stay. The bounds that remain are still true at every moment.
    """
    trace = run["trace"]
    if not trace:
        return run
    last = trace[-1]
    least_rise = _LEAST_RISE * (last["upper"] or last["lower"])
    kept = trace[:1]
    for point in trace[1:]:
        has_risen = point["lower"] - kept[-1]["lower"] >= least_rise
        if has_risen or point["upper"] != kept[-1]["upper"] or point is last:
            kept.append(point)
    return run | {"trace": kept}

"""The Instance page draws one instance's cut, plots each run's bounds, and lists all that is stored of the runs."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from mlgcp.analysis.catalog import PATIENCE
from mlgcp.analysis.selection import Selection
from mlgcp.analysis.series import Series, assign_series, settings_text
from mlgcp.dashboard.content.blocks import Block, Changes, Chart, Choice, Column, Command, Links, Table, TableRow, Text
from mlgcp.dashboard.content.commands import repeat_command
from mlgcp.dashboard.content.glossary import TERMS
from mlgcp.dashboard.content.listing import group_of, group_title, instance_list
from mlgcp.dashboard.figures.bounds import bounds_over_time
from mlgcp.dashboard.figures.drawing import draw_cut
from mlgcp.dashboard.figures.palette import method_colour
from mlgcp.db import schema
from mlgcp.db.instances import load_graph
from mlgcp.db.queries import instance_runs
from mlgcp.graphs.density import density_name
from mlgcp.graphs.errors import listing, without_paths
from mlgcp.solvers.results.result import limit_text
from mlgcp.solvers.results.wording import vertices_text

_METRICS = [
    "status",
    "objective",
    "lower_bound",
    "root_bound",
    "seconds",
    "build_seconds",
    "callback_seconds",
    "nodes",
    "lazy_rows",
    "user_cuts",
    "variables",
    "constraints",
]
_MOST_RUNS = 12

Runs = Sequence[tuple[Series, schema.DbRow]]


def instance(selection: Selection) -> list[Block]:
    digest = selection.view.instance
    if not digest:
        return _choice_of_instances(selection)
    stored = {run["id"]: run for run in instance_runs(selection.catalog.path, digest, PATIENCE)}
    if not stored:
        back = ("List those it has", {"instance": None})
        return [Text(f"This database has no runs on the instance {digest}.", "warning", back)]

    peers = group_of(selection, digest)
    blocks: list[Block] = [_neighbours(peers, digest)]
    chosen = selection.runs[selection.runs.instance == digest]
    series = selection.series
    if chosen.empty:
        blocks.append(Text("The filters exclude this instance's runs, so all of them are shown.", "info"))
        chosen, series = assign_series(pd.DataFrame(stored.values()))
    in_order = chosen.sort_values("series").itertuples()
    runs = _named([(series[run.series], stored[run.id]) for run in in_order if run.id in stored])

    about = next(iter(stored.values()))
    blocks += [Text(about["name"], "heading"), Text(_description(about, list(stored.values())))]
    costs = [run["objective"] for run in stored.values() if run["objective"] is not None]
    blocks += _cut(selection, runs, best=min(costs, default=0))
    blocks += [*bounds_chart(runs), metrics_table(runs), *_repeat_commands(selection, runs), _provenance(runs)]
    if peers.unit.nunique() > 1:
        blocks.append(instance_list(selection, peers, "Its group"))
    return blocks


def _repeat_commands(selection: Selection, runs: Runs) -> list[Command]:
    commands = [repeat_command(selection.catalog.path, series.title, run) for series, run in runs]
    return [command for command in commands if command]


def _choice_of_instances(selection: Selection) -> list[Block]:
    """Returns the list of the view's group, or of all instances if the view names no group."""
    peers = group_of(selection, selection.view.group or "")
    if peers.empty:
        return [Text("Click a row to open its instance."), instance_list(selection, selection.runs, "All instances")]
    return [Links({"↑ All instances": {"group": None}}), instance_list(selection, peers, group_title(peers))]


def _neighbours(peers: pd.DataFrame, digest: str) -> Links:
    """Returns links to the instance's group, and to the instances before and after it in that group."""
    if peers.empty:
        return Links({"↑ All instances": {"instance": None, "group": None}})
    order = peers.instance.unique().tolist()
    at = order.index(digest)
    links: dict[str, Changes] = {f"↑ Its group: {group_title(peers)}": {"instance": None, "cut": None, "group": digest}}
    if at > 0:
        links["← Previous"] = {"instance": order[at - 1], "cut": None}
    if at + 1 < len(order):
        links["Next →"] = {"instance": order[at + 1], "cut": None}
    return Links(links)


def _named(runs: Runs) -> Runs:
    """Returns the runs that there is room for. If they have several seeds, each title names its seed."""
    shown = runs[:_MOST_RUNS]
    seeds = {run["seed"] for _, run in runs}
    if len(seeds) <= 1:
        return shown
    return [(series._replace(title=f"{series.title}, seed {run['seed']}"), run) for series, run in shown]


def _description(about: schema.DbRow, runs: list[schema.DbRow]) -> str:
    text = "Family {family}: {vertices:,} vertices, {edges:,} edges, {labels:,} labels, ".format(**about)
    text += f"density {density_name(about['density'])}."
    if about["source"] is not None:
        text += " The cut separates {source} from {target}.".format(**about)
    costs = [run["objective"] for run in runs if run["objective"] is not None]
    if costs:
        proved = any(run["status"] == "optimal" for run in runs)
        opening = "The optimum is" if proved else "The best known cut costs"
        text += f" {opening} {min(costs):.10g};"
        text += f" the cheapest single vertex costs {about['cheapest_vertex']:.10g}."
    return text


def _cut(selection: Selection, runs: Runs, best: float) -> list[Block]:
    """Returns a choice among the runs' cuts, and the chosen cut. `best` is the cost of the best known cut."""
    with_cut = {series.title: run for series, run in runs if run["objective"] is not None}
    if not with_cut:
        return []
    if selection.view.cut in with_cut:
        title = selection.view.cut
    else:
        title = min(with_cut, key=lambda name: with_cut[name]["objective"])
    options = {name: f"{name} (not the best)" if run["objective"] > best else name for name, run in with_cut.items()}
    blocks: list[Block] = [Choice("cut", "Show the cut of", options, title)]
    cost = with_cut[title]["objective"]
    if cost > best:
        text = f"This cut costs {cost:.10g}, and is not the best known: another run found one of {best:.10g}."
        blocks.append(Text(text, "warning"))
    return blocks + _drawn_cut(selection, title, with_cut[title])


def _drawn_cut(selection: Selection, title: str, run: schema.DbRow) -> list[Block]:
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
    removal = "nothing"
    if labels:
        noun = "labels" if len(labels) > 1 else "label"
        removal = f"{len(labels):,} {noun}, namely {listing(labels, 600)}"
    return [Text(f"Remove: {removal}"), Text(f"{what}: {vertices_text(vertices, n)}")]


def bounds_chart(runs: Runs, title: str = "Bounds over time") -> list[Block]:
    if not any(run["trace"] for _, run in runs):
        return []
    note = "Thin: the best cut so far. Thick: the lower bound. A dot ends a proof, and a cross any other run."
    return [Chart(title, bounds_over_time(runs), note)]


def bounds_of_each(
    selection: Selection, peers: pd.DataFrame, stored: dict[str, schema.DbRow]
) -> dict[str, list[Block]]:
    """Returns, by its hash, the chart of the bounds over time on each of these instances. `stored` has the traces."""
    charts = {}
    for digest, own in peers.groupby("instance", sort=False):
        in_order = own.sort_values("series")
        pairs = zip(in_order.series, in_order.id, strict=True)
        runs = _named([(selection.series[series], stored[run]) for series, run in pairs if run in stored])
        charts[digest] = bounds_chart(runs, f"Bounds over time on {own.name.iloc[0]}")
    return charts


def _run_columns(runs: Runs) -> list[Column]:
    return [Column(""), *(Column(series.title, colour=method_colour(series.method)) for series, _ in runs)]


def metrics_table(runs: Runs) -> Table:
    def rounded(name: str, value: Any) -> Any:
        if not isinstance(value, float):
            return value
        digits = 4 if name.endswith("seconds") else 8
        return float(f"{value:.{digits}g}")

    rows = []
    for name in _METRICS:
        values = [rounded(name, run.get(name)) for _, run in runs]
        rows.append(TableRow([TERMS[name].title, *values], help=TERMS[name].definition))
    if any(run["message"] for _, run in runs):
        rows.append(TableRow(["Cause", *(without_paths(run["message"]) for _, run in runs)]))
    return Table("Metrics", _run_columns(runs), rows)


def _provenance(runs: Runs) -> Table:
    def described(run: schema.DbRow) -> dict[str, Any]:
        checked = "yes" if run["checked"] else "no"
        return {
            "Method": "{method}, version {method_version}".format(**run),
            "Options": settings_text(run["options"]) or None,
            "Engine": "{engine} {engine_version} {edition}".format(**run),
            "Parameters": settings_text(run["parameters"]) or None,
            "Time limit": limit_text(run["time_limit"]),
            "Seed": run["seed"],
            "Cut checked here": None if run["objective"] is None else checked,
            "Origin": run["origin"],
            "Machine": "{cpu}, {cores} cores, {system} ({machine})".format(**run),
            "Workers running": run["workers"],
            "Software": settings_text(run["versions"]),
            "Finished (UTC)": f"{run['finished_at']:%Y-%m-%d %H:%M:%S}",
            "Graph's hash": run["instance"],
            "Run": run["id"],
        }

    facts = [described(run) for _, run in runs]
    rows = []
    for name in facts[0]:
        values = [of_run[name] for of_run in facts]
        rows.append(TableRow([name, *values]))
    return Table("Provenance", _run_columns(runs), rows)

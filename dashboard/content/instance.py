"""One instance: its cut drawn, each run's bounds over time, and all that is stored about the runs."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from mlgcp.dashboard.content.blocks import Block, Changes, Chart, Choice, Column, Links, Row, Table, Text
from mlgcp.dashboard.content.glossary import TERMS
from mlgcp.dashboard.content.listing import group_of, group_title, instance_list
from mlgcp.dashboard.data.catalog import PATIENCE
from mlgcp.dashboard.data.selection import Selection
from mlgcp.dashboard.data.series import Series, assign_series, settings_text
from mlgcp.dashboard.figures.bounds import bounds_over_time
from mlgcp.dashboard.figures.drawing import draw_cut
from mlgcp.db import schema
from mlgcp.db.instances import load_graph
from mlgcp.db.queries import instance_runs
from mlgcp.graphs.errors import listing, without_paths
from mlgcp.graphs.graph import density_name
from mlgcp.solvers.results.result import limit_text
from mlgcp.solvers.results.wording import vertices_text

_METRICS = ["status", "objective", "lower_bound", "root_bound", "seconds", "build_seconds", "callback_seconds", "nodes"]
_METRICS += ["lazy_rows", "user_cuts", "variables", "constraints"]
_MOST_RUNS = 12

Runs = Sequence[tuple[Series, schema.Row]]


def instance(selection: Selection) -> list[Block]:
    digest = selection.view.instance
    if not digest:
        peers = group_of(selection, selection.view.group or "")
        if peers.empty:
            return [
                Text("Click a row to open its instance."),
                instance_list(selection, selection.runs, "All instances"),
            ]
        return [Links({"↑ All instances": {"group": None}}), instance_list(selection, peers, group_title(peers))]
    stored = {run["id"]: run for run in instance_runs(selection.catalog.path, digest, PATIENCE)}
    if not stored:
        back = ("List those it has", {"instance": None})
        return [Text(f"This database has no runs on the instance {digest}.", "warning", back)]

    blocks: list[Block] = []
    chosen, series = selection.runs[selection.runs.instance == digest], selection.series
    if chosen.empty:
        blocks.append(Text("The filters exclude this instance's runs, so all of them are shown.", "info"))
        chosen, series = assign_series(pd.DataFrame(stored.values()))
    runs = _named(
        [(series[run.series], stored[run.id]) for run in chosen.sort_values("series").itertuples() if run.id in stored]
    )
    about = next(iter(stored.values()))
    blocks += [Text(about["name"], "heading"), Text(_description(about, list(stored.values())))]
    peers = group_of(selection, digest)
    blocks.insert(0, _neighbours(peers, digest))
    cuts = [run["objective"] for run in stored.values() if run["objective"] is not None]
    blocks += _cut(selection, runs, min(cuts, default=0))
    blocks += [*bounds_chart(runs), metrics_table(runs), _provenance(runs)]
    return [*blocks, instance_list(selection, peers, "Its group")] if peers.unit.nunique() > 1 else blocks


def _neighbours(peers: pd.DataFrame, digest: str) -> Links:
    if peers.empty:
        return Links({"↑ All instances": {"instance": None, "group": None}})
    order = peers.instance.unique().tolist()
    at = order.index(digest)
    links: dict[str, Changes] = {f"↑ Its group: {group_title(peers)}": {"instance": None, "cut": None, "group": digest}}
    for text, other in (("← Previous", at - 1), ("Next →", at + 1)):
        if 0 <= other < len(order):
            links[text] = {"instance": order[other], "cut": None}
    return Links(links)


def _named(runs: Runs) -> Runs:
    several_seeds = len({run["seed"] for _, run in runs}) > 1
    return [(s._replace(title=s.title + f", seed {run['seed']}" * several_seeds), run) for s, run in runs[:_MOST_RUNS]]


def _description(about: schema.Row, runs: list[schema.Row]) -> str:
    text = "Family {family}: {vertices:,} vertices, {edges:,} edges, {labels:,} labels, ".format(**about)
    text += f"density {density_name(about['density'])}."
    if about["source"] is not None:
        text += " The cut separates {source} from {target}.".format(**about)
    if cuts := [run["objective"] for run in runs if run["objective"] is not None]:
        proved = any(run["status"] == "optimal" for run in runs)
        text += f" {'The optimum is' if proved else 'The best known cut costs'} {min(cuts):.10g};"
        text += f" the cheapest single vertex costs {about['cheapest_vertex']:.10g}."
    return text


def _cut(selection: Selection, runs: Runs, best: float) -> list[Block]:
    with_cut = {series.title: run for series, run in runs if run["objective"] is not None}
    if not with_cut:
        return []
    title = (
        selection.view.cut if selection.view.cut in with_cut else min(with_cut, key=lambda t: with_cut[t]["objective"])
    )
    run = with_cut[title]
    options = {name: name + " (not the best)" * (one["objective"] > best) for name, one in with_cut.items()}
    blocks: list[Block] = [Choice("cut", "Show the cut of", options, title)]
    if run["objective"] > best:
        text = (
            f"This cut costs {run['objective']:.10g}, and is not the best known: another run found one of {best:.10g}."
        )
        blocks.append(Text(text, "warning"))
    if graph := load_graph(selection.catalog.path, run["instance"], PATIENCE):
        cost = f"{run['objective']:.10g}" + ("" if run["status"] == "optimal" else ", not proved optimal")
        blocks.append(Chart(f"The cut of {title} costs {cost}", *draw_cut(graph, run["cut"])))
        lost = graph.named(graph.cut_off_without(graph.marked(run["cut"])))
        return [*blocks, *cut_lists(run["cut"], lost, graph.n)]
    text = "The graph is not in this database, so its cut cannot be drawn or checked here. To add it, run "
    blocks.append(Text(f"{text}“mlgcp attach” on its file, or on a folder of the original instances.", "info"))
    return [*blocks, *cut_lists(run["cut"], run["side"], run["vertices"], "One side of the cut")]


def cut_lists(labels: Sequence[Any], vertices: Sequence[Any], n: int, what: str = "Cut off") -> list[Block]:
    removal = f"{len(labels):,} label{'s' * (len(labels) > 1)}, namely {listing(labels, 600)}" if labels else "nothing"
    return [Text(f"Remove: {removal}"), Text(f"{what}: {vertices_text(vertices, n)}")]


def bounds_chart(runs: Runs) -> list[Block]:
    note = "Thin: the best cut so far. Thick: the lower bound. A dot ends a proof, and a cross any other run."
    return [Chart("Bounds over time", bounds_over_time(runs), note)] if any(run["trace"] for _, run in runs) else []


def _run_columns(runs: Runs) -> list[Column]:
    return [Column(""), *(Column(series.title, colour=series.colour) for series, _ in runs)]


def metrics_table(runs: Runs) -> Table:
    def rounded(name: str, value: Any) -> Any:
        return float(f"{value:.{4 if name.endswith('seconds') else 8}g}") if isinstance(value, float) else value

    rows = [
        Row([TERMS[name].title, *(rounded(name, run.get(name)) for _, run in runs)], help=TERMS[name].definition)
        for name in _METRICS
    ]
    if any(run["message"] for _, run in runs):
        rows.append(Row(["Cause", *(without_paths(run["message"]) for _, run in runs)]))
    return Table("Metrics", _run_columns(runs), rows)


def _provenance(runs: Runs) -> Table:
    def described(run: schema.Row) -> dict[str, Any]:
        return {
            "Method": "{method}, version {method_version}".format(**run),
            "Options": settings_text(run["options"]) or None,
            "Engine": "{engine} {engine_version} {edition}".format(**run),
            "Parameters": settings_text(run["parameters"]) or None,
            "Time limit": limit_text(run["time_limit"]),
            "Seed": run["seed"],
            "Cut checked here": None if run["objective"] is None else "yes" if run["checked"] else "no",
            "Origin": run["origin"],
            "Machine": "{cpu}, {cores} cores, {system} ({machine})".format(**run),
            "Workers running": run["workers"],
            "Software": settings_text(run["versions"]),
            "Finished (UTC)": f"{run['finished_at']:%Y-%m-%d %H:%M:%S}",
            "Graph's hash": run["instance"],
            "Run": run["id"],
        }

    facts = [described(run) for _, run in runs]
    return Table("Provenance", _run_columns(runs), [Row([name, *(one[name] for one in facts)]) for name in facts[0]])

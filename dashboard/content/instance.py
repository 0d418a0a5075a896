"""The Instance page shows one instance's charts, and lists all that is stored of its runs."""

from typing import Any

import pandas as pd

from mlgcp.analysis.selection import Selection
from mlgcp.analysis.series import settings_text
from mlgcp.dashboard.content.blocks import Block, Changes, Column, Command, Links, Table, TableRow, Text
from mlgcp.dashboard.content.charts import CHARTS
from mlgcp.dashboard.content.commands import repeat_command
from mlgcp.dashboard.content.glossary import TERMS
from mlgcp.dashboard.content.instance_charts import Runs, runs_on_instance
from mlgcp.dashboard.content.listing import group_title, instance_list
from mlgcp.dashboard.figures.palette import method_colour
from mlgcp.db import schema
from mlgcp.graphs.density import density_name
from mlgcp.graphs.errors import without_paths
from mlgcp.solvers.results.result import limit_text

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


def instance(selection: Selection) -> list[Block]:
    digest = selection.view.instance
    if not digest:
        return _choice_of_instances(selection)
    stored, runs = runs_on_instance(selection)
    if not stored:
        back = ("List those it has", {"instance": None})
        return [Text(f"This database has no runs on the instance {digest}.", "warning", back)]

    peers = selection.group_of(digest)
    blocks: list[Block] = [_neighbours(peers, digest)]
    if peers.empty:
        blocks.append(Text("The filters exclude this instance's runs, so all of them are shown.", "info"))
    about = stored[0]
    blocks += [Text(about["name"], "heading"), Text(_description(about, stored))]
    blocks += CHARTS["cut"].blocks(selection)
    blocks += CHARTS["bounds"].blocks(selection)
    blocks += [metrics_table(runs), *_repeat_commands(selection, runs), _provenance(runs)]
    if peers.unit.nunique() > 1:
        blocks.append(instance_list(selection, peers, "Its group"))
    return blocks


def _repeat_commands(selection: Selection, runs: Runs) -> list[Command]:
    commands = [repeat_command(selection.catalog.path, series.title, run) for series, run in runs]
    return [command for command in commands if command]


def _choice_of_instances(selection: Selection) -> list[Block]:
    """Returns the list of the view's group, or of all instances if the view names no group."""
    peers = selection.group_of(selection.view.group or "")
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


def _run_columns(runs: Runs) -> list[Column]:
    columns = [Column(series.title, colour=method_colour(series.method), key=series.name) for series, _ in runs]
    return [Column(""), *columns]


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

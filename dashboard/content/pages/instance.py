"""The Instance page shows one instance's charts, and lists all that is stored of its runs."""

from dataclasses import replace

import pandas as pd

from mlgcp.analysis.runs.catalog import TIMEOUT
from mlgcp.analysis.views.selection import Selection
from mlgcp.dashboard.content.blocks import Block, Changes, Command, Links, Private, Text, with_conditions
from mlgcp.dashboard.content.charts.instance_charts import Runs, conditions_of_runs, runs_on_instance
from mlgcp.dashboard.content.charts.registry import CHARTS
from mlgcp.dashboard.content.notes.commands import repeat_command
from mlgcp.dashboard.content.pages.run_lists import custom_metrics_table, metrics_table, provenance_of_runs
from mlgcp.dashboard.content.tables.listing import group_title, instance_list
from mlgcp.db import schema
from mlgcp.db.private import logs_of
from mlgcp.graphs.density import density_name


def instance(selection: Selection) -> list[Block]:
    digest = selection.view.instance
    if not digest:
        return _choice_of_instances(selection)
    stored, runs = runs_on_instance(selection)
    if not runs:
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
    metrics = metrics_table(runs)
    if len(runs) < len(stored):
        metrics = replace(metrics, note=f"The filters choose {len(runs):,} of the {len(stored):,} runs on this graph.")
    lists: list[Block] = [
        metrics,
        *custom_metrics_table(runs),
        *_logs(selection, runs),
        provenance_of_runs(runs),
        *_repeat_commands(selection, runs),
    ]
    blocks += with_conditions(lists, conditions_of_runs(runs))
    if peers.unit.nunique() > 1:
        blocks.append(instance_list(selection, peers, "Its group"))
    return blocks


def _logs(selection: Selection, runs: Runs) -> list[Private]:
    """Returns the log of each run that has one. Only that of a failed run is open at first."""
    logs = logs_of(selection.catalog.path, [run["id"] for _, run in runs], TIMEOUT)
    return [
        Private(f"Log of {series.title}", logs[run["id"]], is_folded=run["status"] != "error")
        for series, run in runs
        if run["id"] in logs
    ]


def _repeat_commands(selection: Selection, runs: Runs) -> list[Command]:
    """Returns a command for each run with the lowest seed. The others differ only in `--seed`."""
    seed = min(run["seed"] for _, run in runs)
    path = selection.catalog.path
    commands = [repeat_command(path, series.title, run) for series, run in runs if run["seed"] == seed]
    return [command for command in commands if command]


def _choice_of_instances(selection: Selection) -> list[Block]:
    """Returns the list of the view's group, or of all instances if the view names no group."""
    peers = selection.group_of(selection.view.group or "")
    if peers.empty:
        return [instance_list(selection, selection.runs, "All instances")]
    return [Links({"↑ All instances": {"group": None}}), instance_list(selection, peers, group_title(peers.iloc[0]))]


def _neighbours(peers: pd.DataFrame, digest: str) -> Links:
    """Returns links to the instance's group, and to the instances before and after it in that group."""
    if peers.empty:
        return Links({"↑ All instances": {"instance": None, "group": None}})
    order = peers.instance.unique().tolist()
    at = order.index(digest)
    group = group_title(peers.iloc[0])
    links: dict[str, Changes] = {f"↑ Its group: {group}": {"instance": None, "cut": None, "group": digest}}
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

"""The Instance page shows one instance's charts, and lists all that is stored of its runs."""

from dataclasses import replace

import pandas as pd

from mlgcp.analysis.runs.catalog import TIMEOUT
from mlgcp.analysis.summaries.results import first_instances
from mlgcp.analysis.views.selection import Selection
from mlgcp.analysis.views.view import ALL_CHARTS, ALL_GROUPS
from mlgcp.dashboard.content.blocks import Block, Changes, Command, Links, Private, Text, with_conditions
from mlgcp.dashboard.content.charts.instance_charts import Runs, conditions_of_runs, runs_on_instance
from mlgcp.dashboard.content.charts.registry import CHARTS
from mlgcp.dashboard.content.notes.commands import repeat_command
from mlgcp.dashboard.content.pages.run_lists import custom_metrics_table, metrics_table, provenance_of_runs
from mlgcp.dashboard.content.tables.listing import group_list, group_title, instance_list
from mlgcp.db import schema
from mlgcp.db.private import logs_of
from mlgcp.graphs.density import density_name
from mlgcp.text import counted

_MOST_WITHOUT_GROUPS = 30
"""Up to this many instances are listed at once. With more, the reader first chooses a group."""


def instance(selection: Selection) -> list[Block]:
    digest = selection.view.instance
    if not digest:
        return _choice_of_instances(selection)
    stored, runs = runs_on_instance(selection)
    if not runs:
        back = ("List the instances", {"instance": None})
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
        metrics = replace(metrics, note=f"The filters select {len(runs):,} of the {len(stored):,} runs on this graph.")
    lists: list[Block] = [
        metrics,
        *custom_metrics_table(runs),
        *_logs(selection, runs),
        provenance_of_runs(runs),
        *_repeat_commands(selection, runs),
    ]
    blocks += with_conditions(lists, conditions_of_runs(runs))
    if peers.unit.nunique() > 1:
        blocks.append(instance_list(selection, peers, "Instances in the same group"))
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
    """Returns the instances of the view's group. If the view names no group, it returns the groups to choose from."""
    view = selection.view
    runs = selection.runs
    peers = selection.group_of(view.group or "")
    if len(peers):
        return [
            Links({"↑ All instances": {"group": None}}),
            instance_list(selection, peers, group_title(peers.iloc[0])),
        ]
    if view.group == ALL_GROUPS:
        return [Links({"↑ By group": {"group": None}}), instance_list(selection, runs, "All instances")]
    count = runs.instance.nunique()
    if count <= _MOST_WITHOUT_GROUPS or len(first_instances(runs)) in (1, count):
        return [_invitation(selection, "Click an instance"), instance_list(selection, runs, "All instances")]

    blocks: list[Block] = [
        _invitation(selection, "Click a group, and then an instance,"),
        group_list(selection),
    ]
    if view.chart == ALL_CHARTS:  # A report or a site has no other place for the whole list.
        return [*blocks, instance_list(selection, runs, "All instances")]
    return [*blocks, Links({f"List all {count:,} instances →": {"group": ALL_GROUPS}})]


def _invitation(selection: Selection, opening: str) -> Text:
    """Returns what the page is for, with a link to the instance on which the methods took longest."""
    text = f"These results cover {counted(selection.runs.instance.nunique(), 'instance')}."
    advice = f"{opening} to see how the bounds closed over time."
    runs = selection.counted
    if runs.empty:
        return Text(text, advice=advice)
    slowest = runs.groupby("instance").time.sum().idxmax()
    name = runs.name[runs.instance == slowest].iloc[0]
    link = {"instance": slowest, "cut": None, "group": None}
    return Text(text, action=(f"Open the slowest one, {name} →", link), advice=advice)


def _neighbours(peers: pd.DataFrame, digest: str) -> Links:
    """Returns links to the instance's group, and to the instances before and after it in that group."""
    if peers.empty:
        return Links({"↑ All instances": {"instance": None, "group": None}})
    order = peers.instance.unique().tolist()
    at = order.index(digest)
    group = group_title(peers.iloc[0])
    links: dict[str, Changes] = {f"↑ Group {group}": {"instance": None, "cut": None, "group": digest}}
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
        text += f" {opening} {min(costs):.10g}."
        text += f" The cheapest cut around a single vertex costs {about['cheapest_vertex']:.10g}."
    return text

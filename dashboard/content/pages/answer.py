"""What the Solve page says of a network's cheapest cut, and of the other cuts that cost as little."""

from collections.abc import Sequence
from dataclasses import replace

from mlgcp.dashboard.content.blocks import Block, Chart, Column, Table, TableRow, Text, listed, plain_number, sentences
from mlgcp.dashboard.content.charts.instance_charts import cut_lists
from mlgcp.dashboard.figures.drawing import draw_cut
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.risks import questions, wording
from mlgcp.risks.scenario import Scenario
from mlgcp.solvers.results.result import Result
from mlgcp.solvers.results.wording import headline

_SECONDS_FOR_OTHER_CUTS = 2.0
_MOST_EDGES_FOR_OTHER_CUTS = 50_000
_MOST_OTHER_CUTS_SHOWN = 8
_REMEDIES = {
    "split": "If it does, choose its separator under “Split a cell into several labels”. If not, choose “Never”.",
    "more labels": "If a link fails with any of its labels, choose that column under “More labels in”.",
    "link id": "If they are one link that fails with either label, choose that column under “Link id”.",
    "header": "To skip that line, tick “The first row is a header”.",
    "columns": "If those are the ends, choose them under “How the file is read”.",
}


def answer_blocks(scenario: Scenario, result: Result, read: str) -> list[Block]:
    """Returns the verdict, what to remove, and the drawing."""
    graph = scenario.graph
    blocks: list[Block] = [Text(headline(graph, result, scenario.goal), "lead")]
    if scenario.conditions:
        blocks.append(Text(scenario.conditions_text))
    blocks += warnings(graph, result.notes)
    blocks += cut_lists(result.labels, result.cut_off, graph.n)
    figure, note = draw_cut(graph, result.labels, result.cut_off)
    return [*blocks, Chart("The cut", figure, note, conditions=_question(scenario, result, read))]


def warnings(graph: LabeledGraph, notes: Sequence[str]) -> list[Block]:
    """Returns an answer's notes as warnings. A doubt about the file names the page's control in place of an option."""
    doubts = {doubt.with_remedy: doubt for doubt in graph.doubts}
    blocks: list[Block] = []
    for note in notes:
        if doubt := doubts.get(note):
            blocks.append(Text(doubt.warning, "warning", advice=_REMEDIES.get(doubt.option, "")))
        else:
            blocks.append(Text(note, "warning"))
    return blocks


def _question(scenario: Scenario, result: Result, read: str) -> str:
    return sentences(read, scenario.conditions_text, headline(scenario.graph, result, scenario.goal), *result.notes)


def removed_labels(scenario: Scenario, result: Result, read: str) -> Table:
    graph = scenario.graph
    cost = dict(zip(graph.labels, graph.exact_costs(), strict=True))
    rows = [TableRow([str(label), cost[label]]) for label in result.labels]
    question = _question(scenario, result, read)
    return Table("Labels to remove", [Column("Label"), Column("Cost", plain_number)], rows, conditions=question)


def other_cheapest_cuts(scenario: Scenario, result: Result, read: str) -> Block:
    """Returns the other cuts of the same cost, as far as a short search finds them."""
    graph = scenario.graph
    if result.status != "optimal" or not result.labels:
        return Text("", "small")
    if len(graph.edges) + len(graph.links) > _MOST_EDGES_FOR_OTHER_CUTS:
        return Text("Other cuts may cost as little. The search below lists them.", "small")
    optimum = graph.cost_of(graph.marked(result.labels))
    found = questions.all_cuts(scenario, optimum, _SECONDS_FOR_OTHER_CUTS)
    others = replace(found, cuts=tuple(cut for cut in found.cuts if set(cut.labels) != set(result.labels)))
    stopped = "" if found.complete else "This was only a short search, so there may be more. Use the full search below."
    if not others.cuts:
        return Text("No other cut costs as little." if found.complete else f"No other cut was found. {stopped}")

    title = f"Other cheapest cuts ({len(others.cuts):,})"
    question = sentences(read, scenario.conditions_text, "These are the other cuts of the least cost.", stopped)
    _, columns, rows = wording.as_listing(others)
    whole = replace(listed(title, columns, wording.as_listing(others, None).rows), conditions=question)
    more = (
        "Those that cut off the most come first. The download has all of them."
        if len(rows) > _MOST_OTHER_CUTS_SHOWN
        else ""
    )
    return replace(listed(title, columns, rows[:_MOST_OTHER_CUTS_SHOWN], sentences(more, stopped)), whole=lambda: whole)

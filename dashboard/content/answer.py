"""What the Solve page says of a network's cheapest cut, and of the other cuts that cost as little."""

from dataclasses import replace

from mlgcp.dashboard.content.blocks import Block, Chart, Column, Table, TableRow, Text, listed, plain_number, sentences
from mlgcp.dashboard.content.instance_charts import cut_lists
from mlgcp.dashboard.figures.drawing import draw_cut
from mlgcp.risks import questions, wording
from mlgcp.risks.scenario import Scenario
from mlgcp.solvers.results.result import Result
from mlgcp.solvers.results.wording import headline

_SECONDS_FOR_OTHER_CUTS = 2.0
_MOST_EDGES_FOR_OTHER_CUTS = 50_000
_MOST_OTHER_CUTS_SHOWN = 8


def answer_blocks(scenario: Scenario, result: Result, read: str) -> list[Block]:
    """Returns the verdict, what to remove, and the drawing."""
    graph = scenario.graph
    blocks: list[Block] = [Text(headline(graph, result, scenario.goal), "lead")]
    if scenario.conditions:
        blocks.append(Text(scenario.conditions_text))
    blocks += [Text(note, "warning") for note in result.notes]
    blocks += cut_lists(result.labels, result.cut_off, graph.n)
    figure, note = draw_cut(graph, result.labels, result.cut_off)
    return [*blocks, Chart("The cut", figure, note, conditions=_question(scenario, result, read))]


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
    stopped = "" if found.complete else "A short search was stopped, so there may be more; the search below goes on."
    if not others.cuts:
        return Text("No other cut costs as little." if found.complete else f"No other cut was found. {stopped}")

    title = f"Other cheapest cuts ({len(others.cuts):,})"
    question = sentences(read, scenario.conditions_text, "These are the other cuts of the least cost.", stopped)
    _, columns, rows = wording.as_listing(others)
    whole = replace(listed(title, columns, wording.as_listing(others, None).rows), conditions=question)
    more = "Those that lose most come first; a download has them all." if len(rows) > _MOST_OTHER_CUTS_SHOWN else ""
    return replace(listed(title, columns, rows[:_MOST_OTHER_CUTS_SHOWN], sentences(more, stopped)), whole=lambda: whole)

"""Shows the Solve page's failure analysis: the worst case, all cuts, exposure, and the labels in most cuts."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import pandas as pd
import streamlit as st

from mlgcp.analysis.views.view import View
from mlgcp.dashboard.content.blocks import Block, Chart, Text, listed, sentences, with_conditions
from mlgcp.dashboard.content.pages.answer import warnings
from mlgcp.dashboard.figures.drawing import draw_cut
from mlgcp.dashboard.figures.losses import most_lost
from mlgcp.dashboard.output.report import document_html
from mlgcp.dashboard.output.table_formats import as_csv
from mlgcp.dashboard.ui.downloads import download_button
from mlgcp.dashboard.ui.render import render
from mlgcp.dashboard.ui.session import kept, remembered
from mlgcp.dashboard.ui.state import say
from mlgcp.graphs.costs import as_written, cost_text, exact_budget
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.risks import questions, wording
from mlgcp.risks.answers import Answer
from mlgcp.risks.exposure import exposure_of_sites
from mlgcp.risks.scenario import Scenario
from mlgcp.text import listing

_MOST_REPORTED = 200
_WORST_CASE = "Worst case"


class Topic(NamedTuple):
    """A topic is the answer to one question. `table` is the list that is shown, and `whole` is its download."""

    table: wording.Listing
    labels: Sequence[Sequence[Hashable] | None]
    """For each row, what to remove when it is chosen."""
    notes: Sequence[str]
    whole: wording.Listing


def chosen_scenario(graph: LabeledGraph) -> tuple[Scenario, tuple]:
    """Shows the controls of a scenario. Returns the scenario, and the choices as a tuple that can serve as a key."""
    places = st.columns([3, 3, 3, 2])
    key = graph.digest
    labels = sorted(graph.labels, key=str)
    vertices = sorted(graph.vertices, key=str)
    protect = places[0].multiselect("Protected labels", labels, placeholder="None", **kept(f"protect {key}"))
    failed = places[1].multiselect("Labels that have failed", labels, placeholder="None", **kept(f"failed {key}"))
    sites = places[2].multiselect("Sites that matter", vertices, placeholder="All", **kept(f"sites {key}"))
    least = places[3].number_input(
        "Minimum sites lost", min_value=1, max_value=graph.n - 1, value=1, **kept(f"least {key}")
    )
    chosen = tuple(sites), tuple(protect), tuple(failed), least
    scenario = remembered("scenario", (key, graph.name, chosen), lambda: Scenario.of(graph, *chosen))
    return scenario, chosen


def failure_analysis(
    scenario: Scenario, chosen: tuple, optimum: Fraction, limit: float, read: str, answer: list[Block]
) -> None:
    """Shows the analysis. `read` says how the file was read, and `answer` is the cheapest cut, for the downloads."""
    graph = scenario.graph
    say("What else could fail?", "heading")
    if not st.toggle("Search the worst case, all cuts, and each site's exposure", **kept("analyse")):
        return
    budget, hub = _chosen_budget_and_hub(graph, optimum)
    question = graph.digest, chosen, budget, hub, limit
    with st.spinner(f"Searching, for up to {limit:g} s per question."):
        topics, chart = remembered("analysis", question, lambda: _analysed(scenario, budget, hub, limit))

    name = st.segmented_control("Question", list(topics), default=_WORST_CASE, required=True, **kept("topic"))
    topic = topics[name or _WORST_CASE]
    asked = f"Budget: {cost_text(budget)}. Hub: {hub}."
    conditions = sentences(read, scenario.conditions_text, asked)
    is_worst_case = name == _WORST_CASE
    above = warnings(graph, topic.notes)
    if is_worst_case:
        above.append(chart)
    render(with_conditions(above, conditions), View("solve"), "worst")
    default_row = len(topic.labels) - 1 if is_worst_case else 0
    row = _chosen_row(topic.table, default_row, key=f"rows {name} {question}")
    drawn = _drawn(scenario, topic.labels[row]) if topic.labels else []
    render(with_conditions(drawn, conditions), View("solve"), "chosen")

    with st.container(horizontal=True):
        report = partial(_report, scenario, topics, [Text(read), *answer, Text(asked), chart, *drawn])
        stated = sentences(f"{topic.table.title}.", conditions, *topic.notes)
        download_button("Download the analysis as one HTML file", report, "failures.html")
        download_button(
            "Download this list",
            lambda: as_csv(replace(listed(*topic.whole), conditions=stated)).encode("utf-8-sig"),
            "failures.csv",
        )


def _chosen_budget_and_hub(graph: LabeledGraph, optimum: Fraction) -> tuple[Fraction, Hashable]:
    """Each graph has its own hub. The budget also starts afresh whenever the cost of the cheapest cut changes."""
    key = graph.digest
    left, right = st.columns(2)
    step = min((cost for cost in graph.exact_costs() if cost), default=1)
    # A number field would round a long cost to a float.
    budget = _budget(left.text_input("Budget", cost_text(optimum + step), **kept(f"budget {key} {optimum}")))
    busiest = int(graph.vertex_costs().argmax()) if len(graph.edges) else 0
    hub = right.selectbox("Hub that the sites must reach", graph.vertices, index=busiest, **kept(f"hub {key}"))
    return budget, hub


def _chosen_row(table: wording.Listing, default: int, key: str) -> int:
    """Shows the table, and returns the position of the row that the user has chosen in it."""
    say(f"{table.title}. Choose a row to see it on the network.", "small")
    frame = pd.DataFrame([list(map(_frame_cell, row)) for row in table.rows], columns=table.columns)
    picked = st.dataframe(frame, hide_index=True, on_select="rerun", selection_mode="single-row", key=key)
    return next(iter(picked.selection.rows), default)


def _budget(text: str) -> Fraction:
    try:
        return exact_budget(Decimal(text), "the budget")
    except InvalidOperation:
        raise InputError(f"the budget must be a number, not {text!r}") from None


def _frame_cell(cell: object) -> object:
    """Returns a cell for the table on the page. A cost that a float cannot hold is shown as text."""
    if isinstance(cell, Fraction):
        return float(cell) if as_written(float(cell)) == cell else cost_text(cell)
    return cell if isinstance(cell, int | None) else str(cell)


def _analysed(scenario: Scenario, budget: Fraction, hub: Hashable, limit: float) -> tuple[dict[str, Topic], Chart]:
    """Answers every question. Returns the topics by title, and the chart of the worst case."""
    worst = questions.worst_case(scenario, budget, limit)
    cuts = questions.all_cuts(scenario, budget, limit)
    exposure = exposure_of_sites(Scenario(scenario.graph, scenario.sites), hub, limit)
    frequent = wording.frequent_labels(cuts)

    def topic(answer: Answer, labels: Sequence[Sequence[Hashable] | None]) -> Topic:
        return Topic(wording.as_listing(answer), labels, answer.notes, wording.as_listing(answer, None))

    # For each label, the cut with that label that loses most.
    worst_with = {}
    for cut in sorted(cuts.cuts, key=lambda cut: cut.lost):
        for label in cut.labels:
            worst_with[label] = cut.labels
    topics = {
        _WORST_CASE: topic(worst, [one.labels for one in worst.steps]),
        "All cuts": topic(cuts, [one.labels for one in cuts.cuts]),
        "Most exposed sites": topic(exposure, [one.labels for one in exposure.sites]),
        "Labels in most cuts": Topic(frequent, [worst_with[row[0]] for row in frequent.rows], cuts.notes, frequent),
    }
    note = "" if worst.complete else "The search was stopped, so more may be lost than this shows."
    return topics, Chart("Sites lost by budget", most_lost(worst.steps, float(budget)), note)


def _drawn(scenario: Scenario, labels: Sequence[Hashable] | None) -> list[Block]:
    if labels is None:
        return [Text("No set of labels can separate this site from the hub.", "info")]
    graph = scenario.graph
    failure = scenario.checked(frozenset(graph.labels.index(label) for label in labels), 0)
    names = listing(labels, 6) or "any further label"
    figure, note = draw_cut(graph, labels, failure.cut_off)
    return [Chart(f"Without {names}", figure, note)]


def _report(scenario: Scenario, topics: dict[str, Topic], first: list[Block]) -> str:
    blocks = list(first)
    for topic in topics.values():
        title, columns, rows = topic.table
        notes = list(topic.notes)
        if len(rows) > _MOST_REPORTED:
            notes.append(f"The first {_MOST_REPORTED} of {len(rows):,} rows.")
        blocks.append(listed(title, columns, rows[:_MOST_REPORTED], " ".join(notes)))
    return document_html(f"Failure analysis of {scenario.graph.name}", blocks)

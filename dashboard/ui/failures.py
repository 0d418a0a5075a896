"""The Solve page's failure analysis: the worst case, all cuts, exposure, and the labels in most cuts."""

from collections.abc import Hashable, Sequence
from functools import partial
from typing import NamedTuple

import pandas as pd
import streamlit as st

from dashboard.content.blocks import Block, Chart, Text, listed
from dashboard.data.view import View
from dashboard.figures.drawing import draw_cut
from dashboard.figures.losses import most_lost
from dashboard.output.report import document_html
from dashboard.output.table_formats import as_csv
from dashboard.ui.intake import kept, remembered
from dashboard.ui.render import render
from dashboard.ui.state import say
from graphs.errors import listing
from graphs.graph import LabeledGraph
from risks import questions, wording
from risks.scenario import Scenario
from solvers.answer import what_was_read

_MOST_REPORTED = 200


class Topic(NamedTuple):
    table: wording.Listing
    labels: Sequence[Sequence[Hashable] | None]
    """For each row, what to remove when it is chosen."""
    notes: Sequence[str]
    whole: wording.Listing


def chosen_scenario(graph: LabeledGraph) -> tuple[Scenario, tuple]:
    """And what was chosen, as a key."""
    places, key = st.columns([3, 3, 3, 2]), graph.digest
    labels = sorted(graph.labels, key=str)
    protect = places[0].multiselect("Protected labels", labels, placeholder="None", **kept(f"protect {key}"))
    failed = places[1].multiselect("Labels that have failed", labels, placeholder="None", **kept(f"failed {key}"))
    sites = places[2].multiselect(
        "Sites that matter", sorted(graph.vertices, key=str), placeholder="All", **kept(f"sites {key}")
    )
    least = places[3].number_input("Least sites lost", 1, graph.n - 1, 1, **kept(f"least {key}"))
    chosen = tuple(sites), tuple(protect), tuple(failed), least
    return remembered("scenario", (key, graph.name, chosen), lambda: Scenario.of(graph, *chosen)), chosen


def failure_analysis(scenario: Scenario, chosen: tuple, optimum: float, limit: float, answer: list[Block]) -> None:
    graph, key = scenario.graph, scenario.graph.vertices[:3]
    say("What else could fail?", "heading")
    if not st.toggle("Search the worst case, all cuts, and each site's exposure", **kept("analyse")):
        return
    left, right = st.columns(2)
    step = float(min((cost for cost in graph.costs if cost), default=1))
    budget = left.number_input("Budget", 0.0, None, optimum + step, step, "%g", **kept(f"budget {key}"))
    busiest = int(graph.vertex_costs().argmax()) if len(graph.edges) else 0
    hub = right.selectbox("Hub that the sites must reach", graph.vertices, busiest, **kept(f"hub {key}"))
    question = graph.digest, chosen, budget, hub, limit
    with st.spinner(f"Searching, for up to {limit:g} s a question."):
        topics, chart = remembered("analysis", question, lambda: _analysed(scenario, budget, hub, limit))

    name = st.segmented_control("Question", list(topics), default="Worst case", required=True, **kept("topic"))
    topic = topics[name or "Worst case"]
    render(
        [*(Text(note, "warning") for note in topic.notes), *[chart] * (name == "Worst case")], View("solve"), "worst"
    )
    say(f"{topic.table.title}. Choose a row to see it on the network.", "small")
    frame = pd.DataFrame(
        [[c if isinstance(c, int | float | None) else str(c) for c in row] for row in topic.table.rows],
        columns=topic.table.columns,
    )
    picked = st.dataframe(
        frame, hide_index=True, on_select="rerun", selection_mode="single-row", key=f"rows {name} {question}"
    )
    row = next(iter(picked.selection.rows), len(topic.labels) - 1 if name == "Worst case" else 0)
    drawn = _drawn(scenario, topic.labels[row]) if topic.labels else []
    render(drawn, View("solve"), "chosen")

    with st.container(horizontal=True):
        report = partial(_report, scenario, chosen, hub, topics, [*answer, chart, *drawn])
        st.download_button(
            "Download the analysis as one HTML file", report, "failures.html", "text/html", on_click="ignore"
        )
        st.download_button(
            "Download this list",
            lambda: as_csv(listed(*topic.whole)).encode("utf-8-sig"),
            "failures.csv",
            on_click="ignore",
        )


def _analysed(scenario: Scenario, budget: float, hub: Hashable, limit: float) -> tuple[dict[str, Topic], Chart]:
    worst, cuts = questions.worst_case(scenario, budget, limit), questions.all_cuts(scenario, budget, limit)
    exposure = questions.exposure_of_sites(Scenario(scenario.graph, scenario.sites), hub, limit)
    frequent = wording.frequent_labels(cuts)

    def topic(answer: questions.Answer, labels: Sequence[Sequence[Hashable] | None]) -> Topic:
        return Topic(wording.as_listing(answer), labels, answer.notes, wording.as_listing(answer, None))

    worst_with = {label: cut.labels for cut in sorted(cuts.cuts, key=lambda cut: cut.lost) for label in cut.labels}
    topics = {
        "Worst case": topic(worst, [one.labels for one in worst.steps]),
        "All cuts": topic(cuts, [one.labels for one in cuts.cuts]),
        "Most exposed sites": topic(exposure, [one.labels for one in exposure.sites]),
        "Labels in most cuts": Topic(frequent, [worst_with[row[0]] for row in frequent.rows], cuts.notes, frequent),
    }
    note = "" if worst.complete else "The search was stopped, so more may be lost than this shows."
    return topics, Chart("Most lost against budget", most_lost(worst.steps, budget), note)


def _drawn(scenario: Scenario, labels: Sequence[Hashable] | None) -> list[Block]:
    if labels is None:
        return [Text("No set of labels can part this site from the hub.", "info")]
    graph = scenario.graph
    failure = scenario.checked(frozenset(graph.labels.index(label) for label in labels), 0)
    return [Chart(f"Without {listing(labels, 6) or 'any further label'}", *draw_cut(graph, labels, failure.cut_off))]


def _report(scenario: Scenario, chosen: tuple, hub: Hashable, topics: dict[str, Topic], first: list[Block]) -> str:
    sites, protect, failed = (listing(names, 200) for names in chosen[:3])
    asked = (
        f"Sites: {sites or 'all'}. Protected: {protect or 'none'}. Failed beforehand: {failed or 'none'}. Hub: {hub}."
    )
    blocks: list[Block] = [
        Text(what_was_read(scenario.graph)),
        Text(f"{asked} Least sites lost: {scenario.min_lost}."),
        *first,
    ]
    for (title, columns, rows), _, notes, _ in topics.values():
        more = [f"The first {_MOST_REPORTED} of {len(rows):,} rows."] * (len(rows) > _MOST_REPORTED)
        blocks.append(listed(title, columns, rows[:_MOST_REPORTED], " ".join([*notes, *more])))
    return document_html(f"Failure analysis of {scenario.graph.name}", blocks)

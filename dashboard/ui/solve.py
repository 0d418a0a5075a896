"""The Solve page: the user's own network, its cut, and the methods compared on it."""

from collections.abc import Hashable
from dataclasses import replace
from fractions import Fraction
from functools import partial

import pandas as pd
import streamlit as st

from mlgcp.dashboard.content.blocks import Block, Chart, Column, Row, Table, Text, plain_number
from mlgcp.dashboard.content.instance import bounds_chart, cut_lists, metrics_table
from mlgcp.dashboard.data.catalog import PATIENCE
from mlgcp.dashboard.data.series import assign_series, method_title
from mlgcp.dashboard.data.view import View
from mlgcp.dashboard.figures.drawing import draw_cut
from mlgcp.dashboard.output.report import document_html
from mlgcp.dashboard.ui import state
from mlgcp.dashboard.ui.failures import chosen_scenario, failure_analysis
from mlgcp.dashboard.ui.render import render
from mlgcp.dashboard.ui.share import heading_with_link
from mlgcp.dashboard.ui.upload import chosen_graph, kept, remembered
from mlgcp.experiments.comparison import SUITE, compare_methods, keep_runs
from mlgcp.graphs.costs import json_with_costs
from mlgcp.graphs.errors import listing
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.risks.questions import cheapest
from mlgcp.risks.scenario import Scenario
from mlgcp.solvers.methods import METHODS, Variant
from mlgcp.solvers.results.result import Result
from mlgcp.solvers.results.wording import as_record, headline, what_was_read

_PAGE = View("solve")
_MOST_LISTED = 10_000
"""With more vertices than this, their names are typed."""


def solve_page() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        heading_with_link(_PAGE)
    if state.is_read_only():
        state.say("This dashboard is read-only. To solve a network, run mlgcp on your own machine.", "info")
        return
    state.say("Which labels (ducts, frequencies, operators) would disconnect your network if they failed together?")
    if (graph := chosen_graph()) is None:
        state.say(
            "Upload a file or pick an example, and confirm its columns. Nothing is stored unless you ask.", "small"
        )
        return
    state.say(what_was_read(graph), "info")
    if len(sizes := graph.component_sizes()) > 1:
        state.say(
            f"The graph is disconnected, so its answer is 0. Its components have sizes {listing(sizes)}.", "warning"
        )
        if sizes[0] > 1 and st.checkbox("Solve its largest component", **kept(f"largest {graph.digest}")):
            graph = graph.largest_component()

    places = st.columns(3)
    with places[0]:
        source = _vertex("Source (optional)", graph)
    with places[1]:
        target = _vertex("Target (optional)", graph)
    limit = places[2].number_input("Time limit (s)", 0.1, 3600.0, 10.0, 5.0, "%g", **kept("limit"))
    if (source is None) != (target is None):
        state.say("Choose both a source and a target to separate, or neither for the cheapest cut anywhere.", "small")
        return
    graph = graph.between(source, target)
    scenario, chosen = chosen_scenario(graph) if graph.n <= _MOST_LISTED else (Scenario.of(graph), ((), (), (), 1))
    # Once asked, the answer follows what is marked as protected or failed.
    if st.button("Solve", type="primary"):
        st.session_state.asked = graph.digest, limit
    if st.session_state.get("asked") != (graph.digest, limit):
        return
    read = what_was_read(graph)
    graph = scenario.graph
    question = (graph.digest, graph.name, limit, chosen)
    with st.spinner("Solving. The very first solve also compiles the solver."):
        result = remembered("result", question, lambda: cheapest(scenario, Variant.of("auto"), time_limit=limit))
    answer = remembered("answer", question, lambda: _answer(scenario, result, read))
    render(answer, _PAGE)
    stated = [Text(read), *answer]
    record = json_with_costs(as_record(graph, result) | scenario.conditions | {"read": read})
    with st.container(horizontal=True):
        report = partial(document_html, f"The cheapest cut of {graph.name}", stated)
        st.download_button("Download the answer as a report", report, "cut.html", "text/html", on_click="ignore")
        st.download_button("Download the answer as JSON", record, "cut.json", on_click="ignore")
    optimum = graph.cost_of(graph.marked(result.labels)) if result.labels else Fraction(0)
    failure_analysis(scenario, chosen, optimum, limit, read, answer)
    if plain := scenario.as_plain_graph:
        # Runs that are kept outlive this page, so their graph's name says how it differs from the file.
        name = f"{plain.name} ({scenario.conditions_text})" if scenario.protected or scenario.failed else plain.name
        _comparison(replace(plain, name=name), limit, f"{read} {scenario.conditions_text}".strip())


def _vertex(title: str, graph: LabeledGraph) -> Hashable | None:
    key = f"{title} {graph.digest}"
    if graph.n > _MOST_LISTED:
        return st.text_input(title, placeholder="Any vertex", **kept(key)) or None
    return st.selectbox(title, sorted(graph.vertices, key=str), None, placeholder="Any vertex", **kept(key))


def _answer(scenario: Scenario, result: Result, read: str) -> list[Block]:
    graph = scenario.graph
    cost = dict(zip(graph.labels, graph.exact_costs(), strict=True))
    columns = [Column("Label"), Column("Cost", plain_number)]
    rows = [Row([str(label), cost[label]]) for label in result.labels]
    verdict = headline(graph, result, scenario.goal)
    question = " ".join(filter(None, [read, scenario.conditions_text, verdict]))
    blocks: list[Block] = [Text(verdict, "lead")]
    if scenario.conditions:
        blocks.append(Text(scenario.conditions_text))
    return [
        *blocks,
        *cut_lists(result.labels, result.cut_off, graph.n),
        Chart("The cut", *draw_cut(graph, result.labels, result.cut_off)),
        Table("Labels to remove", columns, rows, question=question),
    ]


def _comparison(graph: LabeledGraph, limit: float, asked: str) -> None:
    state.say("Compare methods on it", "heading")
    methods = st.pills(
        "Methods",
        list(METHODS),
        selection_mode="multi",
        default=["part2", "eac", "contract"],
        format_func=method_title,
        **kept("methods"),
    )
    question = graph.digest, limit, methods
    if st.button("Compare", disabled=not methods):
        st.session_state.compared = question
    if st.session_state.get("compared") != question:
        return
    with st.spinner(f"Running {len(methods)} methods for up to {limit:g} s each."):
        plan, rows = remembered("comparison", question, lambda: compare_methods(graph, methods, limit))
    positions, series = assign_series(pd.DataFrame(rows))
    runs = [(series[i], row) for i, row in zip(positions.series, rows, strict=True)]
    engines = listing(sorted({row["engine"].upper() for row in rows} - {"NATIVE"}))
    metrics = replace(metrics_table(runs), question=f"{asked} Time limit: {limit:g} s.")
    render([Text(f"Engine: {engines or 'none'}.", "small"), metrics, *bounds_chart(runs)], _PAGE, "comparison")
    if st.button("Keep these runs"):
        keep_runs(plan, rows, state.database(), PATIENCE)
        link = {"page": "instance", "suite": SUITE, "instance": graph.digest, "method": tuple(methods)}
        render([Text(f"Kept, in the suite “{SUITE}”.", "info", ("Open them", link))], _PAGE)

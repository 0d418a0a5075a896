"""The Solve page: the user's own network, its cheapest cut, and the methods compared on it."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import streamlit as st

from mlgcp.analysis.runs.catalog import TIMEOUT
from mlgcp.analysis.runs.forms import PUBLISHED, method_order
from mlgcp.analysis.views.history import history_of_rows
from mlgcp.analysis.views.series import method_title, side_by_side_series
from mlgcp.analysis.views.view import View
from mlgcp.dashboard.content.blocks import Block, Text, sentences, with_conditions
from mlgcp.dashboard.content.charts.instance_charts import bounds_chart
from mlgcp.dashboard.content.pages.answer import answer_blocks, other_cheapest_cuts, removed_labels
from mlgcp.dashboard.content.pages.run_lists import metrics_table
from mlgcp.dashboard.output.report import document_html
from mlgcp.dashboard.ui import state
from mlgcp.dashboard.ui.downloads import download_button
from mlgcp.dashboard.ui.failures import chosen_scenario, failure_analysis
from mlgcp.dashboard.ui.render import render
from mlgcp.dashboard.ui.session import kept, remembered
from mlgcp.dashboard.ui.share import heading
from mlgcp.dashboard.ui.upload import chosen_graph
from mlgcp.experiments.one_graph import SUITE, compare_methods, keep_runs
from mlgcp.graphs.costs import json_with_costs
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.risks.questions import cheapest
from mlgcp.risks.scenario import Scenario
from mlgcp.solvers.engines import NATIVE
from mlgcp.solvers.methods import METHODS, Variant
from mlgcp.solvers.results.result import Result
from mlgcp.solvers.results.wording import as_record, what_was_read
from mlgcp.text import listing

_PAGE = View("solve")
_MOST_LISTED = 10_000
"""With more vertices than this, their names are typed."""
_STATUS_HEIGHT = 48


class _Question(NamedTuple):
    scenario: Scenario
    chosen: tuple
    """The scenario's choices, as a part of a key."""
    limit: float
    read: str
    """The sentence that says how the file was read."""

    @property
    def key(self) -> tuple:
        return self.scenario.graph.digest, self.scenario.graph.name, self.limit, self.chosen


def solve_page() -> None:
    heading(_PAGE)
    if state.is_read_only():
        state.say("This dashboard is read-only. To solve a network, run mlgcp on your own machine.", "info")
        return
    state.say("Which labels (ducts, frequencies, operators) would disconnect your network if they failed together?")
    graph = chosen_graph()
    if graph is None:
        state.say("Upload a file or pick an example. Nothing is stored unless you ask.", "small")
        return
    with st.container(gap="xsmall"):
        question = _chosen_question(_connected_part(graph))
    if question is None:
        state.say("Choose both a source and a target to separate, or neither for the cheapest cut anywhere.", "info")
        return

    scenario = question.scenario
    result, answer = _show_answer(question)
    optimum = scenario.graph.cost_of(scenario.graph.marked(result.labels))
    failure_analysis(scenario, question.chosen, optimum, question.limit, question.read, answer)
    if plain := scenario.as_plain_graph:
        _comparison(plain, question)


def _connected_part(graph: LabeledGraph) -> LabeledGraph:
    """Returns the graph. If it is in pieces, the user is told why that may be, and can take the largest."""
    sizes = graph.component_sizes()
    if len(sizes) == 1:
        return graph
    warning = f"The graph is disconnected, so its answer is 0. Its components have sizes {listing(sizes)}."
    state.say(f"{warning} {what_was_read(graph)}", "warning")
    if sizes[0] > 1 and st.checkbox("Solve its largest component", **kept(f"largest {graph.digest}")):
        return graph.largest_component()
    return graph


def _chosen_question(graph: LabeledGraph) -> _Question | None:
    """Shows the folded options. Returns None while only one of source and target is chosen."""
    with st.expander("Options: source and target, protected and failed labels, sites, time limit"):
        left, middle, right = st.columns(3)
        with left:
            source = _vertex("Source (optional)", graph)
        with middle:
            target = _vertex("Target (optional)", graph)
        limit = right.number_input(
            "Time limit (s)", min_value=0.1, max_value=3600.0, value=10.0, step=5.0, format="%g", **kept("limit")
        )
        if (source is None) != (target is None):
            return None
        graph = graph.between(source, target)
        if graph.n > _MOST_LISTED:
            return _Question(Scenario.of(graph), (), limit, what_was_read(graph))
        scenario, chosen = chosen_scenario(graph)
        return _Question(scenario, chosen, limit, what_was_read(graph))


def _vertex(title: str, graph: LabeledGraph) -> Hashable | None:
    key = f"{title} {graph.digest}"
    if graph.n > _MOST_LISTED:
        return st.text_input(title, placeholder="Any vertex", **kept(key)) or None
    return st.selectbox(title, sorted(graph.vertices, key=str), index=None, placeholder="Any vertex", **kept(key))


def _show_answer(question: _Question) -> tuple[Result, list[Block]]:
    """Solves and shows the cheapest cut. Returns it, with the blocks that a report of it starts with."""
    scenario = question.scenario
    # The spinner and the downloads take turns in a row of fixed height, so that nothing jumps.
    status = st.container(height=_STATUS_HEIGHT, border=False, horizontal=True, vertical_alignment="center")
    with st.container(key="answer"):
        with status.empty(), st.spinner("Solving. The first large solve also compiles the solver."):
            result = remembered(
                "result", question.key, lambda: cheapest(scenario, Variant.of("auto"), time_limit=question.limit)
            )
        answer = remembered("answer", question.key, lambda: answer_blocks(scenario, result, question.read))
        render([*answer, Text(question.read, "small")], _PAGE)
        others = remembered("others", question.key, lambda: other_cheapest_cuts(scenario, result, question.read))
        details = [others, removed_labels(scenario, result, question.read)]
        render(details, _PAGE, "details")

    title = f"The cheapest cut of {scenario.graph.name}"
    report = partial(document_html, title, [Text(question.read), *answer, *details])
    record = json_with_costs(as_record(scenario.graph, result) | scenario.conditions | {"read": question.read})
    with status:
        download_button("Download the answer as a report", report, "cut.html")
        download_button("Download the answer as JSON", lambda: record, "cut.json")
    return result, answer


def _methods_for(graph: LabeledGraph) -> list[str]:
    """Returns the built-in methods, with the paper's models in each form, as far as they can take this graph."""
    tuned = [f"{model}(tuned=true)" for model in PUBLISHED]
    methods = sorted({*METHODS, *PUBLISHED.values(), *tuned}, key=method_order)
    if not graph.without_safe_links().links:
        return methods
    variants = map(Variant.parse, methods)
    return [variant.name for variant in variants if variant.method.takes_groups(variant.options)]


def _comparison(graph: LabeledGraph, question: _Question) -> None:
    scenario = question.scenario
    limit = question.limit
    if scenario.protected or scenario.failed:
        # Runs that are kept outlive this page, so their graph's name says how it differs from the file.
        graph = replace(graph, name=f"{graph.name} ({scenario.conditions_text})")
    state.say("Compare methods on it", "heading")
    offered = _methods_for(graph)
    models = ["part2(tuned=true)", "eac(tuned=true)"]
    if not set(models) <= set(offered):
        models = ["part2", "eac"]
    methods = st.pills(
        "Methods",
        offered,
        selection_mode="multi",
        default=[*models, "contract"],
        format_func=method_title,
        **kept(f"methods {offered}"),
    )
    key = graph.digest, limit, methods
    if st.button("Compare", disabled=not methods):
        st.session_state.compared = key
    if st.session_state.get("compared") != key:
        return
    with st.spinner(f"Running {len(methods)} methods for up to {limit:g} s each."):
        plan, rows = remembered("comparison", key, lambda: compare_methods(graph, methods, limit))

    runs = [(series, rows[at]) for series in side_by_side_series(history_of_rows(rows)) for at in series.runs.index]
    engines = listing(sorted({row["engine"].upper() for row in rows if row["engine"] != NATIVE}))
    conditions = f"Engine: {engines or 'none'}. Time limit: {limit:g} s."
    blocks = [Text(conditions, "small"), metrics_table(runs), *bounds_chart(runs)]
    render(with_conditions(blocks, sentences(question.read, scenario.conditions_text, conditions)), _PAGE, "comparison")
    if st.button("Keep these runs"):
        keep_runs(plan, rows, state.database(), TIMEOUT)
        link = {"page": "instance", "suite": SUITE, "instance": graph.digest, "method": tuple(methods)}
        render([Text(f"Kept, in the suite “{SUITE}”.", "info", ("Open them", link))], _PAGE)

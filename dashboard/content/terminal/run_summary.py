"""Who won where, and whether an edit helped, in the few lines that end `mlgcp run`."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from mlgcp.analysis import rules
from mlgcp.analysis.pairs.named_pair import pair_in_suite
from mlgcp.analysis.runs.catalog import Catalog
from mlgcp.analysis.runs.forms import OTHERS, rivals_by_form
from mlgcp.analysis.runs.machines import OWN
from mlgcp.analysis.summaries.engines import between_engines
from mlgcp.analysis.summaries.results import EngineResults, engines_among
from mlgcp.analysis.views.history import history_of
from mlgcp.analysis.views.lineage import every_series, previous_version
from mlgcp.analysis.views.selection import select
from mlgcp.analysis.views.series import CURRENT
from mlgcp.analysis.views.view import View
from mlgcp.dashboard.content.blocks import sentences
from mlgcp.dashboard.content.notes.verdicts import contest_verdict, faster_rival, most_instances_text
from mlgcp.dashboard.content.pairs.pair_words import cautions, pairing_verdict
from mlgcp.solvers.engines import NATIVE

_MOST_SIZES = 5
"""A suite with more sizes than this is summed up by family."""


def who_won_where(catalog: Catalog, suite: str, methods: Sequence[str], engines: Sequence[str]) -> list[str]:
    """Returns a few lines for each engine and form. Engines are never pooled, and neither are the two forms."""
    lines = []
    for engine in engines_among(engines):
        for form, rivals in rivals_by_form(methods).items():
            results = EngineResults(select(catalog, View(suite=suite, method=tuple(rivals), engine=(engine,))), engine)
            if verdicts := _verdict_for_each_size(results):
                lines.append(f"Who wins{_among(form)}{results.where}:")
                lines += [f"  {verdict}" for verdict in verdicts]
    if len(engines_among(engines)) > 1:
        of_engines = between_engines(select(catalog, View(suite=suite, method=tuple(methods), engine=())))
        if of_engines and (verdicts := _verdict_for_each_size(of_engines)):
            lines.append(f"Which engine wins{of_engines.where}:")
            lines += [f"  {verdict}" for verdict in verdicts]
    return lines


def _among(form: str | None) -> str:
    if form == OTHERS:
        return " among the tuned forms and the other methods"
    return f" among the {form} forms" if form else ""


class AgainstPrevious(NamedTuple):
    text: str
    name: str | None
    """What to give `mlgcp compare` for more, or None if there is no more."""


def against_previous(catalog: Catalog, suite: str, series: Collection[tuple[str, str, str]]) -> list[AgainstPrevious]:
    """Returns a line for each of these, given as method, engine and parameters, that has a previous version."""
    every = every_series(history_of(catalog, suite))
    lines = []
    for one in every:
        was_run = (one.method, one.engine, one.parameters) in series and one.role == CURRENT and one.owner == OWN
        previous = previous_version(one, every) if was_run else None
        if previous is None:
            continue
        pairing = pair_in_suite(catalog, suite, one, previous)
        where = "" if one.engine == NATIVE else f", on {one.engine.upper()}"
        text = sentences(f"Against the previous version{where}:", pairing_verdict(pairing), *cautions(pairing))
        name = one.name.replace(f"@{one.version}", "", 1)  # Without its version, it always means the current one.
        lines.append(AgainstPrevious(text, name if pairing.comparison else None))
    return lines


def _verdict_for_each_size(results: EngineResults) -> list[str]:
    exact = results.runs[results.runs.is_exact]
    by_family = exact.vertices.nunique() > _MOST_SIZES
    verdicts = []
    for place, runs in exact.groupby("family" if by_family else "vertices"):
        contest = rules.contest(rules.widely_run(runs))
        if contest is None or len(contest.scores) < 2:
            continue
        text = contest_verdict(contest, results.title)
        if rival := faster_rival(contest):
            text += f" {most_instances_text(rival, results.title)}"
        verdicts.append(f"{place}: {text}" if by_family else f"n = {place}: {text}")
    return verdicts

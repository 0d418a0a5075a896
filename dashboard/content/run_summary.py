"""Who won where, in the few lines that end `mlgcp run`."""

from collections.abc import Sequence

from mlgcp.analysis import rules
from mlgcp.analysis.catalog import Catalog
from mlgcp.analysis.forms import rivals_by_form
from mlgcp.analysis.results import EngineResults, engines_among
from mlgcp.analysis.selection import select
from mlgcp.analysis.view import View
from mlgcp.dashboard.content.verdicts import contest_verdict, faster_rival, most_instances_text

_MOST_SIZES = 5
"""A suite with more sizes than this is summed up by family."""


def who_won_where(catalog: Catalog, suite: str, methods: Sequence[str], engines: Sequence[str]) -> list[str]:
    """Returns a few lines for each engine and form. Engines are never pooled, and neither are the two forms."""
    lines = []
    for engine in engines_among(engines):
        for form, rivals in rivals_by_form(methods).items():
            results = EngineResults(select(catalog, View(suite=suite, method=tuple(rivals), engine=(engine,))), engine)
            if verdicts := _verdict_for_each_size(results):
                among = f" among the {form} forms" if form else ""
                lines.append(f"Who wins{among}{results.where}:")
                lines += [f"  {verdict}" for verdict in verdicts]
    return lines


def _verdict_for_each_size(results: EngineResults) -> list[str]:
    provers = results.runs[results.runs.is_prover]
    by_family = provers.vertices.nunique() > _MOST_SIZES
    verdicts = []
    for place, runs in provers.groupby("family" if by_family else "vertices"):
        contest = rules.contest(rules.widely_run(runs))
        if contest is None or len(contest.scores) < 2:
            continue
        text = contest_verdict(contest, results.title)
        if rival := faster_rival(contest):
            text += f" {most_instances_text(rival, results.title)}"
        verdicts.append(f"{place}: {text}" if by_family else f"n = {place}: {text}")
    return verdicts

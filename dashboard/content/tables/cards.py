"""A card for each method: what it is, how many instances it solves, how fast, and how many groups it wins."""

from collections import defaultdict

from mlgcp.analysis.runs.forms import PRUNED_EAC
from mlgcp.analysis.summaries.results import EngineResults
from mlgcp.analysis.summaries.stats import quality
from mlgcp.dashboard.content.blocks import Card, Cards, significant
from mlgcp.dashboard.content.glossary import PRUNED, TERMS
from mlgcp.dashboard.figures.palette import method_colour
from mlgcp.solvers.engines import NATIVE
from mlgcp.solvers.methods import METHODS
from mlgcp.solvers.results.result import NO_LIMIT, limit_text
from mlgcp.text import counted

Entry = tuple[EngineResults, int]
"""A method's series on one engine."""


def method_cards(engines: list[EngineResults]) -> Cards:
    selection = engines[0].selection
    entries: dict[tuple[str, ...], list[Entry]] = defaultdict(list)
    for series in range(len(selection.series)):
        for results in engines:
            if series in results.series:
                entries[selection.series[series].on_any_engine].append((results, series))

    limit = "no time limit" if selection.limit >= NO_LIMIT else f"a time limit of {limit_text(selection.limit)}"
    note = f"“Solved” means to optimality, with {limit}."
    if any(series.facts.is_tuned for series in selection.series):
        note += " “Tuned” adds our own branching and separation to the models of Silva et al."
    if any(series.method == PRUNED_EAC for series in selection.series):
        note += f" {PRUNED}"
    return Cards([_card(own, names_engines=len(engines) > 1) for own in entries.values()], note)


def _card(entries: list[Entry], names_engines: bool) -> Card:
    first_results, first_series = entries[0]
    series = first_results.selection.series[first_series]
    method = METHODS.get(series.facts.base)
    columns = [_figures(results, one) for results, one in entries]
    if series.engine == NATIVE and all(column == columns[0] for column in columns):
        columns = columns[:1]  # It needs no engine, and has the same figures beside each.
        names_engines = False
    remarks = [remark for results, one in entries if (remark := _remark(results, one))]
    return Card(
        title=series.title_without_engine,
        colour=method_colour(series.method),
        about=method.text("SUMMARY") if method else "A custom method",
        columns=[results.engine.upper() for results, _ in entries] if names_engines else [],
        figures={name: [column.get(name, "–") for column in columns] for name in max(columns, key=len)},
        remark=" ".join(dict.fromkeys(remarks)),
    )


def _figures(results: EngineResults, series: int) -> dict[str, str]:
    runs = results.rows_of(series)
    if runs.empty:
        return {}
    time = f"{significant(results.geometric_mean_time(series))} s"
    if not runs.is_exact.all():
        return {"Best cut reached": f"{quality(runs).reached.sum():,} of {len(runs):,}", "Geometric mean time": time}
    figures = {"Solved": f"{runs.solved.sum():,} of {len(runs):,}", "Geometric mean time": time}
    contests = [contest for contest in results.groups.values() if contest.can_be_won]
    if entered := sum(any(score.series == series for score in contest.scores) for contest in contests):
        figures["Groups won"] = f"{results.groups_won[series]} of {entered}"
    return figures


def _remark(results: EngineResults, series: int) -> str:
    """Returns what keeps the card's figures from being compared with its neighbours', if anything does."""
    own = results.all_runs[results.all_runs.series == series]
    runs = results.rows_of(series)
    if refused := own.instance[own.needs_licence].nunique():
        if len(runs) and not results.is_ranked(series):
            return "Too few instances fit the free CPLEX to rank it."
        return f"Needs a full CPLEX licence for {counted(refused, 'instance')}."
    if runs.empty:
        return f"Every instance was too large{results.where}."
    if errors := int((own.status == "error").sum()):
        where = "" if results.selection.series[series].engine == NATIVE else results.where
        return f"{counted(errors, 'run')} ended in an error{where}, which counts as unsolved."
    if not runs.is_exact.all():
        return TERMS["heuristic"].definition
    if not results.is_ranked(series):
        return f"Not ranked{results.where}, because it ran too few instances."
    return ""

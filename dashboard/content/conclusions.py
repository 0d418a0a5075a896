"""Whether the paper's conclusions hold, in words and as a table."""

from collections import Counter

from mlgcp.analysis import claims, rules
from mlgcp.analysis.claims import Finding, MeanRootGaps, NotCompared, TooFewGroups, Verdict
from mlgcp.analysis.published import GROUP_COUNT
from mlgcp.analysis.reproduction import Reproduction
from mlgcp.dashboard.content.blocks import Column, Table, TableRow
from mlgcp.dashboard.content.conditions import export_conditions
from mlgcp.dashboard.content.verdicts import ratio_text
from mlgcp.graphs.errors import counted, joined

_CLAIMS = {
    "PART2 is best overall": claims.part2_is_best,
    "EAC is best with few labels and low density, and degrades as they grow": claims.eac_suits_few_labels,
    "EAC has the strongest relaxation": claims.eac_has_the_strongest_relaxation,
    "P3E is far behind": claims.p3e_is_far_behind,
}
_VERDICTS = {Verdict.HOLDS: "holds", Verdict.FAILS: "does not hold", Verdict.UNKNOWN: "cannot tell"}
_GRAPHS = {"all": "", "few labels": f"With L ≤ {rules.FEW_LABELS} and ld, ", "many labels": "With L ≥ n and md or hd, "}


def verdict_text(reproduction: Reproduction) -> str:
    """Returns how many of the conclusions hold, and in how many groups the winner is the paper's."""
    return f"{_conclusions_text(reproduction)} {_winners_text(reproduction)}".strip()


def _winners_text(reproduction: Reproduction) -> str:
    groups = reproduction.groups.values()
    same = sum(beside.agrees for beside in groups)
    decided = same + sum(beside.differs for beside in groups)
    if not decided:
        return ""
    text = f"The winner is the paper's in {same} of the {counted(decided, 'group')} decided on both sides"
    if decided < len(groups):
        text += f"; in {len(groups) - decided} more, one side has no winner"
    return f"{text}."


def _conclusions_text(reproduction: Reproduction) -> str:
    counts = Counter(judge(reproduction).verdict for judge in _CLAIMS.values())
    where = reproduction.results.where
    conclusions = f"{len(_CLAIMS)} conclusions"
    refuted = counts[Verdict.FAILS]
    confirmed = counts[Verdict.HOLDS]
    if refuted:
        return f"The paper does not fully reproduce{where}: these runs refute {refuted} of its {conclusions}."
    if confirmed == len(_CLAIMS):
        return f"The paper reproduces{where}: all of its {conclusions} hold."
    if confirmed:
        return f"These runs{where} confirm {confirmed} of the paper's {conclusions}, and leave the rest open."
    return f"These runs{where} cannot tell whether the paper's conclusions hold."


def conclusions_table(reproduction: Reproduction) -> Table:
    rows = []
    for claim, judge in _CLAIMS.items():
        finding = judge(reproduction)
        figure = f"{_GRAPHS[finding.graphs]}{_figure(reproduction, finding)}."
        rows.append(TableRow([claim, _VERDICTS[finding.verdict], figure], best=frozenset([1])))
    note = (
        "A conclusion holds only if it holds against both other models. Far behind means "
        f"{rules.FAR_BEHIND}× as slow, or {rules.FAR_BEHIND}× fewer proofs."
    )
    stated = export_conditions(reproduction.results.selection, reproduction.series.values())
    columns = [Column("The paper finds"), Column("Here"), Column("The figure")]
    return Table(f"The paper's conclusions{reproduction.results.where}", columns, rows, note, conditions=stated)


def _figure(reproduction: Reproduction, finding: Finding) -> str:
    match finding.evidence:
        case TooFewGroups(count):
            return f"PART2 and EAC share only {count} of the paper's {GROUP_COUNT} groups"
        case NotCompared(models):
            return _why_not_compared(reproduction, models)
        case MeanRootGaps(eac, rival, of_rival):
            return f"EAC's root bound is {eac:.0f}% below the best cut, and {rival.upper()}'s {of_rival:.0f}%"
        case comparison:
            return _lead(reproduction, comparison)


def _why_not_compared(reproduction: Reproduction, models: tuple[str, str]) -> str:
    if absent := [model.upper() for model in models if model not in reproduction.series]:
        return f"{joined(absent)} did not run as published"
    runs = reproduction.results.all_runs
    for model in models:
        if runs.needs_licence[runs.series == reproduction.series[model]].any():
            return f"{model.upper()} needs a full CPLEX licence"
    return f"{joined([model.upper() for model in models])} have no instance on which to compare this"


def _lead(reproduction: Reproduction, comparison: rules.Comparison) -> str:
    """Returns the lead in proofs if that is clear, and otherwise the lead in speed."""
    titles = {series: model.upper() for model, series in reproduction.series.items()}
    first, second = comparison.first, comparison.second
    if comparison.proves_more or not first.proved:
        proofs = f"{titles[first.series]} proves {first.proved:,} of {comparison.count:,}"
        return f"{proofs}, and {titles[second.series]} {second.proved:,}"
    comparison = comparison.faster_first
    faster = titles[comparison.first.series]
    slower = titles[comparison.second.series]
    return f"{faster} is {ratio_text(comparison)} as fast as {slower}"

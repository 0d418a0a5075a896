"""Whether the paper's conclusions hold in the selected runs."""

from collections.abc import Sequence

from mlgcp.analysis import claims, rules
from mlgcp.analysis.claims import Finding, Verdict
from mlgcp.analysis.published import GROUP_COUNT
from mlgcp.analysis.reproduction import Reproduction
from mlgcp.analysis.stats import root_gaps
from mlgcp.dashboard.content.blocks import Column, Table, TableRow, plain_number
from mlgcp.dashboard.content.verdicts import comparison_text
from mlgcp.dashboard.figures.palette import method_colour
from mlgcp.graphs import originals
from mlgcp.graphs.errors import counted, joined

_VERDICTS = {Verdict.HOLDS: "holds", Verdict.FAILS: "does not hold", Verdict.UNKNOWN: "cannot tell"}


def conclusions_table(reproduction: Reproduction) -> Table:
    rows = []
    for claim, (judge, figures_of) in _CLAIMS.items():
        finding = judge(reproduction)
        if finding.not_compared:
            figures = _why_not_compared(reproduction, finding.not_compared)
        else:
            figures = figures_of(reproduction, finding)
        cells = [claim, _VERDICTS[finding.verdict], f"{figures[0].upper()}{figures[1:]}."]
        rows.append(TableRow(cells, best=frozenset([1])))
    runs = reproduction.runs
    families = set(runs.family.unique())
    graphs = []
    if originals.FAMILY in families:
        graphs.append("the paper's own graphs")
    if families - {originals.FAMILY}:
        graphs.append("graphs generated to the paper's recipe")
    note = f"Judged on {counted(runs.unit.nunique(), 'instance')} in the paper's groups: {joined(graphs)}."
    if reproduction.form == "tuned":
        note += " The paper's conclusions are about the forms as published."
    columns = [Column("The paper finds"), Column("Here"), Column("The figures")]
    return Table(f"Does the paper reproduce? {_scope(reproduction)}", columns, rows, note)


def winners_table(reproduction: Reproduction) -> Table | None:
    """Returns our winners beside the paper's, or None if no two models ran a group on both sides."""
    groups = list(reproduction.groups.values())
    if not groups:
        return None
    rows = []
    for model, series in reproduction.series.items():
        ran = [(group, score) for group in groups for score in group.contest.scores if score.series == series]
        if not ran:
            continue
        cells = [
            reproduction.results.title(series),
            f"{sum(score.proved for _, score in ran)} of {sum(len(score.times) for _, score in ran)}",
            f"{sum(group.figures[model]['solved'] for group, _ in ran)} of {10 * len(ran)}",
            sum(group.ours == [model] for group in groups),
            sum(group.theirs == [model] for group in groups),
        ]
        rows.append(TableRow(cells, colour=method_colour(model)))
    same = sum(group.agrees for group in groups)
    different = sum(group.differs for group in groups)
    note = (
        f"Of {counted(len(groups), 'group')}, the winner is the same in {same} and differs in {different}; the other "
        f"{len(groups) - same - different} have a tie or no proof on one side. Each group is judged among the models "
        "that ran it on both sides. The paper gave each run 3600 s of CPLEX 12.4 on a 2.93 GHz Core i7. Its winner "
        f"proves most, and then leads by {rules.NOISE:g}× in mean time."
    )
    columns = [Column("Method")]
    for measure in ("Proved", "Groups won"):
        columns += [Column(side, plain_number, group=measure) for side in ("here", "paper")]
    return Table(f"Beside the paper. {_scope(reproduction)}", columns, rows, note)


def _scope(reproduction: Reproduction) -> str:
    return f"The {reproduction.form} forms{reproduction.results.where}"


def _described(reproduction: Reproduction, finding: Finding) -> list[str]:
    return [comparison_text(comparison, reproduction.results.title) for comparison in finding.comparisons]


def _why_not_compared(reproduction: Reproduction, models: Sequence[str]) -> str:
    if absent := [model.upper() for model in models if model not in reproduction.series]:
        return f"the selected runs have none of {joined(absent)}"
    text = f"{joined([model.upper() for model in models])} share no instance of this kind"
    runs = reproduction.results.all_runs
    for model in models:
        if runs.needs_licence[runs.series == reproduction.series[model]].any():
            text += f"; {model.upper()} needs a full CPLEX licence"
    return text


def _overall_figures(reproduction: Reproduction, finding: Finding) -> str:
    against_eac, *against_p3e = _described(reproduction, finding)
    groups = reproduction.shared_groups("part2", "eac")
    if groups < GROUP_COUNT:
        return f"these runs cover only {groups} of the paper's {GROUP_COUNT} groups. On them, {against_eac}"
    if not against_p3e:
        return f"{against_eac}. P3E did not run"
    return f"{against_eac}. Against P3E, {against_p3e[0]}"


def _branching_figures(reproduction: Reproduction, finding: Finding) -> str:
    runs = reproduction.runs
    gaps = root_gaps(runs[runs.series == reproduction.series.get("part2")]).dropna()
    figures = "runs cannot show a cause"
    if len(gaps):
        figures += f". PART2's root bound is {gaps.mean():.0f}% below the best cut in the mean"
    return figures


def _few_labels_figures(reproduction: Reproduction, finding: Finding) -> str:
    few, many = _described(reproduction, finding)
    return f"with L ≤ n/2 and ld, {few}. With L ≥ n and md or hd, {many}"


def _relaxation_figures(reproduction: Reproduction, finding: Finding) -> str:
    figures = []
    for model, gaps in reproduction.root_gaps_beside_eac.items():
        instances = counted(len(gaps), "instance")
        figures.append(f"{gaps.eac.mean():.0f}% against {model.upper()}'s {gaps.rival.mean():.0f}% on {instances}")
    return f"EAC's root bound is below the best cut by {joined(figures)}"


def _p3e_figures(reproduction: Reproduction, finding: Finding) -> str:
    against_part2, against_eac = _described(reproduction, finding)
    figures = f"Against PART2, {against_part2}. Against EAC, {against_eac}"
    if reproduction.form == "tuned":
        figures += ". Tuned P3E branches as PART2 does"
    return figures


_CLAIMS = {
    "PART2 is best overall": (claims.part2_is_best, _overall_figures),
    "It owes that to its branching, despite a weak relaxation": (claims.branching_is_the_cause, _branching_figures),
    "EAC is best with few labels and low density, and degrades as they grow": (
        claims.eac_suits_few_labels,
        _few_labels_figures,
    ),
    "EAC has the strongest relaxation": (claims.eac_has_the_strongest_relaxation, _relaxation_figures),
    f"P3E is far behind (here: {rules.FAR_BEHIND}× as slow as both others)": (claims.p3e_is_far_behind, _p3e_figures),
}
"""By its words, the function that judges each claim and the one that gives the figures behind the verdict."""

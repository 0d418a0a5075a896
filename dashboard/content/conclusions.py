"""Whether the paper's conclusions hold in the selected runs."""

from collections.abc import Callable
from typing import NamedTuple

from mlgcp.analysis import rules
from mlgcp.analysis.published import SIZES
from mlgcp.analysis.reproduction import Reproduction
from mlgcp.analysis.series import method_colour
from mlgcp.analysis.stats import root_gaps
from mlgcp.dashboard.content.blocks import Column, Table, TableRow, plain_number
from mlgcp.dashboard.content.verdicts import comparison_text, counted, joined
from mlgcp.graphs import originals
from mlgcp.graphs.density import DENSITIES

HOLDS = "holds"
FAILS = "does not hold"
UNKNOWN = "cannot tell"

FAR_BEHIND = 10
"""A model that takes this many times as long counts as far behind."""


class Finding(NamedTuple):
    verdict: str
    figures: str


def conclusions_table(reproduction: Reproduction) -> Table:
    rows = []
    for claim, judge in _CLAIMS.items():
        verdict, figures = judge(reproduction)
        rows.append(TableRow([claim, verdict, f"{figures[0].upper()}{figures[1:]}."], best=frozenset([1])))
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


def _described(reproduction: Reproduction, comparison: rules.Comparison) -> str:
    return comparison_text(comparison, reproduction.results.title)


def _winner(reproduction: Reproduction, comparison: rules.Comparison) -> str | None:
    """Returns the model that wins the comparison, or None for a tie."""
    if not comparison.is_decided:
        return None
    return next(model for model, series in reproduction.series.items() if series == comparison.first.series)


def _not_run(reproduction: Reproduction, *models: str) -> Finding:
    if absent := [model.upper() for model in models if model not in reproduction.series]:
        return Finding(UNKNOWN, f"the selected runs have none of {joined(absent)}")
    text = f"{joined([model.upper() for model in models])} share no instance of this kind"
    runs = reproduction.results.all_runs
    for model in models:
        if runs.needs_licence[runs.series == reproduction.series.get(model)].any():
            text += f"; {model.upper()} needs a full CPLEX licence"
    return Finding(UNKNOWN, text)


def _part2_is_best(reproduction: Reproduction) -> Finding:
    against_eac = reproduction.head_to_head("part2", "eac")
    if against_eac is None:
        return _not_run(reproduction, "part2", "eac")
    figures = _described(reproduction, against_eac)
    runs = reproduction.runs
    pair = runs[runs.series.isin([against_eac.first.series, against_eac.second.series])]
    shared = rules.same_instances(pair).drop_duplicates(["vertices", "labels", "density"])
    if len(shared) < 12 * len(SIZES):
        return Finding(UNKNOWN, f"these runs cover only {len(shared)} of the paper's 36 groups. On them, {figures}")
    winners = {_winner(reproduction, against_eac)}
    against_p3e = reproduction.head_to_head("part2", "p3e")
    if against_p3e is None:
        figures += ". P3E did not run"
    else:
        winners.add(_winner(reproduction, against_p3e))
        figures += f". Against P3E, {_described(reproduction, against_p3e)}"
    if winners - {"part2", None}:
        return Finding(FAILS, figures)
    return Finding(UNKNOWN if None in winners else HOLDS, figures)


def _branching_is_the_cause(reproduction: Reproduction) -> Finding:
    runs = reproduction.runs
    gaps = root_gaps(runs[runs.series == reproduction.series.get("part2")]).dropna()
    figures = "runs cannot show a cause"
    if len(gaps):
        figures += f". PART2's root bound is {gaps.mean():.0f}% below the best cut in the mean"
    return Finding(UNKNOWN, figures)


def _eac_suits_few_labels(reproduction: Reproduction) -> Finding:
    runs = reproduction.runs
    is_sparse = runs.density == DENSITIES["ld"]
    few = reproduction.head_to_head("eac", "part2", runs[is_sparse & (2 * runs.labels <= runs.vertices)])
    many = reproduction.head_to_head("eac", "part2", runs[~is_sparse & (runs.labels >= runs.vertices)])
    if few is None or many is None:
        return _not_run(reproduction, "eac", "part2")
    figures = f"with L ≤ n/2 and ld, {_described(reproduction, few)}."
    figures += f" With L ≥ n and md or hd, {_described(reproduction, many)}"
    with_few = _winner(reproduction, few)
    with_many = _winner(reproduction, many)
    if with_few == "part2" or with_many == "eac":
        return Finding(FAILS, figures)
    return Finding(HOLDS if with_few and with_many else UNKNOWN, figures)


def _eac_has_the_strongest_relaxation(reproduction: Reproduction) -> Finding:
    runs = reproduction.runs
    gaps = runs.assign(gap=root_gaps(runs)).pivot(index="unit", columns="series", values="gap")
    eac = reproduction.series.get("eac")
    verdicts = []
    figures = []
    for model, series in reproduction.series.items():
        if series == eac or not {eac, series} <= set(gaps):
            continue
        both = gaps[[eac, series]].dropna()
        if both.empty:
            continue
        interval = rules.mean_interval((both[series] - both[eac]).to_numpy())
        if interval is None or interval[0] <= 0 <= interval[1]:
            verdicts.append(UNKNOWN)
        else:
            verdicts.append(HOLDS if interval[0] > 0 else FAILS)
        instances = counted(len(both), "instance")
        figures.append(f"{both[eac].mean():.0f}% against {model.upper()}'s {both[series].mean():.0f}% on {instances}")
    if not verdicts:
        return _not_run(reproduction, "eac", "part2")
    worst = min(verdicts, key=[FAILS, UNKNOWN, HOLDS].index)
    return Finding(worst, f"EAC's root bound is below the best cut by {joined(figures)}")


def _p3e_is_far_behind(reproduction: Reproduction) -> Finding:
    verdicts = []
    figures = []
    for rival in ("part2", "eac"):
        comparison = reproduction.head_to_head("p3e", rival)
        if comparison is None:
            return _not_run(reproduction, "p3e", rival)
        verdicts.append(_is_far_behind(comparison, reproduction.series["p3e"]))
        figures.append(f"Against {rival.upper()}, {_described(reproduction, comparison)}")
    if reproduction.form == "tuned":
        figures.append("Tuned P3E branches as PART2 does")
    return Finding(min(verdicts, key=[FAILS, UNKNOWN, HOLDS].index), ". ".join(figures))


def _is_far_behind(comparison: rules.Comparison, series: int) -> str:
    """Returns the verdict on whether one of the comparison's series is far behind the other."""
    if comparison.interval is None or not comparison.first.proved:
        return UNKNOWN
    if comparison.first.series == series:
        return FAILS
    if comparison.interval[0] >= FAR_BEHIND:
        return HOLDS
    # A time-out hides how long a proof would have taken, so it cannot show that the lag is small.
    has_no_hidden_lag = comparison.second.solved.all()
    return FAILS if has_no_hidden_lag and comparison.interval[1] < FAR_BEHIND else UNKNOWN


_CLAIMS: dict[str, Callable[[Reproduction], Finding]] = {
    "PART2 is best overall": _part2_is_best,
    "It owes that to its branching, despite a weak relaxation": _branching_is_the_cause,
    "EAC is best with few labels and low density, and degrades as they grow": _eac_suits_few_labels,
    "EAC has the strongest relaxation": _eac_has_the_strongest_relaxation,
    f"P3E is far behind (here: {FAR_BEHIND}× as slow as both others)": _p3e_is_far_behind,
}

"""Whether the paper's conclusions hold, as a sentence and as a table."""

from collections import Counter
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from mlgcp.analysis import rules
from mlgcp.analysis.paper import claims
from mlgcp.analysis.paper.claims import Finding, Verdict
from mlgcp.analysis.paper.reproduction import Reproduction
from mlgcp.dashboard.content.blocks import Column, Table, TableRow, sentences
from mlgcp.dashboard.content.notes.conditions import export_conditions
from mlgcp.dashboard.content.paper.evidence import FEW_LABELS_TEXT, at_200_text, finding_text, licence_text
from mlgcp.text import counted, joined


class _Conclusion(NamedTuple):
    text: str
    test: Callable[[Reproduction], list[Finding]]
    scope: str = ""
    """Which groups it covers, if its text does not say so."""
    beyond: Callable[[Reproduction], str] = lambda reproduction: ""
    """Returns what the runs show outside those groups."""


_CONCLUSIONS = [
    _Conclusion("PART2 is best overall", claims.part2_is_best),
    _Conclusion("EAC is fastest with few labels", claims.eac_is_fastest_with_few_labels, FEW_LABELS_TEXT, at_200_text),
    _Conclusion("EAC degrades as the labels and the density grow", claims.eac_degrades),
    _Conclusion("EAC has the strongest relaxation in all instances", claims.eac_has_the_strongest_relaxation),
    _Conclusion("P3E is far behind", claims.p3e_is_far_behind),
]


class _Words(NamedTuple):
    in_table: str
    of_one: str
    of_several: str


_WORDS = {
    Verdict.HOLDS: _Words("holds", "holds", "hold"),
    Verdict.IN_PART: _Words("in part", "holds in part", "hold in part"),
    Verdict.FAILS: _Words("does not hold", "does not hold", "do not hold"),
    Verdict.UNKNOWN: _Words("cannot tell", "cannot be decided from these runs", "cannot be decided from these runs"),
}
_NOTE = (
    "A conclusion holds only if it holds against both other models. It holds in part if only some of its groups "
    "confirm it. The paper gives only each group's mean root gap, so its claim about all instances is tested group by "
    f"group. Far behind means {rules.FAR_BEHIND}× as slow, or solving {rules.FAR_BEHIND}× fewer instances."
)


@lru_cache(maxsize=4)  # The sentence and the table ask for the same ones.
def _findings(reproduction: Reproduction) -> list[list[Finding]]:
    return [conclusion.test(reproduction) for conclusion in _CONCLUSIONS]


def verdict_text(reproduction: Reproduction) -> str:
    """Returns how many of the conclusions have each verdict."""
    counts = Counter(map(claims.verdict_of, _findings(reproduction)))
    parts = []
    for verdict, words in _WORDS.items():
        if count := counts[verdict]:
            parts.append(f"{count} {words.of_one if count == 1 else words.of_several}")
    return f"Results{reproduction.results.where}: of the paper's {len(_CONCLUSIONS)} conclusions, {joined(parts)}."


def winners_text(reproduction: Reproduction) -> str:
    """Returns in how many groups the winner is the paper's."""
    groups = reproduction.groups.values()
    same = sum(beside.agrees for beside in groups)
    decided = same + sum(beside.differs for beside in groups)
    if not decided:
        return ""
    return (
        f"In {decided} of {counted(len(groups), 'group')} of instances, one model is clearly best both here and in "
        f"the paper. It is the same model in {same}."
    )


def conclusions_table(reproduction: Reproduction) -> Table:
    rows = []
    for conclusion, findings in zip(_CONCLUSIONS, _findings(reproduction), strict=True):
        texts = dict.fromkeys(finding_text(reproduction, finding) for finding in findings)
        verdict = claims.verdict_of(findings)
        licence = licence_text(reproduction) if verdict == Verdict.UNKNOWN else ""
        figure = sentences(conclusion.scope, *texts, conclusion.beyond(reproduction), licence)
        rows.append(TableRow([conclusion.text, _WORDS[verdict].in_table, figure], best=frozenset([1])))
    stated = export_conditions(reproduction.results.selection, reproduction.series.values())
    on_engine = Column(f"On {reproduction.results.engine.upper()}", key="Here")
    columns = [Column("The paper finds"), on_engine, Column("Evidence", key="The figure")]
    return Table(f"The paper's conclusions{reproduction.results.where}", columns, rows, _NOTE, conditions=stated)

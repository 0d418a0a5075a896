"""The Paper page's last section, on the paper's future work: EAC-G and PART2T."""

from mlgcp.analysis import rules
from mlgcp.analysis.paper.future_work import EAC_FORMS, PART2_FORMS, Forms, forms_side_by_side
from mlgcp.analysis.views.selection import Selection
from mlgcp.dashboard.content.blocks import Block, Chart, Text, sentences
from mlgcp.dashboard.content.notes.caveats import optimal_warm_starts_note
from mlgcp.dashboard.content.notes.conditions import conditions, export_conditions
from mlgcp.dashboard.content.paper.evidence import lead_text, why_undecided
from mlgcp.dashboard.figures.forms import BarPanel, FormBars, form_bars
from mlgcp.dashboard.figures.palette import method_colour
from mlgcp.dashboard.figures.winners import paled
from mlgcp.solvers.results.result import limit_text
from mlgcp.text import counted, joined

INTRODUCTION = (
    "The paper ends by asking for cutting planes that make EAC converge, and that strengthen PART2's relaxation. "
    "EAC-G and PART2T are our answers. Like the tuned forms, they are not the paper's methods."
)
_ROOT_GAPS = "The root gaps are means over the instances on which all three forms finished the root node."


def eac_forms_chart(selection: Selection) -> list[Block]:
    forms = forms_side_by_side(selection, EAC_FORMS)
    assert forms
    results = forms.results
    by_size = dict(list(forms.runs.groupby("vertices")))
    gaps = {n: forms.root_gaps(runs) for n, runs in by_size.items()}
    gap_bars = []
    solved_bars = []
    for series in forms.series:
        title = results.title(series)
        colour = _colour(forms, series)
        gap_bars.append(FormBars(title, colour, [float(own[series].mean()) for own in gaps.values()]))
        solved = [int(runs.solved[runs.series == series].sum()) for runs in by_size.values()]
        solved_bars.append(FormBars(title, colour, solved))
    gap_ticks = [[f"n = {n}", counted(len(own), "instance")] for n, own in gaps.items()]
    solved_ticks = [[f"n = {n}", counted(runs.unit.nunique(), "instance")] for n, runs in by_size.items()]
    plot = form_bars(
        BarPanel("Mean root gap (%)", gap_ticks, gap_bars, decimals=1),
        BarPanel("Solved to optimality", solved_ticks, solved_bars, decimals=0),
    )
    title = f"EAC as published, tuned and with EAC-G's constraints{results.where}"
    note = f"{_ROOT_GAPS} The time limit for all three is {limit_text(results.selection.limit)}."
    return [Chart(title, plot, note, conditions=export_conditions(results.selection, forms.series))]


def _colour(forms: Forms, series: int) -> str:
    """The published and the tuned form of a model have one colour, so the published form's is paled."""
    colour = method_colour(forms.results.selection.series[series].method)
    return paled(colour, 0.45) if series == forms.series[0] else colour


def eac_forms_basis(selection: Selection) -> Text:
    """Returns the conditions of the chart's runs, which are not those of the rest of the page."""
    forms = forms_side_by_side(selection, EAC_FORMS)
    assert forms
    chosen = forms.results.selection
    return Text(sentences(conditions(chosen, forms.series), optimal_warm_starts_note(chosen, forms.series)), "small")


def part2t_text(selection: Selection) -> str:
    """Returns what PART2T's cutting planes do to PART2, or nothing unless both ran."""
    forms = forms_side_by_side(selection, PART2_FORMS)
    if forms is None:
        return ""
    part2, part2t = forms.series
    comparison = rules.head_to_head(forms.runs, part2, part2t)
    assert comparison
    sizes = joined([str(n) for n in sorted(forms.runs.vertices.unique())])
    lead = lead_text(comparison, forms.results.title)
    parts = [
        "PART2T adds EAC's tree constraints to PART2.",
        f"Of {counted(comparison.count, 'instance')} with n = {sizes}{forms.results.where}, {lead}.",
        why_undecided(comparison),
    ]
    gaps = forms.root_gaps(forms.runs)
    if len(gaps):
        parts.append(
            f"The mean root gap goes from {gaps[part2].mean():.0f}% to {gaps[part2t].mean():.0f}%, over the "
            f"{counted(len(gaps), 'instance')} on which both finished the root node."
        )
    return sentences(*parts)

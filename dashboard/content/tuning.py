"""What tuning gains in each group."""

from mlgcp.analysis.forms import PRUNED_EAC
from mlgcp.analysis.results import Group
from mlgcp.analysis.selection import Selection
from mlgcp.analysis.series import method_name, method_title
from mlgcp.analysis.tuning import Gains, in_both_forms, tuning_gains
from mlgcp.dashboard.content.blocks import Block, Column, Table, TableRow, Text, plain_number, significant
from mlgcp.dashboard.content.glossary import PRUNED
from mlgcp.dashboard.content.notices import conditions
from mlgcp.dashboard.content.verdicts import interval_text
from mlgcp.dashboard.figures.palette import method_colour
from mlgcp.graphs.density import density_name


def tuning_table(selection: Selection) -> list[Block]:
    both = in_both_forms(selection)
    models = tuning_gains(both)
    if not models:
        return [Text("No instance here was run by a model both as published and tuned, on one engine.", "info")]

    columns = [Column("Family"), Column("n", plain_number), Column("L", plain_number), Column.of("density", None)]
    for series, _ in models:
        ending = f" on {series.engine.upper()}{series.entrant.settings}"
        look = {
            "group": method_title(series.method) + ending,
            "group_key": method_name(series.method) + ending,
            "colour": method_colour(series.method),
        }
        columns.append(Column("Proved", str, "Untuned, and then tuned.", **look))
        columns.append(Column("Times as fast", significant, "The untuned form's typical time over the tuned.", **look))

    instances = both.finished.groupby(list(Group._fields)).instance.first()
    rows = []
    for group in sorted({group for gains in models for group in gains.by_group}):
        cells: list[object] = [group.family, group.vertices, group.labels, density_name(group.density)]
        marks = {}
        for gains in models:
            proved, gain, mark = _gain(gains, group)
            cells += [proved, gain]
            marks[len(cells) - 1] = mark
        rows.append(TableRow(cells, {"page": "instance", "group": instances[group], "instance": None}, marks=marks))
    note = (
        "In brackets is the 95% interval, where there are enough instances. A time-out counts at the limit, so it "
        "gives only a bound on the gain; if both forms time out, none is given."
    )
    if any(gains.untuned.method == PRUNED_EAC for gains in models):
        note += f" {PRUNED}"
    return [Table("What tuning gains", columns, rows, f"{note} {conditions(both)}")]


def _gain(gains: Gains, group: Group) -> tuple[str | None, float | None, str]:
    """Returns the proofs of both forms in words, the gain in typical time, and the words that follow that figure."""
    comparison = gains.by_group.get(group)
    if comparison is None:
        return None, None, ""
    before = comparison.second
    after = comparison.first
    proved = f"{before.proved} → {after.proved}"
    if not before.solved.all() and not after.solved.all():
        return proved, None, ""
    if not before.solved.all():
        return proved, comparison.ratio, " or more"
    if not after.solved.all():
        return proved, comparison.ratio, " or less"
    mark = ""
    if comparison.interval:
        mark = f" ({interval_text(comparison.interval)})"
    if comparison.is_tie:
        mark += ", a tie"
    return proved, comparison.ratio, mark

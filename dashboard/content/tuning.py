"""What tuning gains in each group."""

from dataclasses import replace
from typing import NamedTuple

from mlgcp.analysis import rules
from mlgcp.analysis.forms import MODELS, in_form
from mlgcp.analysis.results import Group, group_contests
from mlgcp.analysis.selection import Selection, select
from mlgcp.analysis.series import method_colour, method_title
from mlgcp.dashboard.content.blocks import Block, Column, Table, TableRow, Text, plain_number, significant
from mlgcp.dashboard.content.notices import conditions
from mlgcp.dashboard.content.verdicts import interval_text
from mlgcp.graphs.density import density_name


class _Forms(NamedTuple):
    """The two series of one model on one engine, with their contest in each group."""

    title: str
    model: str
    published: int
    tuned: int
    contests: dict[Group, rules.Contest]


def tuning_gains(selection: Selection) -> list[Block]:
    """Returns the table. Both forms count as they stood at the longest limit that leaves out no time-out of either."""
    methods = in_form(selection.view.method or (), "both", selection.filters.options["method"])
    both = select(selection.catalog, replace(selection.view, method=methods, limit=None))
    all_forms = _forms_of_each_model(both)
    if not all_forms:
        return [Text("No instance here was run by a model both as published and tuned, on one engine.", "info")]

    columns = [Column("Family"), Column("n", plain_number), Column("L", plain_number), Column.of("density", None)]
    for forms in all_forms:
        look = {"group": forms.title, "colour": method_colour(forms.model)}
        columns.append(Column("Proved", str, "As published, and then tuned.", **look))
        columns.append(
            Column("Times as fast", significant, "The published form's typical time over the tuned.", **look)
        )

    instances = both.finished.groupby(list(Group._fields)).instance.first()
    rows = []
    for group in sorted({group for forms in all_forms for group in forms.contests}):
        cells: list[object] = [group.family, group.vertices, group.labels, density_name(group.density)]
        marks = {}
        for forms in all_forms:
            proved, gain, mark = _gain(forms, group)
            cells += [proved, gain]
            marks[len(cells) - 1] = mark
        rows.append(TableRow(cells, {"page": "instance", "group": instances[group], "instance": None}, marks=marks))
    note = (
        "In brackets is the 95% interval, where there are enough instances. A time-out counts at the limit, so it "
        "gives only a bound on the gain; if both forms time out, none is given."
    )
    return [Table("What tuning gains", columns, rows, f"{note} {conditions(both)}")]


def _forms_of_each_model(both: Selection) -> list[_Forms]:
    runs = both.finished
    kinds = runs.drop_duplicates("series").sort_values("series")
    series_of = {(row.method, row.engine, row.parameters): row.series for row in kinds.itertuples()}
    found = []
    for (model, engine, parameters), published in series_of.items():
        tuned = series_of.get((f"{model}(tuned=true)", engine, parameters))
        if model not in MODELS or tuned is None:
            continue
        pair = rules.same_instances(runs[runs.series.isin([published, tuned])])
        if len(pair):
            settings = both.series[published].title_on_engine.removeprefix(method_title(model))
            title = f"{method_title(model)} on {engine.upper()}{settings}"
            found.append(_Forms(title, model, published, tuned, group_contests(pair)))
    return found


def _gain(forms: _Forms, group: Group) -> tuple[str | None, float | None, str]:
    """Returns the proofs of both forms in words, the gain in typical time, and the words that follow that figure."""
    contest = forms.contests.get(group)
    if contest is None:
        return None, None, ""
    score = {one.series: one for one in contest.scores}
    before = score[forms.published]
    after = score[forms.tuned]
    proved = f"{before.proved} → {after.proved}"
    if not before.solved.all() and not after.solved.all():
        return proved, None, ""
    comparison = rules.Comparison(after, before)
    if not before.solved.all():
        return proved, comparison.ratio, " or more"
    if not after.solved.all():
        return proved, comparison.ratio, " or less"
    mark = ""
    if comparison.interval:
        mark = f" ({interval_text(comparison.interval)})"
    if contest.winner is None:
        mark += ", a tie"
    return proved, comparison.ratio, mark

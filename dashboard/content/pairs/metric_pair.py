"""What a comparison by a metric other than time shows: its verdict, its chart and its tables."""

from mlgcp.analysis import rules
from mlgcp.analysis.pairs.metric_comparison import MetricComparison
from mlgcp.analysis.summaries.metric_values import values_by_instance
from mlgcp.dashboard.content.blocks import Chart, Column, Table, TableRow, sentences
from mlgcp.dashboard.content.notes.verdicts import TOO_FEW, interval_text
from mlgcp.dashboard.content.pairs.pair_tables import instance_link
from mlgcp.dashboard.content.pairs.pair_words import faults
from mlgcp.dashboard.content.tables.metric_choice import metric_column, metric_title
from mlgcp.dashboard.figures.pair import metric_scatter
from mlgcp.text import counted, joined


def metric_verdict(comparison: MetricComparison) -> str:
    if not comparison.count:
        return sentences(nothing_to_compare(comparison), *faults(comparison.pairing))
    parts = [_outcome(comparison), _summaries_text(comparison), _ratio_text(comparison), _left_out_text(comparison)]
    return sentences(*parts, *faults(comparison.pairing))


def nothing_to_compare(comparison: MetricComparison) -> str:
    """Returns why no instance counts."""
    values = values_by_instance(comparison.pairing.selection, comparison.metric)
    series = zip(_titles(comparison), comparison.pairing.rows, strict=True)
    if lacking := [title for title, rows in series if values.loc[rows.index].isna().all()]:
        return f"The runs of {joined(lacking)} have no value of {comparison.metric}."
    return f"On every instance, a run {_cause_of_leaving_out(comparison)} of {comparison.metric}."


def _cause_of_leaving_out(comparison: MetricComparison) -> str:
    return "times out or has no value" if comparison.entry.grows else "has no value"


def _titles(comparison: MetricComparison) -> list[str]:
    return [series.title for series in comparison.pairing.series]


def _outcome(comparison: MetricComparison) -> str:
    titles = _titles(comparison)
    metric = comparison.metric
    if comparison.winner is not None:
        return f"{titles[comparison.winner]} wins on {metric}."
    if comparison.better is not None:
        has_false_bound = comparison.pairing.false_bounds[comparison.better]
        cause = (
            "reports an invalid lower bound" if has_false_bound else f"more often {_cause_of_leaving_out(comparison)}"
        )
        return f"There is no winner on {metric}. {titles[comparison.better]} is ahead, but it {cause}."
    if comparison.lower is not None:
        return f"{titles[comparison.lower]} is lower on {metric}. There is no winner, because lower need not be better."
    if comparison.count < rules.FEWEST_INSTANCES:
        return f"{TOO_FEW} on {metric}."
    return f"It is a tie on {metric}."


def _summaries_text(comparison: MetricComparison) -> str:
    column = metric_column(comparison.metric, is_summary=True)
    summaries = zip(comparison.summaries, _titles(comparison), strict=True)
    figures = joined([f"{column.text(value)} for {title}" for value, title in summaries])
    what = "mean" if comparison.entry.is_averaged else "count"
    return f"Over {counted(comparison.count, 'instance')}, the {what} is {figures}."


def _ratio_text(comparison: MetricComparison) -> str:
    ratio, interval = comparison.ratio, comparison.interval
    if ratio is None:
        return "Some values are negative, so their differences were tested, and there is no ratio."
    if comparison.entry.summary == "sum":
        return ""
    lower, higher = _titles(comparison)
    if ratio < 1:
        lower, higher = higher, lower
        ratio = 1 / ratio
        if interval:
            interval = 1 / interval[1], 1 / interval[0]
    text = f"In geometric mean, the values of {higher} are {ratio:,.2f}× those of {lower}"
    if interval:
        text += f" (95% confidence interval {interval_text(interval)})"
    if comparison.shift:
        text += f", with {comparison.shift:.3g} added to each because some are 0"
    return f"{text}."


def _left_out_text(comparison: MetricComparison) -> str:
    left_out = len(comparison.is_compared) - comparison.count
    if not left_out:
        return ""
    return f"This leaves out {counted(left_out, 'instance')} on which a run {_cause_of_leaving_out(comparison)}."


def metric_chart(comparison: MetricComparison, on_click: str) -> Chart:
    first, _ = comparison.pairing.rows
    x, y = comparison.pairing.series
    plot = metric_scatter(first[comparison.is_compared], comparison.compared, x, y, comparison.metric)
    note = f"{comparison.entry.definition} Each point is an instance, and equal points hide each other."
    title = f"{metric_title(comparison.metric)}: {x.title} against {y.title}"
    return Chart(title, plot, note, on_click, leads_to="instance")


def metric_movers_tables(comparison: MetricComparison) -> list[Table]:
    """Returns a table of the instances on which the first is lowest beside the second, and one for the opposite."""
    titles = _titles(comparison)
    columns = [Column("Instance")]
    for series in comparison.pairing.series:
        columns.append(metric_column(comparison.metric, group=series.title, group_key=series.key))
    lower, higher = comparison.movers
    if comparison.entry.better == "higher":
        lower, higher = higher, lower
    instances, _ = comparison.pairing.rows
    tables = []
    for where, positions in {"below": lower, "above": higher}.items():
        rows = []
        for at in positions:
            cells = [instances.name.iloc[at], *(float(values[at]) for values in comparison.values)]
            rows.append(TableRow(cells, instance_link(instances.instance.iloc[at])))
        if rows:
            tables.append(Table(f"Where {titles[0]} is furthest {where}", columns, rows))
    return tables

"""The paper's tables from our runs, with the paper's results under ours where the instances are the same."""

from collections import defaultdict

from mlgcp.analysis.paper.published import published_for
from mlgcp.analysis.paper.reproduction import as_published
from mlgcp.analysis.runs.forms import form_of
from mlgcp.analysis.summaries.group_figures import GroupFigures, group_figures
from mlgcp.analysis.summaries.results import by_engine
from mlgcp.analysis.views.selection import Selection
from mlgcp.analysis.views.series import Series
from mlgcp.dashboard.content.blocks import Block, Choice, Table, Text, sentences
from mlgcp.dashboard.content.notes.commands import table_command
from mlgcp.dashboard.content.notes.notices import NO_COMMON, basis
from mlgcp.dashboard.content.tables.paper_table import PAPER_ROWS, PaperTable, paper_rows
from mlgcp.graphs import originals

_MOST_TABLES = 6
"""A family with more sizes than this gets one table for them all."""


def tables_page(selection: Selection) -> list[Block]:
    """Returns the tables, and the command that prints them. That command's own defaults are not the page's."""
    blocks = tables(selection)
    shown = [block for block in blocks if isinstance(block, Table)]
    if not shown:
        return blocks
    has_papers_rows = any(row.is_aside for table in shown for row in table.rows)
    return [*blocks, table_command(selection, paper_rows(selection) if has_papers_rows else "hide")]


def tables(selection: Selection, side_by_side: bool = False) -> list[Block]:
    """Returns the tables. Each engine has its own, which fit a screen, unless `side_by_side` asks for wide ones."""
    runs = selection.common_by_group
    if runs.empty and selection.too_large.empty:
        return [NO_COMMON]
    blocks: list[Block] = [basis(selection, runs, by_group=True)]
    if (runs.family == originals.FAMILY).any():
        blocks += _paper_rows_controls(selection)
    engines = by_engine(selection)
    if side_by_side or len(engines) < 2:
        shown = _tables_of(selection, selection.series, all_groups(selection), "")
    else:
        shown = []
        for results in engines:
            groups = group_figures(selection, results.series)
            shown += _tables_of(selection, results.named_series(), groups, f",{results.where}")
    legend = dict.fromkeys(sentence for table in shown for sentence in table.legend)
    return [*blocks, Text(sentences(*legend), "small"), *shown]


def all_groups(selection: Selection) -> list[GroupFigures]:
    return group_figures(selection, list(range(len(selection.series))))


def _paper_rows_controls(selection: Selection) -> list[Block]:
    where = paper_rows(selection)
    blocks: list[Block] = [Choice("published", "The paper's results", PAPER_ROWS, where)]
    if where == "alike" and form_of(selection.view.method or ()) == "tuned":
        published = as_published(selection).view
        changes = {"method": published.method, "machine": published.machine, "limit": None}
        action = ("Show the models as published", changes) if published.method else None
        blocks.append(Text("The paper has no results for the tuned forms.", "info", action))
    return blocks


def _tables_of(selection: Selection, series: list[Series], groups: list[GroupFigures], where: str) -> list[Table]:
    """Returns a table for each family and size. `where` ends each title."""
    families: dict[str, dict[int, list[GroupFigures]]] = defaultdict(lambda: defaultdict(list))
    for group in groups:
        families[group.family][group.vertices].append(group)
    found = []
    for family, sizes in families.items():
        own = [group for group in groups if group.family == family]
        has_one_row_each = len(own) == len(sizes) > 1
        if has_one_row_each or len(sizes) > _MOST_TABLES:
            found.append(PaperTable(selection, series, own, with_size=True).table(_title_of(own) + where))
            continue
        for n, of_size in sizes.items():
            title = f"{_title_of(of_size)}, n = {n}{where}"
            found.append(PaperTable(selection, series, of_size, with_size=False).table(title))
    return found


def _title_of(groups: list[GroupFigures]) -> str:
    """Returns what to call groups of one family. The benchmark also has graphs that are larger than the paper's."""
    family = groups[0].family
    if family != originals.FAMILY:
        return f"Family {family}"
    return "The paper's instances" if all(map(published_for, groups)) else "Benchmark instances"

"""A method's versions in order, and any two of them head to head."""

from mlgcp.analysis.pairs.chosen_pair import choose_versions, lines_of_versions
from mlgcp.analysis.pairs.pairing import Pairing, alone, pair
from mlgcp.analysis.views.lineage import first_run_at
from mlgcp.analysis.views.selection import Selection
from mlgcp.analysis.views.series import Series, named
from mlgcp.dashboard.content.blocks import (
    Beside,
    Block,
    Choice,
    Column,
    Table,
    TableRow,
    Text,
    plain_number,
    with_conditions,
)
from mlgcp.dashboard.content.glossary import TERMS
from mlgcp.dashboard.content.pairs.head_to_head import caution_blocks, evidence, link_warnings, time_chart
from mlgcp.dashboard.content.pairs.pair_tables import FIGURES, figures_of
from mlgcp.dashboard.content.pairs.pair_words import pairing_verdict
from mlgcp.solvers.engines import NATIVE
from mlgcp.solvers.results.result import limit_text
from mlgcp.text import listing

_COLUMNS = [
    Column("Version"),
    Column("First run (UTC)"),
    Column("Machine"),
    Column("Time limit"),
    *FIGURES,
    Column("Errors", plain_number, TERMS["errors"].definition, key="Failed"),
    Column("Against the one above", help="The result of a head-to-head comparison, on the instances that both ran."),
]


def versions(selection: Selection) -> list[Block]:
    chosen = choose_versions(selection)
    if chosen is None:
        return [Text("No method here has an earlier version.", "info")]
    line, pairing = chosen
    blocks = [*link_warnings(selection, pairing), _table(selection, line), _choices(selection, line, pairing)]
    blocks.append(Text(pairing_verdict(pairing)))
    if pairing.comparison is None:
        return blocks
    times = time_chart(pairing)
    return blocks + with_conditions([*caution_blocks(pairing), *evidence(pairing, times)], times.conditions)


def _choices(selection: Selection, line: list[Series], pairing: Pairing) -> Beside:
    """Returns a choice among the versions of all methods, and one among those of the chosen method."""
    every = [version for versions in lines_of_versions(selection) for version in versions]
    titles = {version.name: named(version, among=[*selection.series, *every]).title for version in every}
    first, second = pairing.series
    others = {version.name: titles[version.name] for version in line if version.name != first.name}
    return Beside([Choice("x", "This version", titles, first.name), Choice("y", "Against", others, second.name)])


def _table(selection: Selection, line: list[Series]) -> Table:
    rows = []
    above: Series | None = None
    for series in line:
        own = alone(selection, series)
        version = f"{series.version} ({series.role})" if series.role else series.version
        cells = [version, f"{first_run_at(series):%F %T}", listing(sorted(series.machines), 3), limit_text(own.limit)]
        outcome = None if above is None else _outcome(pair(selection, series, above, selection.limit))
        link = {"x": series.name, "y": None if above is None else above.name}
        rows.append(TableRow([*cells, *figures_of(own.counted), len(own.errors), outcome], link))
        if series.has_results:
            above = series
    shown = next(one for one in selection.series if any(map(one.shares_runs_with, line)))
    note = "Versions may have run different instances, so only the last column is a direct comparison."
    stated = f"Suite {selection.view.suite}. Engine: {'none' if shown.engine == NATIVE else shown.engine.upper()}."
    return Table(f"Versions of {shown.title}", _COLUMNS, rows, note, conditions=stated)


def _outcome(pairing: Pairing) -> str | None:
    if pairing.comparison is None:
        return None
    first, _ = pairing.positions
    if pairing.winner is None:
        return "no winner"
    return "wins" if pairing.winner == first else "loses"

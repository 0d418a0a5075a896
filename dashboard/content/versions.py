"""A method's versions in order, and any two of them head to head."""

from mlgcp.analysis.chosen_pair import ChosenPair, choose_versions, lines_of_versions
from mlgcp.analysis.pairing import Lineup, Pairing
from mlgcp.analysis.selection import Selection
from mlgcp.analysis.series import series_of
from mlgcp.analysis.side import Side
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
from mlgcp.dashboard.content.head_to_head import caution_blocks, evidence, link_warnings, time_chart
from mlgcp.dashboard.content.pair_tables import FIGURES, figures_of
from mlgcp.dashboard.content.pair_words import pairing_verdict
from mlgcp.graphs.errors import listing
from mlgcp.solvers.results.result import limit_text

_COLUMNS = [
    Column("Version"),
    Column("First run (UTC)"),
    Column("Machine"),
    Column("Time limit"),
    *FIGURES,
    Column("Failed", plain_number, "Runs that ended in an error or were too large."),
    Column("Against the one above", help="By the rules of Head to head, on the instances that both ran."),
]


def versions(selection: Selection) -> list[Block]:
    chosen = choose_versions(selection)
    if chosen is None:
        return [Text("No method here has an earlier version.", "info")]
    line, pair = chosen
    pairing = pair.pairing
    blocks = [*link_warnings(pair), _table(selection, line), _choices(selection, line, pair)]
    blocks.append(Text(pairing_verdict(pairing)))
    if pairing.comparison is None:
        return blocks
    times = time_chart(pairing)
    return blocks + with_conditions([*caution_blocks(pairing), *evidence(pairing, times)], times.conditions)


def _title(side: Side) -> str:
    return series_of(side.identity, names_engine=True, marks=()).title


def _version_text(side: Side) -> str:
    return f"{side.identity.version} ({side.role})" if side.role else side.identity.version


def _choices(selection: Selection, line: list[Side], pair: ChosenPair) -> Beside:
    """Returns a choice among the versions of all methods, and one among those of the chosen method."""
    first = pair.first.side
    every = {
        side.name: f"{_title(side)} @{_version_text(side)}" for one in lines_of_versions(selection) for side in one
    }
    others = {side.name: every[side.name] for side in line if side is not first}
    return Beside(
        [Choice("x", "This version", every, first.name), Choice("y", "Against", others, pair.second.side.name)]
    )


def _table(selection: Selection, line: list[Side]) -> Table:
    lineup = Lineup(selection, line, selection.limit)
    rows = []
    above = None
    for position, side in enumerate(line):
        alone = lineup.alone(position)
        cells = [_version_text(side), f"{side.first_run_at:%F %T}", listing(sorted(side.machines), 3)]
        cells.append(limit_text(alone.limit))
        cells += figures_of(alone.finished[alone.finished.series == position])
        failed = int((alone.failed.series == position).sum())
        outcome = None if above is None else _outcome(lineup.pairing(position, above))
        rival = None if above is None else line[above].name
        rows.append(TableRow([*cells, failed, outcome], {"x": side.name, "y": rival}))
        if side.has_results:
            above = position
    note = "Each row has the instances that its version ran, so only the last column compares."
    return Table(f"Versions of {_title(line[0])}", _COLUMNS, rows, note, conditions=f"Suite {selection.view.suite}.")


def _outcome(pairing: Pairing) -> str | None:
    if pairing.comparison is None:
        return None
    first, _ = pairing.positions
    if pairing.winner is None:
        return "no winner"
    return "wins" if pairing.winner == first else "loses"

"""What `mlgcp compare` answers: as fields for a program, and as text for a reader."""

from typing import Any

from mlgcp.analysis.pairing import Pairing
from mlgcp.analysis.view import USUAL_ADDRESS
from mlgcp.dashboard.content.blocks import Table, Text, is_missing
from mlgcp.dashboard.content.conditions import export_conditions
from mlgcp.dashboard.content.pair_tables import movers_tables, sides_table
from mlgcp.dashboard.content.pair_words import cautions, pairing_verdict
from mlgcp.solvers.results.result import NO_LIMIT


def comparison_fields(pairing: Pairing) -> dict[str, Any]:
    """Returns the fields of `compare --json`. Programs rely on them, so none is ever renamed."""
    comparison = pairing.comparison
    assert comparison
    selection = pairing.selection
    first, second = pairing.series
    return {
        "first": first.name,
        "second": second.name,
        "suite": selection.view.suite,
        "time_limit": selection.limit if selection.limit < NO_LIMIT else None,
        "instances": comparison.count,
        "failed": pairing.failures,
        "proved": [comparison.first.proved, comparison.second.proved],
        "typical_seconds": [comparison.first.typical_time, comparison.second.typical_time],
        "ratio": comparison.ratio,
        "ratio_is": comparison.certainty,
        "interval": list(comparison.interval) if comparison.interval else None,
        "better_cuts": comparison.cheaper_count,
        "worse_cuts": comparison.dearer_count,
        "cut_ratio": comparison.cut_ratio,
        "winner": None if pairing.winner is None else selection.series[pairing.winner].name,
        "verdict": pairing_verdict(pairing),
        "notes": cautions(pairing),
        "gained": [_instance_fields(pairing, at) for at in pairing.movers.gained],
        "lost": [_instance_fields(pairing, at) for at in pairing.movers.lost],
        "link": _link(pairing),
    }


def _instance_fields(pairing: Pairing, at: int) -> dict[str, Any]:
    runs = [rows.iloc[at] for rows in pairing.rows]
    return {
        "instance": runs[0]["name"],
        "proved": [bool(run.solved) for run in runs],
        "seconds": [float(run.time) for run in runs],
        "cuts": [None if is_missing(run.objective) else float(run.objective) for run in runs],
    }


def comparison_blocks(pairing: Pairing) -> list[Text | Table]:
    return [
        Text(pairing_verdict(pairing)),
        *(Text(caution) for caution in cautions(pairing)),
        sides_table(pairing),
        *movers_tables(pairing),
        Text(export_conditions(pairing.selection, pairing.positions)),
        Text(f"For the dashboard, or for `mlgcp report --link`: {_link(pairing)}"),
    ]


def _link(pairing: Pairing) -> str:
    return USUAL_ADDRESS + pairing.selection.showing(scope=None).view.link

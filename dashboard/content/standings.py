"""Who won where, in the few lines that end `mlgcp run`."""

from collections.abc import Sequence

import pandas as pd

from mlgcp.dashboard.data.catalog import Catalog
from mlgcp.dashboard.data.forms import MODELS, is_tuned, model_of
from mlgcp.dashboard.data.selection import Selection, select
from mlgcp.dashboard.data.view import View
from mlgcp.dashboard.figures.winners import winners
from mlgcp.solvers.engines import NATIVE

_MOST_SIZES = 5
"""A suite with more sizes than this is summed up by family."""


def standings(catalog: Catalog, suite: str, methods: Sequence[str], engines: Sequence[str]) -> list[str]:
    """Returns a line for each engine and form. Engines are never pooled, and neither are the two forms."""
    lines = []
    for engine in sorted(set(engines) - {NATIVE}) or [NATIVE]:
        for form, rivals in _contests(methods).items():
            selection = select(catalog, View(suite=suite, method=tuple(rivals), engine=(engine,)))
            places = _places(selection)
            if not places:
                continue
            conditions = [form] if form else []
            if engine != NATIVE:
                conditions.append(f"on {engine.upper()}")
            lines.append(" ".join(["Groups won", *conditions]) + ":")
            lines += [f"  {place}" for place in places]
    return lines


def _contests(methods: Sequence[str]) -> dict[str, list[str]]:
    """Returns the methods to compare, under the words that name their form."""
    tuned = [method for method in methods if is_tuned(method)]
    published = [method for method in methods if model_of(method) in MODELS and not is_tuned(method)]
    if len(tuned) < 2 or len(published) < 2:
        return {"": list(methods)}
    others = [method for method in methods if model_of(method) not in MODELS]
    return {"by the tuned forms": tuned + others, "by the published forms": published + others}


def _places(selection: Selection) -> list[str]:
    runs = selection.common_by_group
    if runs.empty:
        return []
    groups = winners(runs)
    groups = groups[groups.table.map(len) > 1]
    if groups.vertices.nunique() > _MOST_SIZES:
        return [f"{family}: {_tally(part, selection)}" for family, part in groups.groupby("family")]
    return [f"n = {n}: {_tally(part, selection)}" for n, part in groups.groupby("vertices")]


def _tally(groups: pd.DataFrame, selection: Selection) -> str:
    won = groups[groups.solved > 0]
    parts = [f"{selection.series[series].title} {count}" for series, count in won.series.value_counts().items()]
    if len(won) < len(groups):
        parts.append(f"nobody {len(groups) - len(won)}")
    return ", ".join(parts)

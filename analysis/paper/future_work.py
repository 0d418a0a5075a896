"""Our answers to the paper's future work, beside the published models that they extend."""

from functools import lru_cache
from typing import NamedTuple

import pandas as pd

from mlgcp.analysis import rules
from mlgcp.analysis.paper.reproduction import on_papers_groups, plain_series, with_only
from mlgcp.analysis.runs.forms import PUBLISHED
from mlgcp.analysis.summaries.results import EngineResults, by_engine
from mlgcp.analysis.summaries.stats import finished_root_gaps
from mlgcp.analysis.views.selection import Selection

EAC_FORMS = (PUBLISHED["eac"], "eac(tuned=true)", "eacg")
PART2_FORMS = (PUBLISHED["part2"], "part2t")


class Forms(NamedTuple):
    """Some forms of one model on one engine, on the instances of the paper's groups that all of them ran."""

    results: EngineResults
    series: list[int]
    """The published form comes first."""
    runs: pd.DataFrame

    def root_gaps(self, runs: pd.DataFrame) -> pd.DataFrame:
        """Returns a column for each series, and a row for each of these instances on which all finished the root."""
        gaps = {series: finished_root_gaps(runs[runs.series == series]) for series in self.series}
        return pd.DataFrame(gaps).dropna()


@lru_cache(maxsize=4)  # A page and its chart ask for the same ones.
def forms_side_by_side(selection: Selection, methods: tuple[str, ...]) -> Forms | None:
    """Returns the methods' runs on the engine on which they share most instances, and among equals on CPLEX."""
    if not set(methods) <= selection.filters.options["method"].keys():
        return None
    chosen = with_only(selection, methods)
    if chosen.runs.empty:
        return None
    found = []
    for results in by_engine(chosen):
        by_method = plain_series(results)
        if len(by_method) < len(methods):
            continue
        series = [by_method[method] for method in methods]
        runs = on_papers_groups(rules.run_by_all(results.runs, series))
        if len(runs):
            found.append(Forms(results, series, runs))
    return max(found, key=lambda forms: len(forms.runs), default=None)

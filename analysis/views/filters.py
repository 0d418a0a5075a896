"""The registry of filters. Pages, comparisons, the sidebar, captions and commands all read it.

A new filter is an entry in `FILTERS`, and a field of the same name in `View`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd

from mlgcp.analysis.runs.forms import method_order
from mlgcp.analysis.runs.machines import machine_titles
from mlgcp.analysis.views import defaults
from mlgcp.analysis.views.series import method_title
from mlgcp.analysis.views.view import View
from mlgcp.graphs.density import density_name
from mlgcp.solvers.engines import NATIVE
from mlgcp.solvers.results.result import limit_text


@dataclass(frozen=True)
class Filter:
    title: str
    column: str
    """The column of the runs that has its values."""
    chooses: Literal["instances", "series", "the suite", "the limit"] = "instances"
    """Head to head can name a series that the filters leave out, but keeps to the instances that they choose."""
    show: Callable[[Any], str] = str
    """Returns the title of a value."""
    order: Callable[[Any], Any] | None = None
    """Returns the sort key of a value."""
    titles: Callable[[pd.DataFrame], dict[Any, str]] | None = None
    """Returns the runs' values with their titles, if a title needs more than its value."""
    default: Callable[[pd.DataFrame, pd.DataFrame, View], Any] | None = None
    """One of the functions in defaults.py. Without one, the filter lets all runs pass until it is set."""
    always: tuple[Any, ...] = ()
    """Runs with these values pass whatever is chosen."""
    empty_means_all: bool = True
    caption: str = ""
    """What stands before its values in a caption, if not its title."""
    option: str = ""
    """The option of `mlgcp table` that sets it, if there is one."""
    help: str = ""
    is_folded: bool = True
    """Whether the sidebar has it under "More filters"."""

    @property
    def is_single(self) -> bool:
        return self.chooses in ("the suite", "the limit")

    def passing(self, runs: pd.DataFrame, chosen: Any) -> pd.DataFrame:
        """Returns the runs that have one of the chosen values."""
        if self.is_single or chosen is None or (not chosen and self.empty_means_all):
            return runs
        passes = runs[self.column].isin([*chosen, *self.always])
        return runs if passes.all() else runs[passes]

    def options(self, runs: pd.DataFrame, pending: pd.DataFrame) -> dict[Any, str]:
        """Returns the values that these runs have or will have, with their titles."""
        if self.titles:
            return self.titles(runs)
        values = set(runs[self.column].unique().tolist())
        if self.column in pending:
            values.update(pending[self.column].unique().tolist())
        return {value: self.show(value) for value in sorted(values - set(self.always), key=self.order)}


FILTERS = {
    "suite": Filter("Suite", "suite", "the suite", option="--suite", is_folded=False),
    "machine": Filter(
        "Machine",
        "machine",
        "series",
        titles=machine_titles,
        default=defaults.machines,
        option="--machine",
        help="Machines that made the same runs are shown side by side. Machines that shared the work are pooled.",
    ),
    "method": Filter(
        "Methods",
        "method",
        "series",
        show=method_title,
        order=method_order,
        default=defaults.methods,
        empty_means_all=False,
        option="--methods",
        is_folded=False,
    ),
    "engine": Filter(
        "Engine",
        "engine",
        "series",
        show=str.upper,
        default=defaults.engines,
        always=(NATIVE,),
        option="--engine",
        help="The MIP solver. Engines are shown side by side, never pooled. CONTRACT needs none, and always appears.",
        is_folded=False,
    ),
    "limit": Filter(
        "Time limit",
        "asked",
        "the limit",
        show=limit_text,
        default=defaults.limit,
        option="--time-limit",
        help="A run that took longer counts as a timeout, with the bounds that it had at this limit.",
    ),
    "family": Filter("Family", "family"),
    "n": Filter("Vertices", "vertices", caption="n =", option="--vertices", is_folded=False),
    "labels": Filter("Labels", "labels", caption="L ="),
    "density": Filter(
        "Density",
        "density",
        show=density_name,
        help="In ld, md and hd graphs, 20%, 50% and 80% of the pairs of vertices have an edge.",
        is_folded=False,
    ),
}
"""By the name of its field in `View`. They apply in this order, and each default depends on the filters before it."""


def on_chosen_instances(runs: pd.DataFrame, view: View) -> pd.DataFrame:
    """Returns the runs that pass those of the view's filters which choose instances."""
    for name, entry in FILTERS.items():
        if entry.chooses == "instances":
            runs = entry.passing(runs, getattr(view, name))
    return runs

"""The proved optima of the original benchmark, from any stored run."""

from typing import NamedTuple

import pandas as pd

from mlgcp.analysis.paper.published import published_for
from mlgcp.analysis.runs.forms import facts_of
from mlgcp.analysis.summaries.results import Group
from mlgcp.analysis.views.filters import on_chosen_instances
from mlgcp.analysis.views.selection import Selection, once_per_selection
from mlgcp.graphs import originals


class OptimumBesidePaper(NamedTuple):
    group: Group
    ours: float
    """The mean of the group's ten optima."""
    theirs: float
    """The paper's UB, which is the mean of its best cuts."""

    @property
    def agrees(self) -> bool:
        """The paper prints one decimal, which is exact for a mean of ten whole numbers."""
        return round(self.ours, 1) == self.theirs


@once_per_selection
def proved_optima(selection: Selection) -> pd.DataFrame:
    """Returns one proof for each original that has any, in the order of the groups. Its `objective` is the optimum.

    A custom method does not count, since its bounds are its own claims. Nor does a proof that a cut refutes.
    """
    runs = selection.filters.catalog.runs
    runs = runs[runs.family == originals.FAMILY]
    built_in = [method for method in runs.method.unique() if not facts_of(method).is_custom]
    is_cheapest = runs.objective == runs.groupby("instance").objective.transform("min")
    proofs = runs[(runs.status == "optimal") & runs.method.isin(built_in) & is_cheapest]
    return proofs.sort_values("place").drop_duplicates("instance")


def optima_beside_paper(selection: Selection) -> list[OptimumBesidePaper]:
    """Returns the paper's groups whose ten graphs are all proved. There are none unless the suite has originals."""
    if originals.FAMILY not in selection.filters.options["family"]:
        return []
    found = []
    proofs = on_chosen_instances(proved_optima(selection), selection.view)
    for key, optima in proofs.groupby(list(Group._fields)).objective:
        group = Group(*key)
        theirs = published_for(group)
        if theirs and len(optima) == originals.GROUP_SIZE:
            found.append(OptimumBesidePaper(group, optima.mean(), theirs["eac"]["ub"]))
    return found

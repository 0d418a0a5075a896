"""Says where one run's lower bound is above another run's cut."""

from mlgcp.analysis.views.contradictions import Contradiction, contradictions
from mlgcp.analysis.views.selection import Selection, once_per_selection
from mlgcp.text import counted


def contradiction_text(found: Contradiction) -> str:
    bound = found.highest_bound
    cut = found.cheapest_cut
    kind = "a checked cut" if cut.checked else "an unchecked cut"
    claim = f"{bound.method} on {bound.engine} claims a lower bound of {bound.lower_bound:g}"
    return _sentence(bound.name, f"{claim}, but {cut.method} on {cut.engine} found {kind} of {cut.objective:g}")


def _sentence(instance: str, claims: str) -> str:
    return f"Contradiction on {instance}: {claims}. One of the two is wrong."


@once_per_selection
def contradiction_texts(selection: Selection) -> dict[str, str]:
    """Returns a sentence for each contradiction in the database, whatever the filters, by its instance's hash."""
    catalog = selection.catalog
    texts = {found.instance: contradiction_text(found) for found in contradictions(catalog, selection.runs.index)}
    if catalog.disputed_elsewhere:
        disputed = catalog.runs[catalog.runs.instance.isin(catalog.disputed_elsewhere)]
        claims = "one run's lower bound is above another's cut, and not both are published"
        texts |= {run.instance: _sentence(run.name, claims) for run in disputed.itertuples()}
    return texts


@once_per_selection
def disputed_text(selection: Selection) -> str:
    """Returns one short sentence if any of the selection's own instances has a contradiction."""
    disputed = contradiction_texts(selection).keys() & selection.runs.instance.unique()
    if not disputed:
        return ""
    return f"On {counted(len(disputed), 'instance')}, one run's lower bound is above another's cut, so one is wrong."

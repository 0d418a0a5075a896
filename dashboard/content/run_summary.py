"""Who won where, in the few lines that end `mlgcp run`."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from mlgcp.analysis import rules
from mlgcp.analysis.catalog import Catalog
from mlgcp.analysis.forms import MODELS, is_tuned, model_of
from mlgcp.analysis.results import EngineResults
from mlgcp.analysis.selection import select
from mlgcp.analysis.view import View
from mlgcp.solvers.engines import NATIVE

_MOST_SIZES = 5
"""A suite with more sizes than this is summed up by family."""


def who_won_where(catalog: Catalog, suite: str, methods: Sequence[str], engines: Sequence[str]) -> list[str]:
    """Returns a few lines for each engine and form. Engines are never pooled, and neither are the two forms."""
    lines = []
    for engine in sorted(set(engines) - {NATIVE}) or [NATIVE]:
        for form, rivals in _rivals_by_form(methods).items():
            results = EngineResults(select(catalog, View(suite=suite, method=tuple(rivals), engine=(engine,))), engine)
            if places := _places(results):
                lines.append(f"Groups won{form}{results.where}:")
                lines += [f"  {place}" for place in places]
    return lines


def _rivals_by_form(methods: Sequence[str]) -> dict[str, list[str]]:
    """Returns the methods to compare, under the words that name their form."""
    tuned = [method for method in methods if is_tuned(method)]
    published = [method for method in methods if model_of(method) in MODELS and not is_tuned(method)]
    if len(tuned) < 2 or len(published) < 2:
        return {"": list(methods)}
    others = [method for method in methods if model_of(method) not in MODELS]
    return {" by the tuned forms": tuned + others, " by the published forms": published + others}


def _places(results: EngineResults) -> list[str]:
    contested = {group: contest for group, contest in results.groups.items() if len(contest.scores) > 1}
    by_family = len({group.vertices for group in contested}) > _MOST_SIZES
    places = defaultdict(list)
    for group in contested if by_family else sorted(contested, key=lambda group: group.vertices):
        places[group.family if by_family else f"n = {group.vertices}"].append(contested[group])
    return [f"{place}: {_tally(contests, results)}" for place, contests in places.items()]


def _tally(contests: list[rules.Contest], results: EngineResults) -> str:
    wins = Counter(contest.winner for contest in contests if contest.winner is not None)
    parts = [f"{results.title(series)} {count}" for series, count in wins.most_common()]
    if ties := sum(len(contest.leaders) > 1 for contest in contests):
        parts.append(f"tied {ties}")
    if unproved := sum(not contest.leaders for contest in contests):
        parts.append(f"nothing proved {unproved}")
    return ", ".join(parts)

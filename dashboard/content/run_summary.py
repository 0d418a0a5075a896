"""Who won where, in the few lines that end `mlgcp run`."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from mlgcp.analysis import rules
from mlgcp.analysis.catalog import Catalog
from mlgcp.analysis.forms import rivals_by_form
from mlgcp.analysis.results import EngineResults, engines_among
from mlgcp.analysis.selection import select
from mlgcp.analysis.view import View

_MOST_SIZES = 5
"""A suite with more sizes than this is summed up by family."""


def who_won_where(catalog: Catalog, suite: str, methods: Sequence[str], engines: Sequence[str]) -> list[str]:
    """Returns a few lines for each engine and form. Engines are never pooled, and neither are the two forms."""
    lines = []
    for engine in engines_among(engines):
        for form, rivals in rivals_by_form(methods).items():
            results = EngineResults(select(catalog, View(suite=suite, method=tuple(rivals), engine=(engine,))), engine)
            if places := _places(results):
                by_whom = f" by the {form} forms" if form else ""
                lines.append(f"Groups won{by_whom}{results.where}:")
                lines += [f"  {place}" for place in places]
    return lines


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

"""The first page: what the problem is, who wins, and where."""

from mlgcp.analysis.summaries.engines import between_engines, engine_dependence
from mlgcp.analysis.summaries.results import by_engine
from mlgcp.analysis.views.selection import Selection
from mlgcp.analysis.views.view import VERSIONS
from mlgcp.dashboard.content.blocks import Block, Changes, Links, Text, sentences
from mlgcp.dashboard.content.charts.registry import CHARTS
from mlgcp.dashboard.content.notes.caveats import optimal_warm_starts_note
from mlgcp.dashboard.content.notes.conditions import conditions
from mlgcp.dashboard.content.notes.verdicts import dependence_text, engine_verdict, verdict
from mlgcp.dashboard.content.tables.cards import method_cards
from mlgcp.dashboard.content.tables.standings import standings_table
from mlgcp.text import counted

PROBLEM = (
    "Each edge of a graph has a label, such as the duct that a cable lies in. The problem is to disconnect the graph "
    "by removing the fewest labels."
)


def overview(selection: Selection) -> list[Block]:
    engines = by_engine(selection)
    instances = selection.counted.instance.nunique()
    return [
        Text(PROBLEM),
        *verdict_blocks(selection),
        method_cards(engines),
        *map_blocks(selection),
        standings_table(engines),
        _further_pages(selection),
        Text(f"Based on {counted(instances, 'instance')}. {conditions(selection)}", "small"),
    ]


def verdict_blocks(selection: Selection) -> list[Block]:
    """Returns who wins, and below that what the times measure and whether the engine matters."""
    engines = by_engine(selection)
    of_engines = between_engines(selection)
    about_engines = ""
    if of_engines and _methods_met(selection):
        about_engines = engine_verdict(of_engines)
    elif of_engines:
        engines = [of_engines]
    elif len(engines) > 1:
        about_engines = dependence_text(engine_dependence(engines[0], engines[1]))
    blocks: list[Block] = [Text(verdict(engines), "lead")]
    if remarks := sentences(optimal_warm_starts_note(selection), about_engines):
        blocks.append(Text(remarks))
    return blocks


def map_blocks(selection: Selection) -> list[Block]:
    if _methods_met(selection) or between_engines(selection):
        return CHARTS["winners"].blocks(selection)
    return []


def _methods_met(selection: Selection) -> bool:
    return any(results.has_contest for results in by_engine(selection))


def _further_pages(selection: Selection) -> Links:
    links: dict[str, Changes] = {"Does the paper reproduce? →": {"page": "paper"}}
    if CHARTS["tuning"].needs.is_met(selection):
        links["Speed-up from tuning, by group →"] = {"page": "compare", "chart": "tuning"}
    if not selection.counted.is_exact.all():
        links["How good are the cuts? →"] = {"page": "compare", "chart": "quality"}
    if any(series.facts.is_custom for series in selection.series) and CHARTS[VERSIONS].needs.is_met(selection):
        links["Did the last edit help? →"] = {"page": "compare", "chart": VERSIONS, "x": None, "y": None}
    return Links(links)

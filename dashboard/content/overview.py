"""The first page: what the problem is, who wins, and where."""

from mlgcp.analysis.engines import engine_dependence
from mlgcp.analysis.results import by_engine
from mlgcp.analysis.selection import Selection
from mlgcp.dashboard.content.blocks import Block, Changes, Links, Text, sentences
from mlgcp.dashboard.content.cards import method_cards
from mlgcp.dashboard.content.charts import CHARTS
from mlgcp.dashboard.content.conditions import conditions
from mlgcp.dashboard.content.notices import proof_alone
from mlgcp.dashboard.content.standings import standings_table
from mlgcp.dashboard.content.verdicts import dependence_text, verdict
from mlgcp.graphs.errors import counted

PROBLEM = (
    "The edges of a graph carry labels, such as the duct that a cable lies in, and the problem is to remove the fewest "
    "labels that disconnect it."
)


def overview(selection: Selection) -> list[Block]:
    engines = by_engine(selection)
    instances = selection.finished.instance.nunique()
    return [
        Text(PROBLEM),
        *verdict_blocks(selection),
        method_cards(engines),
        *map_blocks(selection),
        standings_table(engines),
        _further_pages(selection),
        Text(f"Based on the {counted(instances, 'instance')} with a result. {conditions(selection)}", "small"),
    ]


def verdict_blocks(selection: Selection) -> list[Block]:
    """Returns who wins, and below that what the times measure and whether the engine matters."""
    engines = by_engine(selection)
    dependence = dependence_text(engine_dependence(engines[0], engines[1])) if len(engines) > 1 else ""
    blocks: list[Block] = [Text(verdict(engines), "lead")]
    if remarks := sentences(proof_alone(selection), dependence):
        blocks.append(Text(remarks))
    return blocks


def map_blocks(selection: Selection) -> list[Block]:
    if not any(results.has_contest for results in by_engine(selection)):
        return []
    return CHARTS["winners"].blocks(selection)


def _further_pages(selection: Selection) -> Links:
    links: dict[str, Changes] = {"Does the paper reproduce? →": {"page": "paper"}}
    if CHARTS["tuning"].needs.is_met(selection):
        links["What tuning gains in each group →"] = {"page": "compare", "chart": "tuning"}
    if not selection.finished.is_prover.all():
        links["How good are the cuts? →"] = {"page": "compare", "chart": "quality"}
    return Links(links)

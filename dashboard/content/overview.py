"""The first page: what the problem is, who wins, and where."""

from mlgcp.analysis.engines import engine_dependence
from mlgcp.analysis.results import EngineResults, by_engine
from mlgcp.analysis.selection import Selection
from mlgcp.dashboard.content.blocks import Block, Changes, Links, Text
from mlgcp.dashboard.content.cards import method_cards
from mlgcp.dashboard.content.charts import CHARTS
from mlgcp.dashboard.content.notices import basis
from mlgcp.dashboard.content.quality import quality_table
from mlgcp.dashboard.content.standings import standings_table
from mlgcp.dashboard.content.verdicts import dependence_text, engine_verdict, engines_verdict, most_groups_text

PROBLEM = (
    "The edges of a graph carry labels, such as the duct that a cable lies in, and the problem is to remove the fewest "
    "labels that disconnect it."
)


def overview(selection: Selection) -> list[Block]:
    engines = by_engine(selection)
    blocks: list[Block] = [Text(PROBLEM), *_verdict(engines), method_cards(engines)]
    blocks += CHARTS["winners"].blocks(selection)
    links: dict[str, Changes] = {"Does the paper reproduce? →": {"page": "paper"}}
    if CHARTS["tuning"].needs.is_met(selection):
        links["What tuning gains in each group →"] = {"page": "compare", "chart": "tuning"}
    blocks.append(Links(links))

    if not selection.finished.is_prover.all():
        blocks.append(quality_table(selection, selection.common_by_group))
    blocks += [standings_table(results) for results in engines]
    return [*blocks, basis(selection, selection.common_by_group, by_group=True)]


def _verdict(engines: list[EngineResults]) -> list[Block]:
    """Returns the one sentence on who wins. With two engines it is short, and each map has its engine's reasons."""
    sentence = engine_verdict(engines[0]) if len(engines) == 1 else engines_verdict(engines)
    blocks: list[Block] = [Text(f"{sentence} {most_groups_text(engines)}".strip(), "lead")]
    if len(engines) > 1:
        blocks.append(Text(dependence_text(engine_dependence(engines[0], engines[1]))))
    return blocks

"""The Paper page says whether the paper reproduces. It is given the runs of the published forms alone."""

from mlgcp.analysis.forms import PUBLISHED
from mlgcp.analysis.optima import proved_optima
from mlgcp.analysis.published import published_for
from mlgcp.analysis.reproduction import Reproduction, reproductions
from mlgcp.analysis.selection import Selection
from mlgcp.dashboard.content.blocks import Block, Command, Download, Text, listed, side_by_side
from mlgcp.dashboard.content.charts import CHARTS
from mlgcp.dashboard.content.commands import adding_commands, built_in_command
from mlgcp.dashboard.content.conclusions import conclusions_table, verdict_text
from mlgcp.dashboard.content.conditions import conditions
from mlgcp.dashboard.content.glossary import CITATION, PAPERS_SETTING
from mlgcp.graphs import originals
from mlgcp.graphs.density import density_name
from mlgcp.graphs.errors import counted, joined

_PUBLISHED_SUITE = "published"


def paper(selection: Selection) -> list[Block]:
    found = reproductions(selection)
    blocks: list[Block] = []
    if found:
        blocks.append(Text(verdict_text(found[0]), "lead"))
    blocks += [CITATION, *_what_is_missing(selection)]

    pictures = _chart("paper-gaps", selection) + _chart("paper-optima", selection)
    blocks += side_by_side(pictures)
    blocks += _chart("paper-winners", selection)
    if found:
        blocks.append(conclusions_table(found[0]))
        blocks += [_other_engine(other) for other in found[1:]]
        blocks.append(_basis(found[0]))
    return blocks + _optima_download(selection)


def _chart(key: str, selection: Selection) -> list[Block]:
    entry = CHARTS[key]
    return entry.blocks(selection) if entry.needs.is_met(selection) else []


def _other_engine(reproduction: Reproduction) -> Text:
    text = verdict_text(reproduction)
    if reproduction.results.all_runs.needs_licence.any():
        text += " The free CPLEX refuses the larger models."
    engine = reproduction.results.engine
    return Text(text, action=(f"Show {engine.upper()} alone", {"engine": (engine,)}))


def _basis(reproduction: Reproduction) -> Text:
    runs = reproduction.runs
    is_original = (runs.family == originals.FAMILY).all()
    graphs = "of the paper's own graphs" if is_original else "graphs generated to the paper's recipe, not on its own"
    return Text(
        f"Judged on {runs.unit.nunique():,} {graphs}. {conditions(reproduction.results.selection)} "
        f"{PAPERS_SETTING} Its times cannot be compared with these.",
        "small",
        ("What else differs", {"page": "methods"}),
    )


def _what_is_missing(selection: Selection) -> list[Block]:
    """Returns why the page cannot judge all three models, if it cannot, and the command that would let it."""
    ran = {model for reproduction in reproductions(selection) for model in reproduction.series}
    missing = [method for model, method in PUBLISHED.items() if model not in ran]
    if not missing:
        return []
    catalog = selection.catalog
    suite = selection.view.suite
    text = (
        "The paper is judged by its own forms alone, on its groups of graphs with 50, 100 and 200 vertices. "
        f"The selected runs have none of {joined(missing)} there."
    )
    is_elsewhere = suite != _PUBLISHED_SUITE and len(selection.filters.catalog.held(_PUBLISHED_SUITE)) > 0
    action = (f"Open the suite {_PUBLISHED_SUITE}", {"suite": _PUBLISHED_SUITE}) if is_elsewhere else None
    commands = _commands_for_own_suite(selection, missing)
    if not commands:
        why = "This runs the published forms on the paper's graphs. Without --instances, it says where to get them:"
        commands = [built_in_command(catalog, _PUBLISHED_SUITE, why)]
    return [Text(text, "info", action), *commands]


def _commands_for_own_suite(selection: Selection, missing: list[str]) -> list[Command]:
    """Returns the commands that add the methods to the suite, if that would give them runs in the paper's groups."""
    suite = selection.view.suite
    if suite is None:
        return []
    runs = selection.catalog.runs_of(suite)
    has_papers_groups = any(published_for(row) for row in runs.drop_duplicates("group").itertuples())
    # A suite that has a method already limits it to other graphs, or the filters hide it.
    has_one_already = (runs.method.isin(missing) & (runs.origin == "local")).any()
    if has_one_already or not has_papers_groups:
        return []
    return adding_commands(selection.catalog, suite, missing)


def _optima_download(selection: Selection) -> list[Block]:
    optima = proved_optima(selection)
    if optima.empty:
        return []
    rows = []
    for run in optima.itertuples():
        rows.append([run.name, run.vertices, run.labels, density_name(run.density), run.objective, run.instance])
    table = listed("Proved optima", ["instance", "vertices", "labels", "density", "optimum", "hash"], rows)
    about = (
        f"The stored runs prove the optima of {counted(len(rows), 'graph')} of Cerulli, Fink, Gentili and Voß (2005), "
        f"with up to {optima.vertices.max():,} vertices. To cite them, name those authors for the graphs, and mlgcp "
        "for the optima."
    )
    return [Text(table.title, "heading"), Text(about), Download("Download the optima as CSV", "optima.csv", table)]

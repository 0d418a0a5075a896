"""The Paper page says whether the paper reproduces, from the runs of the published forms alone."""

from mlgcp.analysis.paper.future_work import EAC_FORMS
from mlgcp.analysis.paper.optima import proved_optima
from mlgcp.analysis.paper.published import published_for
from mlgcp.analysis.paper.reproduction import Reproduction, reproductions
from mlgcp.analysis.runs.forms import PUBLISHED
from mlgcp.analysis.views.selection import Selection
from mlgcp.dashboard.content.blocks import Block, Changes, Command, Download, Text, listed, sentences, side_by_side
from mlgcp.dashboard.content.charts import future_work
from mlgcp.dashboard.content.charts.registry import CHARTS
from mlgcp.dashboard.content.glossary import CITATION, PAPERS_SETTING
from mlgcp.dashboard.content.notes.commands import adding_commands, built_in_command
from mlgcp.dashboard.content.notes.conditions import conditions
from mlgcp.dashboard.content.paper.conclusions import conclusions_table, verdict_text, winners_text
from mlgcp.dashboard.content.paper.evidence import licence_text
from mlgcp.dashboard.content.paper.paper_groups import groups_table
from mlgcp.graphs import originals
from mlgcp.graphs.density import density_name
from mlgcp.text import counted, joined

_PUBLISHED_SUITE = "published"
_PAPER_SUITE = "paper"


def paper(selection: Selection) -> list[Block]:
    found = reproductions(selection)
    blocks: list[Block] = []
    if found:
        blocks.append(Text(sentences(verdict_text(found[0]), winners_text(found[0])), "lead"))
    blocks += [CITATION, *_what_is_missing(selection)]
    if found:
        blocks += [conclusions_table(found[0]), _basis(found[0])]
        blocks += [_other_engine(other) for other in found[1:]]

    pictures = _chart("paper-gaps", selection) + _chart("paper-optima", selection)
    blocks += side_by_side(pictures)
    blocks += _chart("paper-winners", selection)
    if found and found[0].groups:
        blocks.append(groups_table(found[0]))
    blocks += _optima_download(selection)
    if found:
        blocks += _future_work(selection)
    return blocks


def _chart(key: str, selection: Selection) -> list[Block]:
    entry = CHARTS[key]
    return entry.blocks(selection) if entry.needs.is_met(selection) else []


def _other_engine(reproduction: Reproduction) -> Text:
    text = sentences(verdict_text(reproduction), licence_text(reproduction))
    engine = reproduction.results.engine
    return Text(text, action=(f"Show {engine.upper()} alone", {"engine": (engine,)}))


def _basis(reproduction: Reproduction) -> Text:
    """Returns which runs the verdicts rest on."""
    runs = reproduction.runs
    is_original = (runs.family == originals.FAMILY).all()
    graphs = "the paper's instances" if is_original else "graphs generated like the paper's, not its actual instances"
    ran = {model: series for model, series in reproduction.series.items() if (runs.series == series).any()}
    counts = [f"{model.upper()} ran on {len(reproduction.runs_of(model)):,}" for model in ran]
    return Text(
        f"These verdicts use {graphs}: {joined(counts)}. "
        f"{conditions(reproduction.results.selection, ran.values())} "
        f"{PAPERS_SETTING} Its times are not comparable with ours.",
        "small",
        ("What else differs", {"page": "methods"}),
    )


def _future_work(selection: Selection) -> list[Block]:
    blocks: list[Block] = [Text("The paper's future work", "heading"), Text(future_work.INTRODUCTION)]
    if chart := _chart("paper-future", selection):
        blocks += [*chart, future_work.eac_forms_basis(selection)]
    else:
        text = (
            f"This chart needs runs of {joined(list(EAC_FORMS))} on the same instances. The suite paper includes them."
        )
        blocks.append(Text(text, "small", _opening(_PAPER_SUITE, selection)))
    if text := future_work.part2t_text(selection):
        blocks.append(Text(text))
    return blocks


def _opening(suite: str, selection: Selection) -> tuple[str, Changes] | None:
    """Returns the link to another suite, if that has runs."""
    is_elsewhere = selection.view.suite != suite and len(selection.filters.catalog.held(suite)) > 0
    return (f"Open the suite {suite}", {"suite": suite}) if is_elsewhere else None


def _what_is_missing(selection: Selection) -> list[Block]:
    """Returns why the page cannot judge all three models, if it cannot, and the command that would let it."""
    ran = {model for reproduction in reproductions(selection) for model in reproduction.series}
    missing = [method for model, method in PUBLISHED.items() if model not in ran]
    if not missing:
        return []
    catalog = selection.catalog
    text = (
        "This page uses only the published forms, on the paper's groups with 50, 100 and 200 vertices. In those "
        f"groups, the selection has no runs of {joined(missing)}."
    )
    commands = _commands_for_own_suite(selection, missing)
    if not commands:
        why = (
            "This runs the published forms on the paper's instances. Leave out --instances to learn where to get them:"
        )
        commands = [built_in_command(catalog, _PUBLISHED_SUITE, why)]
    return [Text(text, "info", _opening(_PUBLISHED_SUITE, selection)), *commands]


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
    table = listed("Optimal values", ["instance", "vertices", "labels", "density", "optimum", "hash"], rows)
    about = (
        f"The stored runs solve {counted(len(rows), 'instance')} of Cerulli, Fink, Gentili and Voß (2005) to "
        f"optimality, with up to {optima.vertices.max():,} vertices. To cite them, name those authors for the graphs, "
        "and mlgcp for the optima."
    )
    return [Text(table.title, "heading"), Text(about), Download("Download the optima as CSV", "optima.csv", table)]

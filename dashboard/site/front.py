"""A site's front page: the problem, the main suite's result, and what else there is."""

from functools import partial

from mlgcp.analysis.runs.catalog import TIMEOUT, Catalog
from mlgcp.analysis.summaries.extent import unfinished_suites
from mlgcp.dashboard.content.blocks import (
    Block,
    Changes,
    Column,
    Links,
    Table,
    TableRow,
    Text,
    has_chart,
    plain_number,
    sentences,
)
from mlgcp.dashboard.content.glossary import CITATION
from mlgcp.dashboard.content.notes.conditions import export_conditions, unfinished_text
from mlgcp.dashboard.content.notes.notices import warnings
from mlgcp.dashboard.content.pages.overview import PROBLEM, map_blocks, verdict_blocks
from mlgcp.dashboard.output.document import blocks_html
from mlgcp.dashboard.output.markup import asset
from mlgcp.dashboard.site.addresses import view_file
from mlgcp.dashboard.site.layout import Page
from mlgcp.dashboard.site.suite import SuiteSite
from mlgcp.db.suites import last_described
from mlgcp.experiments.suite import built_in_suites, load_suite

_TITLE = "Results on the minimum labeling global cut problem"
_MODELS = Text(
    "PART2, P3E and EAC are the paper's three integer programs. A tuned form adds our own branching and separation.",
    action=("The methods", {"page": "methods"}),
)


def front_page(catalog: Catalog, sites: list[SuiteSite], views: dict[str, str], owner: str, written: Text) -> Page:
    """Returns the page. The first suite is the main one, and `views` has the note of each saved view."""
    descriptions = _descriptions(catalog)
    main = sites[0]
    result = _main_result(main, descriptions[main.suite])
    lists: list[Block] = [_suites_table(sites, descriptions)]
    if views:
        rows = [TableRow([name, note], {"url": view_file(name)}) for name, note in views.items()]
        lists.append(Table("Saved views", [Column("View"), Column("Note")], rows))

    body = blocks_html([Text(f"By {owner}", "lead")] if owner else [])
    body += (
        blocks_html([Text(PROBLEM)]) + asset("towns.svg") + blocks_html([CITATION, _MODELS], lambda _: "methods.html")
    )
    body += blocks_html(result, partial(_url, main))
    body += blocks_html([*lists, written], lambda changes: changes["url"])
    return Page("index.html", _TITLE, body, has_chart=has_chart(result))


def _main_result(site: SuiteSite, description: str) -> list[Block]:
    selection = site.selections[site.opening]
    heading = f"Suite {site.suite}: {description}" if description else f"Suite {site.suite}"
    return [
        Text(heading, "heading"),
        *(notice for notice in warnings(selection) if notice.style != "info"),
        *verdict_blocks(selection),
        *map_blocks(selection),
        Text(export_conditions(selection), "small"),
        Links({"All results of this suite →": {"page": "overview"}, "Does the paper reproduce? →": {"page": "paper"}}),
    ]


def _url(site: SuiteSite, changes: Changes) -> str | None:
    file = "index.html" if changes.get("page") == "overview" else site.url(site.opening, changes)
    return file and f"{site.folder}/{file}"


def _suites_table(sites: list[SuiteSite], descriptions: dict[str, str]) -> Table:
    rows = []
    for site in sites:
        runs = site.runs
        description = descriptions[site.suite]
        if unfinished := unfinished_suites(site.default):
            description = sentences(unfinished_text(unfinished[0]), description)
        cells = [site.suite, description or None, runs.instance.nunique(), len(runs)]
        rows.append(TableRow(cells, link={"url": f"{site.folder}/index.html"}))
    columns = [
        Column("Suite"),
        Column("Description", key="What it is"),
        Column("Instances", plain_number),
        Column("Runs", plain_number),
    ]
    return Table("All suites", columns, rows)


def _descriptions(catalog: Catalog) -> dict[str, str]:
    """Returns each suite's description. A built-in suite has today's, whichever was stored with its runs."""
    descriptions = {}
    for suite, stored in last_described(catalog.path, TIMEOUT).items():
        was_run_by_name = stored.origin == "recorded" or stored.file.split()[:1] == [suite]
        if was_run_by_name and suite in built_in_suites():
            built_in, _ = load_suite(suite)
            descriptions[suite] = built_in.description
        else:
            descriptions[suite] = stored.description or ""
    return descriptions

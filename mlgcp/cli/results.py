"""The commands that show results: `dashboard`, `table` and `report`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from mlgcp.cli.common import Database, Vertices, at_home, integers, say, words, writing_to
from mlgcp.db.location import DEFAULT_DATABASE, existing_database
from mlgcp.graphs.errors import InputError, unknown


def dashboard(
    database: Database = DEFAULT_DATABASE,
    port: Annotated[int, typer.Option(min=1, max=65535, metavar="P", help="The port to listen on.")] = 8501,
    host: Annotated[
        str, typer.Option(metavar="H", help="The address to listen on. Any but a loopback address implies --read-only.")
    ] = "127.0.0.1",
    read_only: Annotated[
        bool, typer.Option("--read-only", help="Disable solving, importing, saving and deleting.")
    ] = False,
    owner: Annotated[
        str, typer.Option(metavar="NAME", help="Your name, which visitors see as the owner of the results.")
    ] = "",
) -> None:
    """Start the dashboard. An empty database is first filled with the recorded results."""
    from mlgcp.dashboard.ui.server import serve

    serve(database, host, port, read_only, owner)


def table(
    form: Annotated[
        Literal["text", "csv", "latex", "markdown"], typer.Option("--format", help="The output format.")
    ] = "text",
    by: Annotated[
        Literal["group", "method"], typer.Option(help="One row per group of instances, or per method.")
    ] = "group",
    metrics: Annotated[
        str | None, typer.Option(metavar="A,B", help="The columns, such as nodes,cuts.trees. Default: the paper's.")
    ] = None,
    suite: Annotated[str | None, typer.Option(metavar="NAME", help="The suite to show. Default: all.")] = None,
    methods: Annotated[str | None, typer.Option(metavar="A,B", help="The methods to show. Default: all.")] = None,
    engine: Annotated[
        str | None, typer.Option(metavar="E", help="The engine to show. Default: all, side by side.")
    ] = None,
    vertices: Vertices = None,
    time_limit: Annotated[
        float | None, typer.Option(min=0, metavar="S", help="Count runs that took longer than this as timeouts.")
    ] = None,
    machine: Annotated[
        str | None, typer.Option(metavar="ID", help="The machines to show. Default: those that made your own runs.")
    ] = None,
    published: Annotated[bool, typer.Option("--published", help="Add the paper's results under ours.")] = False,
    link: Annotated[
        str | None, typer.Option(metavar="URL", help="Take any further filters from this dashboard link.")
    ] = None,
    database: Database = DEFAULT_DATABASE,
) -> None:
    """Print the paper's tables from the stored runs. The Tables page shows the command for each view."""
    from mlgcp.analysis.views.user_input import current_catalog, on_top_of_link, typed_view
    from mlgcp.dashboard.output.printing import Layout, formatted, table_selections

    catalog = current_catalog(existing_database(database))
    sizes = integers(vertices, "--vertices")
    view = typed_view(catalog, suite, words(methods), words(engine), sizes, time_limit, words(machine))
    if link:
        view = on_top_of_link(view, link)
    chosen = table_selections(catalog, view, published)
    print(formatted(chosen, Layout.typed(by, metrics, chosen, published), form), end="")


def report(
    target: Annotated[Path, typer.Argument(callback=at_home, metavar="OUT.html")],
    link: Annotated[str | None, typer.Option(metavar="URL", help="A link copied from the dashboard.")] = None,
    saved: Annotated[str | None, typer.Option("--view", metavar="NAME", help="A view saved in the dashboard.")] = None,
    all_pages: Annotated[bool, typer.Option("--all-pages", help="Include every page, with the same filters.")] = False,
    database: Database = DEFAULT_DATABASE,
) -> None:
    """Write dashboard pages as one HTML file. By default it has Overview, Paper, Tables and Compare."""
    from mlgcp.analysis.views.selection import select
    from mlgcp.analysis.views.user_input import current_catalog
    from mlgcp.analysis.views.view import from_link
    from mlgcp.dashboard.content.pages.registry import CONTENT
    from mlgcp.dashboard.output.report import ALL_PAGES, report_html
    from mlgcp.db.views import saved_views

    if link and saved:
        raise InputError("give either --link or --view")
    catalog = current_catalog(existing_database(database))
    note = ""
    if saved:
        views = saved_views(database)
        if saved not in views:
            raise unknown("saved view", saved, views)
        link = views[saved]["link"]
        note = views[saved]["note"]
    selection = select(catalog, from_link(link or ""))
    if selection.view.page not in CONTENT:
        raise InputError("the Solve page shows no stored results, so it has no report")
    for text in selection.filters.lacking:
        say(text)
    pages = None if link else ["overview", "paper", "tables", "compare"]
    if all_pages:
        pages = ALL_PAGES
    title = saved or ""
    html = report_html(selection, pages, title, note)
    with writing_to(target, database) as draft:
        draft.write_text(html, "utf-8")
    say(f"Wrote {target}.")

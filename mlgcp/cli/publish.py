"""`mlgcp publish`."""

from pathlib import Path
from typing import Annotated

import typer

from mlgcp.cli.common import Database, at_home, notes, say
from mlgcp.cli.store import Graphs
from mlgcp.db.location import DEFAULT_DATABASE, existing_database
from mlgcp.graphs.errors import one_of


def publish(
    folder: Annotated[
        Path, typer.Argument(callback=at_home, metavar="DIR", help="A new folder, or an earlier site to replace.")
    ],
    suites: Annotated[
        list[str] | None,
        typer.Option(
            "--suite",
            metavar="NAME",
            help="A suite to publish. Can be repeated, and the first gets the front page. Default: all.",
        ),
    ] = None,
    graphs: Annotated[
        Graphs,
        typer.Option(help="Which graphs to include. `ours` leaves out the benchmark instances of Cerulli et al."),
    ] = "none",
    owner: Annotated[str, typer.Option(metavar="NAME", help="The author's name for the front page.")] = "",
    include: Annotated[
        list[str] | None,
        typer.Option(metavar="WHOSE", help="Also show the `recorded` or the `imported` runs. Can be repeated."),
    ] = None,
    database: Database = DEFAULT_DATABASE,
) -> None:
    """Write the results as a static website."""
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

    from mlgcp.analysis.views.user_input import current_catalog
    from mlgcp.dashboard.site.contents import Site
    from mlgcp.dashboard.site.folder import listed_files, write_folder
    from mlgcp.dashboard.site.lost_pages import lost_pages_text

    included = [one_of("origin", word, ["imported", "recorded"]) for word in include or ()]
    site = Site.of(current_catalog(existing_database(database)), suites or (), graphs, owner, included)
    earlier_files = listed_files(folder)
    with Progress("Publishing", BarColumn(), TaskProgressColumn(), TimeElapsedColumn(), console=notes) as bar:
        task = bar.add_task("", total=None)
        size = write_folder(folder, site.files(lambda done, total: bar.update(task, completed=done, total=total)))
    say(f"Wrote {size / 1e6:.1f} MB to {folder}. Open {folder / 'index.html'}, or upload the folder to any web server.")
    say(site.contents_text)
    if warning := lost_pages_text(site, earlier_files, listed_files(folder)):
        say(warning, "red")

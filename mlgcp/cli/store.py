"""The commands that move or remove stored runs: `export`, `import` and `delete`."""

from dataclasses import astuple, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from mlgcp.cli.common import Database, Vertices, at_home, command_text, integers, say, words, writing_to
from mlgcp.db.location import DEFAULT_DATABASE, existing_database
from mlgcp.graphs.errors import InputError

if TYPE_CHECKING:
    from mlgcp.db.run_filter import RunFilter


@dataclass(frozen=True)
class FilterOptions:
    """The options that choose stored runs."""

    suite: Annotated[str | None, typer.Option(metavar="A,B", help="Only the runs of these suites.")] = None
    family: Annotated[
        str | None, typer.Option(metavar="A,B", help="Only these families, such as cerulli or random.")
    ] = None
    vertices: Vertices = None
    methods: Annotated[str | None, typer.Option(metavar="A,B", help="Only these methods.")] = None
    engine: Annotated[str | None, typer.Option(metavar="A,B", help="Only these engines.")] = None
    status: Annotated[
        str | None,
        typer.Option(metavar="A,B", help="Only these statuses: optimal, feasible, time_limit, too_large or error."),
    ] = None
    origin: Annotated[
        str | None, typer.Option(metavar="A,B", help="Only these origins: local, imported or recorded.")
    ] = None

    def run_filter(self, run_id: str | None = None) -> "RunFilter":
        """Returns the filter that the options describe. An empty option is refused, since it would match every run."""
        from mlgcp.db.run_filter import RunFilter

        if "" in (*astuple(self), run_id):
            raise InputError("a filter is empty; leave it out to match every run")
        return RunFilter(
            suite=words(self.suite),
            family=words(self.family),
            vertices=integers(self.vertices, "--vertices"),
            method=words(self.methods),
            engine=words(self.engine),
            status=words(self.status),
            origin=words(self.origin),
            id=words(run_id),
        )


Graphs = Literal["all", "none", "ours"]

_MOST_ARRIVALS = 3


def export(
    target: Annotated[Path, typer.Argument(callback=at_home, metavar="OUT.zip")],
    *,
    graphs: Annotated[
        Graphs,
        typer.Option(help="Which graphs to include. `ours` leaves out the benchmark instances of Cerulli et al."),
    ] = "all",
    filters: FilterOptions,
    database: Database = DEFAULT_DATABASE,
) -> None:
    """Write stored runs to a zip file for `mlgcp import`."""
    from mlgcp.db.bundle import export_bundle

    which = filters.run_filter()
    with writing_to(target, existing_database(database)) as draft:
        count = export_bundle(database, draft, which, graphs)
    say(f"Exported {count:,} runs to {target}.")


def import_(
    source: Annotated[Path, typer.Argument(callback=at_home, metavar="IN.zip")], database: Database = DEFAULT_DATABASE
) -> None:
    """Add the runs from a colleague's `mlgcp export`. It adds all or none, and exits with 1 if results conflict."""
    from mlgcp.dashboard.output.contradictions import report_contradictions
    from mlgcp.db.merge import import_bundle
    from mlgcp.experiments.provenance import machine

    merged = import_bundle(database, source, machine=machine()["machine"])
    say(str(merged))
    if merged.new_runs:
        _say_arrivals(database, merged.new_runs)
    if report_contradictions(database):
        raise typer.Exit(1)


def _say_arrivals(database: Path, run_ids: list[str]) -> None:
    from mlgcp.analysis.views.user_input import current_catalog
    from mlgcp.analysis.views.view import USUAL_ADDRESS
    from mlgcp.dashboard.content.notes.arrivals import arrivals

    found = arrivals(current_catalog(database), run_ids)
    for arrival in found[:_MOST_ARRIVALS]:
        say(f"{arrival.text}\n  {USUAL_ADDRESS}{arrival.view.link}")
    if len(found) > _MOST_ARRIVALS:
        say("The Experiments page lists the other suites.")
    say(f"The links open once `{command_text(['dashboard'], database)}` runs.")


def delete(
    filters: FilterOptions,
    run_id: Annotated[
        str | None, typer.Option("--id", metavar="A,B", help="Only these runs, by their ids from the Instance page.")
    ] = None,
    yes: Annotated[bool, typer.Option("--yes", help="Delete the runs. Without this, they are only counted.")] = False,
    database: Database = DEFAULT_DATABASE,
) -> None:
    """Delete stored runs. With --suite, runs that another suite also uses are kept."""
    from mlgcp.db import waiting_runs
    from mlgcp.db.connection import verify, writing
    from mlgcp.db.run_filter import delete_runs, plan_deletion

    which = filters.run_filter(run_id)
    verify(existing_database(database))
    if yes:
        waiting_runs.take_in(database)
        with writing(database) as connection:
            deleted, spared = delete_runs(connection, which)
        sparing = f" Kept {spared:,} that another suite uses." if which.suite else ""
        say(f"Deleted {deleted:,} runs.{sparing}")
    else:
        with waiting_runs.reading_all(database) as connection:
            deleted, spared = plan_deletion(connection, which)
        sparing = f" It would keep {spared:,} that another suite uses." if which.suite else ""
        say(f"{deleted:,} runs match.{sparing} Nothing was deleted: add --yes.")

"""The commands that move or remove stored runs: `export`, `import` and `delete`."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mlgcp.cli.common import (
    DEFAULT_DATABASE,
    Database,
    Vertices,
    at_home,
    existing,
    integers,
    say,
    shout,
    words,
    writing_to,
)
from mlgcp.graphs.errors import InputError

if TYPE_CHECKING:
    from mlgcp.db.run_filter import RunFilter

Suites = Annotated[str | None, typer.Option("--suite", metavar="A,B", help="Only runs that these suites asked for.")]
Families = Annotated[str | None, typer.Option("--family", metavar="A,B", help="Such as cerulli, random or planted.")]
Methods = Annotated[str | None, typer.Option("--methods", metavar="A,B")]
Engines = Annotated[str | None, typer.Option("--engine", metavar="A,B")]
Statuses = Annotated[
    str | None, typer.Option("--status", metavar="A,B", help="optimal, feasible, time_limit, too_large, error.")
]
Origins = Annotated[str | None, typer.Option("--origin", metavar="A,B", help="local, imported, recorded.")]


class Graphs(StrEnum):
    ALL = "all"
    NONE = "none"
    OURS = "ours"


def export(
    target: Annotated[Path, typer.Argument(callback=at_home, metavar="OUT.zip")],
    graphs: Annotated[Graphs, typer.Option(help="`ours` leaves out the original benchmark's.")] = Graphs.ALL,
    suite: Suites = None,
    family: Families = None,
    vertices: Vertices = None,
    methods: Methods = None,
    engine: Engines = None,
    status: Statuses = None,
    origin: Origins = None,
    database: Database = DEFAULT_DATABASE,
) -> None:
    """Write all runs, or those that match, as a bundle for `mlgcp import`."""
    from mlgcp.db.bundle import export_bundle

    which = _filter(
        suite=suite, family=family, vertices=vertices, methods=methods, engine=engine, status=status, origin=origin
    )
    with writing_to(target, existing(database)) as draft:
        count = export_bundle(database, draft, which, graphs.value)
    say(f"Exported {count:,} runs to {target}.")


def import_(
    source: Annotated[Path, typer.Argument(callback=at_home, metavar="IN.zip")], database: Database = DEFAULT_DATABASE
) -> None:
    """Merge a bundle: all of it or nothing. Exits 1 if results then contradict each other."""
    from mlgcp.db.merge import import_bundle
    from mlgcp.db.queries import contradictions
    from mlgcp.experiments.provenance import machine

    merged = import_bundle(database, source, machine=machine()["machine"])
    say(str(merged))
    if clashes := contradictions(database):
        shout(clashes.values())
        raise typer.Exit(1)


def delete(
    suite: Suites = None,
    family: Families = None,
    vertices: Vertices = None,
    methods: Methods = None,
    engine: Engines = None,
    status: Statuses = None,
    origin: Origins = None,
    run_id: Annotated[str | None, typer.Option("--id", metavar="A,B", help="As on the Instance page.")] = None,
    yes: Annotated[bool, typer.Option("--yes", help="Really delete; otherwise only count.")] = False,
    database: Database = DEFAULT_DATABASE,
) -> None:
    """Delete the runs that match; with --suite, those that no other suite holds. Without --yes it only counts."""
    from mlgcp.db.connection import verify

    which = _filter(
        suite=suite,
        family=family,
        vertices=vertices,
        methods=methods,
        engine=engine,
        status=status,
        origin=origin,
        run_id=run_id,
    )
    verify(existing(database))
    if yes:
        _delete_matching(database, which)
    else:
        _count_matching(database, which)


def _delete_matching(database: Path, which: "RunFilter") -> None:
    from mlgcp.db import waiting_runs
    from mlgcp.db.connection import writing
    from mlgcp.db.run_filter import delete_runs

    waiting_runs.take_in(database)
    with writing(database) as connection:
        deletion = delete_runs(connection, which)
    text = f"Deleted {deletion.deleted:,} runs."
    if which.suite:
        text += f" Spared {deletion.spared:,} that another suite holds."
    say(text)


def _count_matching(database: Path, which: "RunFilter") -> None:
    """Says what `--yes` would delete."""
    from mlgcp.db import waiting_runs
    from mlgcp.db.run_filter import plan_deletion

    with waiting_runs.reading_all(database) as connection:
        deletion = plan_deletion(connection, which)
    text = f"{deletion.deleted:,} runs match."
    if which.suite:
        text += f" It would spare {deletion.spared:,} that another suite holds."
    say(f"{text} Nothing was deleted: add --yes.")


def _filter(
    *,
    suite: str | None,
    family: str | None,
    vertices: str | None,
    methods: str | None,
    engine: str | None,
    status: str | None,
    origin: str | None,
    run_id: str | None = None,
) -> "RunFilter":
    """Returns the filter that the options describe. An empty option is refused, because it would match every run."""
    from mlgcp.db.run_filter import RunFilter

    if "" in (suite, family, vertices, methods, engine, status, origin, run_id):
        raise InputError("a filter is empty; leave it out to match every run")
    return RunFilter(
        suite=words(suite),
        family=words(family),
        vertices=integers(vertices, "--vertices"),
        method=words(methods),
        engine=words(engine),
        status=words(status),
        origin=words(origin),
        id=words(run_id),
    )

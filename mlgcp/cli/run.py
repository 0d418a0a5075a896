"""`mlgcp run` and `mlgcp attach`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mlgcp.cli.common import Database, Vertices, at_home, command_text, integers, notes, say, words
from mlgcp.db.location import DEFAULT_DATABASE

if TYPE_CHECKING:
    from mlgcp.db.schema import DbRow
    from mlgcp.experiments.launch import Launch
    from mlgcp.experiments.plan import Plan


def run(
    suite: Annotated[
        str,
        typer.Argument(help="A TOML file, or one of default, small, quick, paper, published, large, planted and hard."),
    ],
    instances: Annotated[
        Path | None, typer.Option(callback=at_home, metavar="DIR", help="The folder with the instance files.")
    ] = None,
    methods: Annotated[
        str | None, typer.Option(metavar="A,B", help="Run these methods instead of the suite's, or `all`.")
    ] = None,
    engine: Annotated[str | None, typer.Option(metavar="E", help="The MIP solver: auto, all, cplex or scip.")] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="The time limit for each solve, in seconds; inf for none.")
    ] = None,
    vertices: Vertices = None,
    workers: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="The number of parallel solves. Default: one per core.")
    ] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only show what is cached and what would run.")] = False,
    force: Annotated[bool, typer.Option("--force", help="Repeat the cached runs too, and replace them.")] = False,
    resume: Annotated[bool, typer.Option("--resume", help="Finish an interrupted --force.")] = False,
    any_machine: Annotated[bool, typer.Option("--any-machine", help="Also reuse runs from other machines.")] = False,
    database: Database = DEFAULT_DATABASE,
) -> None:
    """Run a suite of experiments, reusing cached runs. Exits with 1 if a run fails or two results conflict."""
    from mlgcp.cli import run_output
    from mlgcp.experiments.launch import prepare
    from mlgcp.experiments.plan import Choices
    from mlgcp.experiments.provenance import usable_cores
    from mlgcp.experiments.sources import Scope
    from mlgcp.experiments.suite import load_suite

    loaded, folder = load_suite(suite)
    scope = Scope(suite_folder=folder, instances=instances, vertices=integers(vertices, "--vertices"))
    choices = Choices(methods=words(methods), engine=None if engine is None else engine.lower(), time_limit=time_limit)
    launch = prepare(
        loaded,
        scope,
        choices,
        database,
        force=force,
        resume=resume,
        any_machine=any_machine,
        scheduler=scheduler,
        dry_run=dry_run,
    )
    plan = launch.plan
    missing = launch.missing
    known_workers = None if scheduler else workers or usable_cores()
    if dry_run:
        run_output.print_dry_run(plan, missing, known_workers)
        return

    say(f"Suite {plan.suite}: {len(plan.tasks):,} runs, {len(launch.cached):,} cached, {len(missing):,} to run.")
    if missing:
        say(run_output.forecast(plan, missing, known_workers))
    new_rows = _run_missing(launch, workers)
    run_output.print_summary(plan.suite, list(launch.cached.values()), new_rows)
    run_output.print_standings(plan, database)
    run_output.print_edits(launch)
    _report_faults(plan, database, new_rows)


def _run_missing(launch: "Launch", workers: int | None) -> list["DbRow"]:
    """Makes the missing runs, shows their progress and their errors, and returns their rows."""
    from mlgcp.experiments.progress import progress_bar

    names = {task.key: task.graph.name for task in launch.missing}
    new_rows: list[DbRow] = []

    def on_stored(rows: list["DbRow"]) -> None:
        new_rows.extend(rows)
        for row in rows:
            if row["status"] == "error":
                say(f"error in {row['method']} on {names[row['key']]}: {row['message']}", "red")
        advance(len(rows))

    try:
        with progress_bar(launch, notes) as advance:
            launch.run(on_stored, workers)
    except KeyboardInterrupt:
        again = "With --resume, the same command" if launch.replaces_runs else "The same command"
        say(f"Interrupted: {len(new_rows)}/{len(names)} runs finished. {again} runs the rest.")
        raise
    return new_rows


def _report_faults(plan: "Plan", database: Path, new_rows: list["DbRow"]) -> None:
    """Reports contradictions and failed runs. Exits with 1 if a run failed or a contradiction concerns this plan."""
    from mlgcp.dashboard.output.contradictions import report_contradictions

    clashes = report_contradictions(database, plan.suite)
    failed = sum(row["status"] == "error" for row in new_rows)
    if failed:
        say(f"{failed} of the runs failed; the same command tries them again.", "red")
    with_logs = [row["id"] for row in new_rows if row["status"] == "error" and "log" in row]
    if with_logs:
        say(f"For the log of the first, run `{command_text(['log', with_logs[0]], database)}`.", "red")
    plan_has_clash = any(instance.graph.digest in clashes for instance in plan.instances)
    if failed or plan_has_clash:
        raise typer.Exit(1)


def attach(
    paths: Annotated[
        list[Path],
        typer.Argument(callback=at_home, metavar="PATH...", help="Graph files, or folders with the paper's instances."),
    ],
    database: Database = DEFAULT_DATABASE,
) -> None:
    """Add missing graphs to the database, and check their cuts. Graphs are matched by content."""
    from mlgcp.experiments.attach import attach_graphs

    say(f"Attached {attach_graphs(paths, database):,} graphs.")

"""Running a suite."""

import logging
import sys
from collections.abc import Iterable, Mapping
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mlgcp.db.location import database_path
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.names import several

if TYPE_CHECKING:
    import pandas as pd

    from mlgcp.experiments.launch import Launch


def run(
    suite: str | PathLike[str] | Mapping[str, Any],
    *,
    db: str | PathLike[str] | None = None,
    instances: str | PathLike[str] | None = None,
    methods: str | Iterable[str] | None = None,
    engine: str | None = None,
    time_limit: float | None = None,
    vertices: int | Iterable[int] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    force: bool = False,
    resume: bool = False,
    any_machine: bool = False,
    progress: bool = True,
) -> "pd.DataFrame":
    """Runs a suite, reusing cached runs, and returns all of its runs with the columns of `runs`.

    Finished runs are stored as they arrive, so after Ctrl-C the same call runs only the rest. The command's `--dry-run`
    has no keyword here.

    Args:
        suite: A built-in suite's name, a TOML file, or a dictionary of that file's shape, whose `instances` may also be
            graphs. A dictionary without a `name` is called `study`. Each graph is taken as it is at the call. Its names
            are stored as text, so if it has both `1` and `"1"`, the first becomes `1 (int)`.
        db: The database, as for `runs`.
        instances: The folder with the suite's files.
        methods: Methods to run in place of the suite's.
        engine: `"auto"`, `"all"`, `"cplex"` or `"scip"`, in place of the suite's.
        time_limit: Seconds for each solve, in place of the suite's.
        vertices: Only graphs with these numbers of vertices are run.
        workers: How many solves run at once. By default each core has one.
        scheduler: The address of a Dask scheduler to run on.
        force: Whether to run again what is cached, and replace it.
        resume: Whether to finish an interrupted `force`.
        any_machine: Whether other machines' runs count as cached too.
        progress: Whether to show a progress bar, and say whether an edited method did better.
    """
    from rich.console import Console

    from mlgcp.dashboard.output.contradictions import report_contradictions
    from mlgcp.db.queries import all_runs
    from mlgcp.experiments.launch import prepare
    from mlgcp.experiments.plan import Choices
    from mlgcp.experiments.progress import progress_bar
    from mlgcp.experiments.provenance import machine
    from mlgcp.experiments.sources import Scope
    from mlgcp.experiments.suite import load_suite
    from mlgcp.experiments.suite_dict import suite_from_dict
    from mlgcp.experiments.threads import warn_of_threads

    if workers is not None and workers < 1:
        raise InputError(f"`workers` must be at least 1, not {workers}")
    database = database_path(db)
    loaded, folder = (suite_from_dict(suite), Path()) if isinstance(suite, Mapping) else load_suite(fspath(suite))
    scope = Scope(folder, None if instances is None else Path(instances).expanduser(), several(vertices))
    choices = Choices(several(methods), None if engine is None else engine.lower(), time_limit)
    launch = prepare(
        loaded, scope, choices, database, force=force, resume=resume, any_machine=any_machine, scheduler=scheduler
    )
    if progress:
        with progress_bar(launch, Console(stderr=True)) as advance:
            launch.run(lambda rows: advance(len(rows)), workers)
        _say_edits(launch)
    else:
        launch.run(lambda rows: None, workers)

    found = all_runs(database)
    is_wanted = found.suites.map(lambda suites: launch.plan.suite in suites).astype(bool)
    if not any_machine:
        is_wanted &= (found.origin == "local") | (
            (found.origin == "imported") & (found.machine == machine()["machine"])
        )
    found = found[is_wanted].reset_index(drop=True)

    report_contradictions(database, launch.plan.suite)
    warn_of_threads(found[["method", "seconds", "cpu_seconds"]].to_dict("records"))
    errors = found.message[found.status == "error"]
    if len(errors):
        text = f"{len(errors)} of the runs failed; the column `message` says why. The first: {errors.iloc[0]}"
        logging.getLogger("mlgcp").warning("%s", text)
    return found


def _say_edits(launch: "Launch") -> None:
    """Says on stderr how each method that was edited does against its previous version."""
    edited = launch.edited_series()
    if not edited:
        return
    from mlgcp.analysis.views.user_input import current_catalog
    from mlgcp.dashboard.content.terminal.run_summary import against_previous

    suite = launch.plan.suite
    for line in against_previous(current_catalog(launch.database), suite, edited):
        print(line.text, file=sys.stderr)
        if line.name:
            call = f"mlgcp.compare({line.name!r}, suite={suite!r}, db={str(launch.database)!r})"
            print(f"For more, call {call}.", file=sys.stderr)

"""From a suite to its stored runs: the steps that `mlgcp run` and `mlgcp.run` share."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from mlgcp.db import waiting_runs
from mlgcp.db.cache import still_to_force
from mlgcp.db.connection import verify
from mlgcp.db.schema import DbRow
from mlgcp.db.suites import with_several_versions
from mlgcp.experiments.plan import Choices, Plan, make_plan
from mlgcp.experiments.provenance import usable_cores
from mlgcp.experiments.registration import register
from mlgcp.experiments.runner import run_tasks
from mlgcp.experiments.sources import Scope
from mlgcp.experiments.suite import Suite
from mlgcp.experiments.task import Task
from mlgcp.experiments.trial_load import Trial, try_loading
from mlgcp.graphs.errors import InputError
from mlgcp.solvers.methods.custom_formulation import CustomFormulation


@dataclass(frozen=True)
class Launch:
    """A plan, split into what is stored and what has yet to run."""

    plan: Plan
    cached: dict[str, DbRow]
    missing: list[Task]
    database: Path
    scheduler: str | None
    replaces_runs: bool
    changed_methods: set[str]
    """The methods for which the suite has just come to ask for other runs, or still lacks some."""

    def edited_series(self) -> list[tuple[str, str, str]]:
        """Returns the method, engine and parameters of the runs that may follow an edit. Ask once they are made."""
        if not self.changed_methods:
            return []
        edited = self.changed_methods & with_several_versions(self.database, self.plan.suite)
        return list(dict.fromkeys(task.series for task in self.plan.tasks if task.planned["method"] in edited))

    def run(self, on_stored: Callable[[list[DbRow]], None], workers: int | None) -> None:
        """Makes the missing runs. On Ctrl-C it stores what has finished, and raises `KeyboardInterrupt`."""
        if self.missing:
            run_tasks(
                self.plan.suite,
                # The seeds come one after another, since a custom method needs a new worker for each.
                sorted(self.missing, key=lambda task: task.seed),
                self.database,
                on_stored=on_stored,
                workers=workers or usable_cores(),
                scheduler=self.scheduler,
                replace=self.replaces_runs,
            )


def prepare(
    suite: Suite,
    scope: Scope,
    choices: Choices,
    database: Path,
    *,
    force: bool = False,
    resume: bool = False,
    any_machine: bool = False,
    scheduler: str | None = None,
    dry_run: bool = False,
) -> Launch:
    """Plans the suite and, unless this is a dry run, records in the database what the suite asks for."""
    verify(database)
    chosen = suite.overridden(*choices).methods
    trials = try_loading(method.variant for method in chosen)
    plan = make_plan(_with_engines_known(suite, trials), scope, choices)
    starts_afresh = force and not resume
    # A cluster's workers may have libraries that this machine lacks.
    if scheduler is None and any(trial.problem for trial in trials.values()):
        _refuse_unloadable(plan, trials, {} if force or resume else plan.cached(database, any_machine))
    changed = set()
    if not dry_run:
        waiting_runs.take_in(database)
        changed = register(plan, database, force=starts_afresh)
    cached = {} if starts_afresh else _cached_runs(plan, database, any_machine, resume)
    missing = [task for task in plan.tasks if task.key not in cached]
    changed |= {task.planned["method"] for task in missing}
    return Launch(plan, cached, missing, database, scheduler, replaces_runs=force or resume, changed_methods=changed)


def _with_engines_known(suite: Suite, trials: dict[str, Trial]) -> Suite:
    """Returns the suite with each method that builds a docplex model tied to CPLEX."""
    methods = []
    for method in suite.methods:
        variant = method.variant
        if isinstance(variant.custom, CustomFormulation) and trials.get(variant.name, Trial()).builds_docplex:
            variant = replace(variant, custom=replace(variant.custom, only_engine="cplex"))
        methods.append(replace(method, variant=variant))
    return replace(suite, methods=methods)


def _refuse_unloadable(plan: Plan, trials: dict[str, Trial], cached: dict[str, DbRow]) -> None:
    """Raises `InputError` for a method that cannot be loaded, unless all its runs are stored already."""
    for task in plan.tasks:
        problem = trials[task.variant.name].problem
        if problem and task.key not in cached:
            raise InputError(f"method {task.variant.name} cannot be loaded: {problem}")


def _cached_runs(plan: Plan, database: Path, any_machine: bool, resume: bool) -> dict[str, DbRow]:
    """Returns the stored runs that serve the plan, by key. With `resume`, those still to be forced do not serve."""
    cached = plan.cached(database, any_machine)
    if not cached:
        return cached
    unforced = still_to_force(database, plan.suite) & cached.keys()
    if resume:
        return {key: row for key, row in cached.items() if key not in unforced}
    if unforced:
        logging.getLogger("mlgcp").warning(
            "An interrupted --force has %s runs left to repeat; --resume finishes it.", f"{len(unforced):,}"
        )
    return cached

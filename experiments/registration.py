"""Making the stored suite what its file, and the command lines that added to it, ask for."""

import json
import logging
import shlex
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

from mlgcp.db.connection import PATIENCE, reading, writing
from mlgcp.db.instances import store_instances
from mlgcp.db.schema import DbRow
from mlgcp.db.suites import held_runs, own_plan, store_plan
from mlgcp.experiments.plan import Plan, Request
from mlgcp.experiments.provenance import machine
from mlgcp.experiments.sources import Scope
from mlgcp.experiments.suite import Suite
from mlgcp.graphs.errors import InputError
from mlgcp.solvers.engines import NATIVE

_RENEWED_BY = ("added_method", "added_engine", "edition", "file")
"""A stored row is written again if one of these columns has changed."""


def register(plan: Plan, database: Path, patience: float = PATIENCE, force: bool = False) -> None:
    """Stores the plan's instances and planned rows, and drops the stored rows that the suite no longer asks for.

    With `force`, the plan's runs are marked to be made again.
    """
    here = machine()["machine"]
    request = plan.request
    spec = request.file.spec if request else ""
    stays = _rule_for_other_rows(plan, database, patience)
    wanted = _wanted_rows(plan)

    with writing(database, patience) as connection:
        store_instances(connection, plan.instances)
        stored = own_plan(connection, plan.suite, here)
        rows, dropped = _changes(stored, wanted, stays, force)
        stored_sources = {(row["spec"], row["origin"], row["machine"]) for row in stored}
        if not rows and not dropped and stored_sources == {(spec, "local", here)}:
            return
        other_file = _other_file(stored, request)
        held_before = held_runs(connection, plan.suite) if other_file else set()
        store_plan(connection, plan.suite, machine=here, spec=spec, rows=rows, dropped=dropped)
        if other_file:
            left = held_before - held_runs(connection, plan.suite)
            _say_taken_over(plan.suite, other_file, len(left))


def _wanted_rows(plan: Plan) -> list[DbRow]:
    """Returns the row of `planned` for each task."""
    how_asked = cache(partial(_how_asked, plan.request))
    return [task.planned | how_asked(task.planned["method"], task.engine) for task in plan.tasks]


def _changes(
    stored: list[DbRow], wanted: list[DbRow], stays: Callable[[DbRow], bool], force: bool
) -> tuple[list[DbRow], list[str]]:
    """Returns the rows to add or renew, and the ids of the stored rows to drop."""
    unmatched = {(row["key"], row["time_limit"]): row for row in wanted}
    wanted_slots = {_slot(row) for row in wanted}
    renewed = []
    dropped = []
    for old in stored:
        new = unmatched.pop((old["key"], old["time_limit"]), None)
        if new is None:
            if _slot(old) in wanted_slots or not stays(old):
                dropped.append(old["id"])
        elif force or any(old[name] != new[name] for name in _RENEWED_BY):
            renewed.append(new | {"id": old["id"], "redo": force or old["redo"]})
    added = [new | {"redo": force} for new in unmatched.values()]
    return renewed + added, dropped


def _other_file(stored: list[DbRow], request: Request | None) -> str | None:
    """Returns the file that the stored suite came from, if the request names a different one."""
    if request is None:
        return None
    files = {shlex.split(row["file"])[0] for row in stored if row["file"]}
    if request.file.called in files:
        return None
    return min(files, default=None)


def _say_taken_over(suite: str, other_file: str, left: int) -> None:
    logging.getLogger("mlgcp").warning(
        "The suite %r came from %s, and this file now takes it over: %s left it. Nothing is deleted. "
        "To keep both suites, rename this file and run both again.",
        suite,
        other_file,
        "1 run" if left == 1 else f"{left:,} runs",
    )


def _slot(row: DbRow) -> tuple[object, ...]:
    """Returns the row's place in its suite. Each place has one run, whatever the versions and the time limit."""
    return row["instance"], row["method"], row["engine"], row["seed"]


def _how_asked(request: Request | None, method: str, engine: str) -> DbRow:
    """Returns the columns that say which file asked for a run, and whether the command line added to that file."""
    if request is None:
        return {"added_method": True, "added_engine": True, "spec": "", "file": ""}
    file = request.file
    arguments = [file.called]
    if request.scope.instances:
        arguments += ["--instances", str(request.scope.instances.resolve())]
    return {
        "added_method": method not in file.method_names,
        "added_engine": bool(request.choices.engine) and engine not in (NATIVE, *file.named_engines),
        "spec": file.spec,
        "file": shlex.join(arguments) if file.called else "",
    }


def _rule_for_other_rows(plan: Plan, database: Path, patience: float) -> Callable[[DbRow], bool]:
    """Returns a function that says whether a stored row stays in the suite although this plan does not have it."""
    request = plan.request
    if request is None:
        return lambda row: True  # A suite that has no file only grows.
    file, scope, choices = request
    digests = {instance.graph.digest for instance in plan.instances}
    unknown_sizes = set()
    for n in _sizes_left_out(plan.suite, scope, database, patience):
        try:
            digests |= _digests_of_size(file, scope, n)
        except InputError:
            unknown_sizes.add(n)  # Their files are not at hand, which is no reason to forget their runs.
    runs_whole_file = not (choices.methods or choices.engine or scope.vertices)

    def stays(row: DbRow) -> bool:
        was_added = row["added_method"] or row["added_engine"]
        if runs_whole_file and not was_added:
            return False  # The plan has everything that the file still asks for.
        has_instance = row["instance"] in digests or row["vertices"] in unknown_sizes
        return has_instance and _fits_settings(row, file)

    return stays


def _sizes_left_out(suite: str, scope: Scope, database: Path, patience: float) -> set[int]:
    """Returns the numbers of vertices that the stored suite has, but that `--vertices` leaves out."""
    if not scope.vertices:
        return set()
    with reading(database, patience) as connection:
        stored = own_plan(connection, suite, machine()["machine"])
    return {row["vertices"] for row in stored} - set(scope.vertices)


def _digests_of_size(file: Suite, scope: Scope, n: int) -> set[str]:
    """Returns the digests of the suite's graphs that have `n` vertices."""
    only_n = scope._replace(vertices=[n])
    digests: set[str] = set()
    for source in file.instances:
        digests.update(instance.graph.digest for instance in source.load(only_n))
    return digests


def _fits_settings(row: DbRow, file: Suite) -> bool:
    """Whether the file has the row's seed and parameters, and its method and engine unless a command added them."""
    parameters = json.dumps(file.parameters.get(row["engine"], {}), sort_keys=True)
    if row["seed"] not in file.seeds or row["parameters"] != parameters:
        return False
    has_method = any(method.variant.name == row["method"] and method.takes(row["vertices"]) for method in file.methods)
    has_engine = row["engine"] in (NATIVE, *file.named_engines) or "auto" in file.engines
    return (has_method or row["added_method"]) and (has_engine or row["added_engine"])

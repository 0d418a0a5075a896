"""Making the stored suite what its file, and the command lines that added to it, ask for."""

import json
import logging
import shlex
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

from mlgcp.db.connection import PATIENCE, reading, writing
from mlgcp.db.instances import store_instances
from mlgcp.db.schema import Row
from mlgcp.db.suites import held_runs, own_plan, store_plan
from mlgcp.experiments.plan import Plan, Request
from mlgcp.experiments.provenance import machine
from mlgcp.graphs.errors import InputError
from mlgcp.solvers.engines import NATIVE

_RENEWED_BY = ("added_method", "added_engine", "edition", "file")


def register(plan: Plan, database: Path, patience: float = PATIENCE, force: bool = False) -> None:
    """With `force`, the plan's runs are marked to be made again."""
    here, request = machine()["machine"], plan.request
    sizes = set()
    if request and request.scope.vertices:
        with reading(database, patience) as connection:
            sizes = {row["vertices"] for row in own_plan(connection, plan.suite, here)}
    stays = _still_asked(plan, request, sizes) if request else lambda _: True
    how_asked = cache(partial(_how_asked, request))
    wanted = {(t.key, t.time_limit): t.planned | how_asked(t.planned["method"], t.engine) for t in plan.tasks}
    slots = set(map(_slot, wanted.values()))

    with writing(database, patience) as connection:
        store_instances(connection, plan.instances)
        rows, dropped, stored = [], [], own_plan(connection, plan.suite, here)
        for old in stored:
            if new := wanted.pop((old["key"], old["time_limit"]), None):
                if force or any(old[name] != new[name] for name in _RENEWED_BY):
                    rows.append(new | {"id": old["id"], "redo": force or old["redo"]})
            elif _slot(old) in slots or not stays(old):
                dropped.append(old["id"])
        rows += [new | {"redo": force} for new in wanted.values()]
        spec = request.file.spec if request else ""
        if (
            rows
            or dropped
            or {(old["spec"], old["origin"], old["machine"]) for old in stored} != {(spec, "local", here)}
        ):
            other_file = _other_file(stored, request)
            before = held_runs(connection, plan.suite) if other_file else set()
            store_plan(connection, plan.suite, here, spec, rows, dropped)
            if other_file:
                _say_taken_over(plan.suite, other_file, len(before - held_runs(connection, plan.suite)))


def _other_file(stored: list[Row], request: Request | None) -> str | None:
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


def _slot(row: Row) -> tuple[object, ...]:
    """A suite has one run for each, whatever the versions and the time limit."""
    return row["instance"], row["method"], row["engine"], row["seed"]


def _how_asked(request: Request | None, method: str, engine: str) -> Row:
    if not request:
        return {"added_method": True, "added_engine": True, "spec": "", "file": ""}
    file, folder = request.file, request.scope.instances
    return {
        "added_method": method not in file.method_names,
        "added_engine": bool(request.choices.engine) and engine not in (NATIVE, *file.named_engines),
        "spec": file.spec,
        "file": shlex.join([file.called, *(["--instances", str(folder.resolve())] if folder else [])]),
    }


def _still_asked(plan: Plan, request: Request, sizes: set[int]) -> Callable[[Row], bool]:
    """For a row of the stored suite that this command does not ask for. `sizes` are those of all such rows."""
    file, scope, choices = request
    instances, unknown_sizes = {instance.graph.digest for instance in plan.instances}, set()
    for n in sizes - set(scope.vertices):
        try:
            instances |= {
                i.graph.digest for source in file.instances for i in source.load(scope._replace(vertices=[n]))
            }
        except InputError:
            unknown_sizes.add(n)  # Their files are not at hand, which is no reason to forget their runs.
    is_whole = not (choices.methods or choices.engine or scope.vertices)

    def stays(row: Row) -> bool:
        has_method = any(e.variant.name == row["method"] and e.takes(row["vertices"]) for e in file.methods)
        has_engine = row["engine"] in (NATIVE, *file.named_engines) or "auto" in file.engines
        return (
            (row["instance"] in instances or row["vertices"] in unknown_sizes)
            and row["seed"] in file.seeds
            and row["parameters"] == json.dumps(file.parameters.get(row["engine"], {}), sort_keys=True)
            and (row["added_method"] or has_method)
            and (row["added_engine"] or has_engine)
            and (row["added_method"] or row["added_engine"] or not is_whole)
        )

    return stays

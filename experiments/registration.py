"""Making the stored suite what its file, and the command lines that added to it, ask for.

A planned run is one row of `planned`: a run that a suite asks for, under one cache key and one time limit.
It is in one of three states.

    live      The suite asks for it. The file does, or else `--methods` or `--engine` added it.
    to redo   It is live, and `--force` has yet to make it again. Storing the new run makes it plainly live.
    dropped   The suite asked for it once. The row stays, so that a link can show the suite as it was.

Each start of a suite brings a plan, which may be only a part of the suite. Then each live row goes one of three ways.

1. The plan has that very run. The row stays.
2. The plan has another run in its place, such as a new version of the method. The row is dropped.
3. The plan has nothing in its place. The row stays only if the suite's file still allows it. A file that leaves
   the engine to `auto` allows the runs of either engine.

The plan's other runs become new live rows. Which stored run answers a row is another matter: see `db/suites.py`.
"""

import json
import logging
import shlex
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cache, cached_property, partial
from operator import itemgetter
from pathlib import Path

from mlgcp.db.connection import TIMEOUT, reading, writing
from mlgcp.db.instances import store_instances
from mlgcp.db.plans import describe_suite, own_plan, store_plan
from mlgcp.db.private import store_sources
from mlgcp.db.public import settings_text
from mlgcp.db.schema import DbRow
from mlgcp.db.suites import held_runs
from mlgcp.experiments.plan import Plan, Request
from mlgcp.experiments.provenance import machine
from mlgcp.experiments.source_texts import source_rows
from mlgcp.graphs.errors import InputError
from mlgcp.solvers.engines import ENGINES, NATIVE
from mlgcp.text import counted

_run = itemgetter("key", "time_limit")
"""Returns which run a row asks for."""

_place = itemgetter("instance", "method", "engine", "parameters", "seed")
"""Returns a row's place in its suite. Each place has one run, whatever the versions and the time limit."""

_provenance = itemgetter("spec", "description", "origin", "machine")
"""Returns which file and whose machine a row came from."""

_renewing = itemgetter("added_method", "added_engine", "edition", "file")
"""Returns the columns whose change has a row that stays written again."""


def register(plan: Plan, database: Path, timeout: float = TIMEOUT, force: bool = False) -> set[str]:
    """Stores the plan's instances, its rows and its own methods' texts. With `force`, its rows are marked to be redone.

    Returns the methods for which the suite now asks for other runs than before.
    """
    here = machine()["machine"]
    spec = plan.request.file.spec if plan.request else ""
    description = plan.request.file.description if plan.request else ""
    wanted = _wanted_rows(plan)
    allowed = _what_the_file_allows(plan, database, timeout)  # It may read graphs, so it comes before the lock.
    sources = source_rows(plan.tasks)

    with writing(database, timeout) as connection:
        store_instances(connection, plan.instances)
        if sources:
            store_sources(connection, sources)
        live = own_plan(connection, plan.suite, here)
        rows, dropped = _changes(live, wanted, allowed, force)
        is_from_this_file = all(_provenance(row) == (spec, description, "local", here) for row in live)
        if is_from_this_file and not rows and not dropped:
            return set()
        other_file = _other_file(live, plan.request)
        held_before = held_runs(connection, plan.suite) if other_file else set()
        store_plan(connection, plan.suite, machine=here, spec=spec, rows=rows, dropped=dropped)
        describe_suite(connection, plan.suite, description)
        if other_file:
            left = held_before - held_runs(connection, plan.suite)
            _say_taken_over(plan.suite, other_file, len(left))
        elif allowed:
            _say_settings_left(plan.suite, [row for row in live if not allowed.has_setting(row)])
    return {row["method"] for row in rows if "id" not in row}


def _wanted_rows(plan: Plan) -> list[DbRow]:
    """Returns the row of `planned` for each task."""
    how_asked = cache(partial(_how_asked, plan.request))
    return [task.planned | how_asked(task.planned["method"], task.engine) for task in plan.tasks]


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


def _changes(
    live: list[DbRow], wanted: list[DbRow], allowed: "_Allowed | None", force: bool
) -> tuple[list[DbRow], list[str]]:
    """Returns the rows to write, and the ids of the rows to drop. A row that has an id renews that live row."""
    not_yet_live = {_run(row): row for row in wanted}
    wanted_places = set(map(_place, wanted))
    rows = []
    dropped = []
    for old in live:
        if new := not_yet_live.pop(_run(old), None):
            if force or _renewing(old) != _renewing(new):
                rows.append(new | {"id": old["id"], "redo": force or old["redo"]})
        elif _place(old) in wanted_places:
            dropped.append(old["id"])
        else:
            stays = allowed is None or allowed.has(old)  # A suite that has no file only grows.
            if not stays:
                dropped.append(old["id"])
    rows += [new | {"redo": force} for new in not_yet_live.values()]
    return rows, dropped


@dataclass(frozen=True)
class _Allowed:
    """What the suite's file allows beyond this plan."""

    request: Request
    engines: dict[str, set[str]]
    """By method, the engines that the plan has for it."""
    digests: set[str]
    """The file's graphs, as far as they are at hand."""
    unknown_sizes: set[int]
    """The numbers of vertices whose graphs are not at hand, which is no reason to forget their runs."""

    def has(self, row: DbRow) -> bool:
        file, scope, choices = self.request
        plan_is_whole_file = not (choices.methods or choices.engine or scope.vertices)
        was_added = row["added_method"] or row["added_engine"]
        if plan_is_whole_file and not was_added and not self.is_from_an_earlier_choice_of_engine(row):
            return False
        if row["instance"] not in self.digests and row["vertices"] not in self.unknown_sizes:
            return False
        if row["seed"] not in file.seeds or not self.has_setting(row):
            return False
        has_method = any(one.variant.name == row["method"] and one.takes(row["vertices"]) for one in file.methods)
        has_engine = row["engine"] in (NATIVE, *file.named_engines) or "auto" in file.engines
        return (has_method or row["added_method"]) and (has_engine or row["added_engine"])

    def is_from_an_earlier_choice_of_engine(self, row: DbRow) -> bool:
        """Whether the row has a run on an engine that the plan no longer has for its method.

        What `auto` and `all` stand for changes with the licence and with what is installed. That is no edit of the
        suite, so the runs stay.
        """
        planned = self.engines.get(row["method"], {NATIVE})
        needs_an_engine = NATIVE not in (row["engine"], *planned)
        return needs_an_engine and row["engine"] not in planned and row["has_run"]

    def has_setting(self, row: DbRow) -> bool:
        return row["parameters"] in self._settings[row["engine"]]

    @cached_property
    def _settings(self) -> dict[str, set[str]]:
        """By engine, the file's settings as they are stored."""
        stored = {}
        for engine in (NATIVE, *ENGINES):
            stored[engine] = {json.dumps(setting, sort_keys=True) for setting in self.request.file.settings(engine)}
        return stored


def _what_the_file_allows(plan: Plan, database: Path, timeout: float) -> _Allowed | None:
    """Returns None for a suite that has no file. It reads the graphs of the sizes that `--vertices` leaves out."""
    if plan.request is None:
        return None
    file, scope, _ = plan.request
    engines = defaultdict(set)
    for task in plan.tasks:
        engines[task.planned["method"]].add(task.engine)
    digests = {instance.graph.digest for instance in plan.instances}
    allowed = _Allowed(plan.request, engines, digests, unknown_sizes=set())
    if not scope.vertices:
        return allowed
    with reading(database, timeout) as connection:
        live = own_plan(connection, plan.suite, machine()["machine"])
    for n in {row["vertices"] for row in live} - set(scope.vertices):
        only_n = scope._replace(vertices=[n])
        try:
            instances = [instance for source in file.instances for instance in source.load(only_n)]
        except InputError:
            allowed.unknown_sizes.add(n)
        else:
            allowed.digests.update(instance.graph.digest for instance in instances)
    return allowed


def _other_file(live: list[DbRow], request: Request | None) -> str | None:
    """Returns the file that the stored suite came from, if the request names a different one."""
    if request is None:
        return None
    files = {shlex.split(row["file"])[0] for row in live if row["file"]}
    if request.file.called in files:
        return None
    return min(files, default=None)


def _say_settings_left(suite: str, dropped: list[DbRow]) -> None:
    """Says which settings of an engine the file no longer has. Format version 1 did not record every row's."""
    counts = Counter((row["engine"], row["parameters"]) for row in dropped if row["parameters"] is not None)
    for (engine, parameters), count in counts.items():
        logging.getLogger("mlgcp").warning(
            "%s's setting %s is no longer in the suite %r, which drops %s. Nothing is deleted, and `mlgcp compare` "
            "can still use it. To keep several settings, repeat [[parameters.%s]].",
            engine.upper(),
            settings_text(parameters) or "default",
            suite,
            counted(count, "run"),
            engine,
        )


def _say_taken_over(suite: str, other_file: str, left: int) -> None:
    logging.getLogger("mlgcp").warning(
        "The suite %r came from %s, and this file now replaces it, which drops %s. Nothing is deleted. "
        "To keep both suites, rename this file and run both again.",
        suite,
        other_file,
        counted(left, "run"),
    )

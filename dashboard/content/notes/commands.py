"""Writes the commands that pages offer: to make the runs that a suite lacks, to repeat a run, and to print tables."""

import json
import shlex
from dataclasses import replace
from pathlib import Path
from typing import Any

from mlgcp.analysis.runs.catalog import Catalog
from mlgcp.analysis.runs.forms import facts_of, method_order
from mlgcp.analysis.views.filters import FILTERS
from mlgcp.analysis.views.selection import Selection
from mlgcp.analysis.views.view import View
from mlgcp.dashboard.content.blocks import Command
from mlgcp.db.public import public_arguments, public_settings
from mlgcp.db.schema import DbRow
from mlgcp.experiments.sources import Originals
from mlgcp.experiments.suite import built_in_suites, load_suite
from mlgcp.solvers.engines import NATIVE
from mlgcp.solvers.results.result import NO_LIMIT


def commands_for(catalog: Catalog, lacking: Any, why: str) -> list[Command]:
    """Returns a command for each suite, engine and time limit in `lacking`, which holds rows of the coverage.

    `why` is the sentence above each command, and may use `{suite}` and `{count}`.
    """
    commands = []
    for (suite, file, engine, limit), rows in lacking.groupby(["suite", "file", "engine", "time_limit"]):
        target = file or _built_in_arguments(suite)
        if not target:
            continue  # Another machine's suite, or one from the Solve page.
        if not file:
            # A built-in suite does not know the custom methods that a file of the same name added.
            rows = rows[[not facts_of(method).is_custom for method in rows.method]]
            if rows.empty:
                continue
        options = ["--methods", ",".join(rows.method)]
        if engine != NATIVE:
            options += ["--engine", engine]
        options += ["--time-limit", "inf" if limit >= NO_LIMIT else f"{limit:g}"]
        text = f"mlgcp run {target} {shlex.join([*options, '--db', str(catalog.path.resolve())])}"
        public_text = f"mlgcp run {public_arguments(target)} {shlex.join(options)}"
        reason = why.format(suite=suite, count=f"{rows['count'].sum():,}")
        commands.append(Command(reason, text, public_text))
    return commands


def adding_commands(catalog: Catalog, suite: str, methods: list[str]) -> list[Command]:
    """Returns the commands that add the methods to a suite that was run here, for each of its engines and limits."""
    own = catalog.coverage[(catalog.coverage.suite == suite) & (catalog.coverage.file != "")]
    on_engines = own[own.engine != NATIVE]
    settings = (on_engines if len(on_engines) else own).drop_duplicates(["engine", "time_limit"])
    lacking = settings.assign(method=[methods] * len(settings), count=0).explode("method")
    return commands_for(catalog, lacking, "To add them to the suite {suite}, run:")


def built_in_command(catalog: Catalog, suite: str, why: str) -> Command:
    """Returns the command that runs the whole of a built-in suite."""
    public_text = f"mlgcp run {_built_in_arguments(suite)}"
    return Command(why, f"{public_text} {shlex.join(['--db', str(catalog.path.resolve())])}", public_text)


def _built_in_arguments(suite: str) -> str | None:
    """Returns the arguments with which `mlgcp run` starts a built-in suite, or None for any other suite."""
    if suite not in built_in_suites():
        return None
    loaded, _ = load_suite(suite)
    needs_files = any(isinstance(source, Originals) for source in loaded.instances)
    return f"{suite} --instances DIR" if needs_files else suite


def missing_commands(catalog: Catalog, suite: str | None = None) -> list[Command]:
    """Returns the commands that make the missing and failed runs of one suite, or of every suite."""
    covered = catalog.coverage.assign(count=lambda rows: rows.missing + rows.failed)
    lacking = covered[covered["count"] > 0]
    if suite is not None:
        lacking = lacking[lacking.suite == suite]
    return commands_for(catalog, lacking, "Suite {suite} is missing {count} runs. To complete it, run:")


def repeat_command(database: Path, title: str, run: DbRow) -> Command | None:
    """Returns the command that repeats a stored run with its engine's log, if the run is of one of our formulations."""
    if run["engine"] == NATIVE or facts_of(run["method"]).is_custom:
        return None
    words = ["mlgcp", "solve", "--stored", run["instance"], "--method", run["method"], "--engine", run["engine"]]
    if run["time_limit"] < NO_LIMIT:
        words += ["--time-limit", f"{run['time_limit']:g}"]
    if run["seed"]:
        words += ["--seed", str(run["seed"])]
    try:
        own = [*words, *_parameter_words(run["parameters"]), "--log", "--db", str(database.resolve())]
        public = [*words, *_parameter_words(public_settings(run["parameters"])), "--log"]
    except (ValueError, AttributeError):
        return None  # An imported run can hold any text here.
    why = f"To repeat the run of {title} with {run['engine'].upper()}'s log, without storing it:"
    return Command(why, shlex.join(own), shlex.join(public))


def _parameter_words(stored: str) -> list[str]:
    words = []
    for name, value in json.loads(stored).items():
        words += ["--parameter", f"{name}={value}"]
    return words


def table_command(selection: Selection, paper_rows: str) -> Command:
    """Returns the command that prints the selection's tables. `paper_rows` says where the paper's figures stand.

    A filter that the command has no option for goes into its `--link`.
    """
    runs = selection.filters.matching
    view = replace(
        selection.view,
        method=tuple(sorted(runs.method.unique(), key=method_order)),
        machine=selection.view.machine or tuple(runs.machine.unique()),
    )
    words = ["mlgcp", "table"]
    linked = {"until": view.until}
    texts = view.parameters()
    for name, entry in FILTERS.items():
        value = getattr(view, name)
        if value and entry.option:
            words += [entry.option, ",".join(texts[name])]
        elif value:
            linked[name] = value
    if paper_rows == "show":
        words.append("--published")
    rest = View(published=paper_rows if paper_rows == "alike" else None).changed(**linked)
    if rest != View():
        words += ["--link", rest.link]
    database = ["--db", str(selection.catalog.path.resolve())]
    why = "To print these tables, run this command. Add --format csv, latex or markdown for a file:"
    return Command(why, shlex.join([*words, *database]), shlex.join(words))

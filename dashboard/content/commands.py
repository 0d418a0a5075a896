"""The commands that make the runs which a suite still lacks."""

import shlex
from typing import Any

from mlgcp.dashboard.content.blocks import Command
from mlgcp.dashboard.data.catalog import Catalog
from mlgcp.experiments.suite import BUILT_IN
from mlgcp.graphs.errors import without_paths
from mlgcp.solvers.engines import NATIVE
from mlgcp.solvers.results.result import NO_LIMIT


def commands_for(catalog: Catalog, lacking: Any, why: str) -> list[Command]:
    """For rows of the catalog's coverage: one command for each suite, engine and limit."""
    commands = []
    for (suite, file, engine, limit), rows in lacking.groupby(["suite", "file", "engine", "time_limit"]):
        if not file and suite in {path.stem for path in BUILT_IN.glob("*.toml")}:
            needs_files = "originals" in (BUILT_IN / f"{suite}.toml").read_text("utf-8")
            file = suite + " --instances DIR" * needs_files
        if not file:
            continue  # Another machine's suite, or one from the Solve page.
        options = ["--methods", ",".join(rows.method), *(["--engine", engine] if engine != NATIVE else [])]
        options += ["--time-limit", "inf" if limit >= NO_LIMIT else f"{limit:g}"]
        text = f"mlgcp run {file} {shlex.join(options)}"
        with_database = f"{text} --db {shlex.quote(str(catalog.path.resolve()))}"
        commands.append(
            Command(why.format(suite=suite, count=f"{rows['count'].sum():,}"), with_database, without_paths(text))
        )
    return commands


def missing_commands(catalog: Catalog, suite: str | None = None) -> list[Command]:
    covered = catalog.coverage.assign(count=lambda rows: rows.missing + rows.failed)
    lacking = covered[(covered["count"] > 0) & ((covered.suite == suite) | (suite is None))]
    return commands_for(catalog, lacking, "Suite {suite} lacks {count} runs. This makes them:")

"""A database of invented runs, for timing what reads it. It lives in a temporary folder, and is never a result."""

import random
from itertools import compress
from pathlib import Path

import numpy as np

from mlgcp.db.connection import writing
from mlgcp.db.runs import store_runs
from mlgcp.db.schema import as_table
from mlgcp.experiments.plan import make_plan
from mlgcp.experiments.registration import register
from mlgcp.experiments.sources import Scope
from mlgcp.experiments.suite import load_suite
from mlgcp.solvers.results.result import Bounds, Metrics, Result

_GROUPS, _METHODS = 24, 3


def fill_with_invented_runs(database: Path, runs: int) -> tuple[Path, int]:
    """Three methods on distinct generated graphs. Returns the suite's file and the exact number of runs."""
    suite = database.with_suffix(".toml")
    suite.write_text(
        'methods = ["part2", "p3e", "eac"]\ntime_limit = 10\n'
        f'instances = [{{ generator = "random", vertices = [20, 30], count = {-(-runs // (_GROUPS * _METHODS))} }}]'
    )
    plan, rng, rows = make_plan(load_suite(str(suite))[0], Scope(suite.parent)), random.Random(0), []
    for task in plan.tasks:
        seconds = min(10.0, rng.lognormvariate(-1, 2))
        lower = 5.0 if seconds < 10 else 3.0
        metrics = Metrics(
            nodes=rng.randrange(1000), lazy_rows=rng.randrange(1000), user_cuts=0, root_bound=3 * rng.random()
        )
        trace = tuple(Bounds(seconds * k / 20, lower * k / 20, 5.0) for k in range(1, 21))
        side = np.arange(task.graph.n) == 0
        cut = tuple(compress(task.graph.labels, task.graph.crossing(side)))
        result = Result(
            "",
            "",
            "",
            "optimal" if seconds < 10 else "time_limit",
            5.0,
            lower,
            cut,
            ("0",),
            seconds,
            "",
            metrics,
            trace,
        )
        rows.append(task.finished(result))
    register(plan, database)
    with writing(database) as connection:
        store_runs(connection, as_table("runs", rows))
    return suite, len(rows)

"""Fills a database with invented runs, for timing what reads it. Such a database is temporary, and never a result."""

import math
import random
from itertools import compress
from pathlib import Path

import numpy as np

from mlgcp.db.connection import writing
from mlgcp.db.runs import runs_table, store_runs
from mlgcp.experiments.plan import make_plan
from mlgcp.experiments.registration import register
from mlgcp.experiments.sources import Scope
from mlgcp.experiments.suite import load_suite
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.results.metrics import Metrics
from mlgcp.solvers.results.result import Bounds, Result

_GROUPS = 24
_METHODS = 3


def fill_with_invented_runs(database: Path, runs: int) -> tuple[Path, int]:
    """Stores at least this many runs, of three methods. Returns the suite's file and the exact number of runs."""
    suite = database.with_suffix(".toml")
    count = math.ceil(runs / (_GROUPS * _METHODS))
    suite.write_text(
        'methods = ["part2", "p3e", "eac"]\ntime_limit = 10\n'
        f'instances = [{{ generator = "random", vertices = [20, 30], count = {count} }}]'
    )
    plan = make_plan(load_suite(str(suite))[0], Scope(suite.parent))
    rng = random.Random(0)
    rows = [task.finished(_invented_result(task.graph, rng)) for task in plan.tasks]
    register(plan, database)
    with writing(database) as connection:
        store_runs(connection, runs_table(rows))
    return suite, len(rows)


def _invented_result(graph: LabeledGraph, rng: random.Random) -> Result:
    seconds = min(10.0, rng.lognormvariate(-1, 2))
    is_proved = seconds < 10
    lower = 5.0 if is_proved else 3.0
    metrics = Metrics(
        nodes=rng.randrange(1000), lazy_rows=rng.randrange(1000), user_cuts=0, root_bound=3 * rng.random()
    )
    trace = tuple(Bounds(seconds * k / 20, lower * k / 20, 5.0) for k in range(1, 21))
    side = np.arange(graph.n) == 0
    cut = tuple(compress(graph.labels, graph.crossing(side)))
    return Result(
        instance="",
        method="",
        engine="",
        status="optimal" if is_proved else "time_limit",
        objective=5.0,
        lower_bound=lower,
        labels=cut,
        side=("0",),
        seconds=seconds,
        message="",
        metrics=metrics,
        trace=trace,
    )

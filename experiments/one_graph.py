"""Several methods on one graph, outside any suite. The runs are stored only if the user asks."""

from collections.abc import Sequence
from pathlib import Path

from mlgcp.db.connection import writing
from mlgcp.db.instances import Instance
from mlgcp.db.runs import runs_table, store_runs
from mlgcp.db.schema import DbRow
from mlgcp.experiments.plan import Plan
from mlgcp.experiments.pools import local_pool
from mlgcp.experiments.provenance import usable_cores
from mlgcp.experiments.registration import register
from mlgcp.experiments.task import Task
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.engines import NATIVE
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.solve import auto_engine

SUITE = "my networks"


def compare_methods(graph: LabeledGraph, methods: Sequence[str], time_limit: float) -> tuple[Plan, list[DbRow]]:
    """Runs each method on the graph. Returns the plan, and one row for each method in the order given."""
    variants = [Variant.parse(method) for method in methods]
    model_engine = auto_engine((graph, variant) for variant in variants if variant.method.needs_engine)
    tasks = []
    for variant in variants:
        engine = model_engine if variant.method.needs_engine else NATIVE
        tasks.append(Task(graph, variant, engine, time_limit))
    rows = {}
    with local_pool(tasks, usable_cores()) as finished:
        for _ in tasks:
            row = finished.get()
            if isinstance(row, BaseException):
                raise row
            rows[row["key"]] = row
    plan = Plan(suite=SUITE, instances=[Instance(graph)], tasks=tasks)
    return plan, [rows[task.key] for task in tasks]


def keep_runs(plan: Plan, rows: Sequence[DbRow], database: Path, timeout: float) -> None:
    """Stores what `compare_methods` returned, as part of the suite `SUITE`."""
    register(plan, database, timeout)
    with writing(database, timeout) as connection:
        store_runs(connection, runs_table(rows))

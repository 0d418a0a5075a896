"""Several methods on one graph, outside any suite. The runs are stored only if the user asks."""

from collections.abc import Sequence
from pathlib import Path

from mlgcp.db.connection import writing
from mlgcp.db.instances import Instance
from mlgcp.db.runs import store_runs
from mlgcp.db.schema import Row, as_table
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


def compare_methods(graph: LabeledGraph, methods: Sequence[str], time_limit: float) -> tuple[Plan, list[Row]]:
    variants = [Variant.of(method) for method in methods]
    engine = auto_engine((graph, variant) for variant in variants if variant.method.formulation)
    tasks = [Task(graph, variant, engine if variant.method.formulation else NATIVE, time_limit) for variant in variants]
    rows = {}
    with local_pool(tasks, usable_cores()) as finished:
        for _ in tasks:
            if isinstance(row := finished.get(), BaseException):
                raise row
            rows[row["key"]] = row
    return Plan(SUITE, [Instance(graph)], tasks), [rows[task.key] for task in tasks]


def keep_runs(plan: Plan, rows: Sequence[Row], database: Path, patience: float) -> None:
    register(plan, database, patience)
    with writing(database, patience) as connection:
        store_runs(connection, as_table("runs", rows))

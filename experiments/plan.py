"""From a suite to the runs that it asks for, and which of them the database already has."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import NamedTuple

from mlgcp.db.cache import cached_runs
from mlgcp.db.instances import Instance
from mlgcp.db.schema import Row
from mlgcp.experiments.provenance import machine
from mlgcp.experiments.sources import Scope
from mlgcp.experiments.suite import Suite
from mlgcp.experiments.task import Task
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.engines import NATIVE, installed_engines, load_engine
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.solve import auto_engine


class Choices(NamedTuple):
    """What the command line says in place of the suite's file."""

    methods: Sequence[str] = ()
    engine: str | None = None
    time_limit: float | None = None


class Request(NamedTuple):
    """Where a plan came from."""

    file: Suite
    scope: Scope
    choices: Choices


@dataclass(frozen=True)
class Plan:
    suite: str
    instances: list[Instance]
    tasks: list[Task]
    request: Request | None = None
    """None for a suite that has no file, and so only grows."""

    def cached(self, database: Path, any_machine: bool = False) -> dict[str, Row]:
        """By key, the stored run that serves each task."""
        return cached_runs(database, (task.planned for task in self.tasks), machine()["machine"], any_machine)


def make_plan(file: Suite, scope: Scope, choices: Choices | None = None) -> Plan:
    """The same graph or the same run, asked for twice, is planned once."""
    request = Request(file, scope, choices or Choices())
    suite = file.overridden(*request.choices)
    for engine, parameters in suite.parameters.items():
        if parameters and (engine in suite.engines or engine in installed_engines()):
            load_engine(engine).check_parameters(parameters)
    instances: dict[str, Instance] = {}
    for source in suite.instances:
        for instance in source.load(scope):
            instances.setdefault(instance.graph.digest, instance)
    work = [
        (instance.graph, method.variant)
        for instance, method in product(_in_turns(instances.values()), suite.methods)
        if method.takes(instance.graph.n)
    ]
    if not work:
        raise InputError(f"suite {suite.name} has no run with these methods and numbers of vertices")
    engines = _engines(suite, work)
    patterns = {
        variant: [
            Task(graph, variant, engine, suite.seconds, seed, suite.parameters.get(engine, {}), suite.memory_gb)
            for seed, engine in product(suite.seeds, engines if variant.method.formulation else [NATIVE])
        ]
        for variant, graph in {variant: graph for graph, variant in work}.items()
    }
    tasks = [pattern.on(graph) for graph, variant in work for pattern in patterns[variant]]
    return Plan(suite.name, list(instances.values()), list({task.key: task for task in tasks}.values()), request)


def _in_turns(instances: Iterable[Instance]) -> list[Instance]:
    """Orders small graphs first, and within a size lets the groups take turns, so that any part of a run is fair."""
    seen = Counter[tuple[object, ...]]()
    places = []
    for instance in instances:
        graph = instance.graph
        group = instance.family, graph.n, len(graph.labels), graph.density
        places.append((graph.n, seen[group], instance))
        seen[group] += 1
    return [instance for _, _, instance in sorted(places, key=lambda place: place[:2])]


def _engines(suite: Suite, work: list[tuple[LabeledGraph, Variant]]) -> list[str]:
    """Returns the suite's engines, with `all` and `auto` spelled out."""
    models = [(graph, variant) for graph, variant in work if variant.method.formulation]
    if not models:
        return suite.engines
    if "all" in suite.engines:
        return installed_engines() or [auto_engine(models)]
    if "auto" not in suite.engines:
        return suite.engines
    chosen = auto_engine(models)
    return [chosen if engine == "auto" else engine for engine in suite.engines]

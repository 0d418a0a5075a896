"""One solve from start to finish: choose the engine, run the method, and put its outcome through the gate."""

import logging
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from importlib import import_module

import numpy as np

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.engines import NATIVE, choose_engine, load_engine
from mlgcp.solvers.engines.session import Parameter
from mlgcp.solvers.kernels.compiling import announce_compiling, is_uncompiled
from mlgcp.solvers.kernels.label_edges import is_cut
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.methods.base import Job
from mlgcp.solvers.results.checker import Goal
from mlgcp.solvers.results.gate import judged
from mlgcp.solvers.results.recording import recording
from mlgcp.solvers.results.result import Clock, LicenceError, Outcome, Result, TooLargeError


def solve(
    graph: LabeledGraph,
    variant: Variant,
    engine: str = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    parameters: Mapping[str, Parameter] | None = None,
    log: bool = False,
    goal: Goal | None = None,
    clock_for: Callable[[float | None], Clock] = Clock,
) -> Result:
    """Runs a method on a graph, and returns its checked result.

    `parameters` are handed to the engine, and with `log` the engine writes its own log to stderr.
    Without a `goal`, a cut disconnects the graph or its terminals. `clock_for` makes the clock from the time limit.
    """
    method = variant.method
    check_time_limit(time_limit)
    check_seed(seed)
    if engine not in ("auto", NATIVE):
        load_engine(engine)  # A wrong name is refused even if the method needs no engine.
    if goal and not method.takes_goals:
        raise InputError(f"{variant.name} cannot handle --min-lost, or more sites than two; use contract")

    # A goal counts vertices, so none of them may be merged.
    reduced = graph if goal else graph.without_safe_links()
    if reduced.links and not method.takes_groups(variant.options):
        raise InputError(f"{variant.name} cannot handle a link with several labels; use contract, part2 or eac")

    if not method.needs_engine:
        engine = NATIVE
    elif engine == "auto":
        engine = auto_engine([(graph, variant)])

    # The search for a goal is plain Python, and needs no warm-up.
    if goal is None and not is_uncompiled.get():
        warm_up(variant, engine, graph.terminals is not None)
    else:
        import_module("networkx")  # Before the clock starts; the checker needs it in any case.

    clock = clock_for(time_limit)
    with recording(clock) as run:
        try:
            outcome = None if goal else _free_cut(reduced)
            if outcome is None:
                outcome = method.run(Job(reduced, variant.options, engine, clock, seed, parameters or {}, log, goal))
        except TooLargeError as error:
            needs_licence = isinstance(error, LicenceError)
            outcome = Outcome("too_large", cut=None, lower_bound=0.0, message=str(error), needs_licence=needs_licence)
        finally:
            clock.stop()
    outcome = replace(outcome, metrics=run.added_to(outcome.metrics))
    return judged(graph, goal, outcome, variant.name, engine, clock)


def check_time_limit(time_limit: float | None) -> None:
    if time_limit is not None and not 0 < time_limit < math.inf:
        raise InputError(f"the time limit must be a positive number of seconds, not {time_limit}")


def check_seed(seed: int) -> None:
    if not 0 <= seed < 2**30:
        raise InputError(f"seeds are whole numbers from 0 to 2³⁰ − 1, not {seed}")


def auto_engine(work: Iterable[tuple[LabeledGraph, Variant]]) -> str:
    """Returns one engine for all of `work`, so that the methods compared share it. Logs which, and why."""
    # A model's size follows from its graph's counts, so one model is built for all graphs that share them.
    examples = {}
    for graph, variant in work:
        counts = (graph.n, len(graph.edges), graph.links, len(graph.labels), graph.terminals)
        examples[counts, variant] = (graph, variant)

    engine, reason = choose_engine(_model_sizes(examples.values()))
    logging.getLogger("mlgcp").info("Engine: %s, because %s.", engine, reason)
    return engine


def _model_sizes(work: Iterable[tuple[LabeledGraph, Variant]]) -> Iterator[tuple[str, tuple[int, int] | None]]:
    """Yields each model's name and size. A model is built only when its size is asked for."""
    for graph, variant in work:
        try:
            size = variant.method.size(graph.without_safe_links(), variant.options)
        except (TooLargeError, InputError):
            continue  # No engine gets to see this model.
        yield f"{variant.name} on {graph.name}", size


def load_libraries() -> None:
    """Imports the libraries that all methods may use. They are too slow to import for a command that solves nothing."""
    for name in ("networkx", "numba"):
        import_module(name)


def tiny_graph(terminals: bool = False) -> LabeledGraph:
    """Returns a connected graph that any method solves at once."""
    edges = [(u, v, (u + 2 * v) % 7) for u in range(6) for v in range(u)]
    graph = LabeledGraph.build(range(6), range(7), edges)
    return graph.between(0, 5) if terminals else graph


@lru_cache(maxsize=256)
def warm_up(variant: Variant, engine: str, terminals: bool) -> None:
    """Solves a tiny graph, so that imports and compiling fall outside the timed solve."""
    load_libraries()
    graph = tiny_graph(terminals)
    job = Job(graph, variant.options, engine, Clock(None), seed=0, parameters={})
    with announce_compiling(variant.name):
        _free_cut(graph)
        variant.method.warm_up(job)


def _free_cut(graph: LabeledGraph) -> Outcome | None:
    """Returns the answer if the graph falls apart at no cost, and otherwise None."""
    nothing = np.zeros(len(graph.costs), bool)
    if is_cut(graph, nothing):
        return Outcome("finished", cut=nothing, lower_bound=0.0)
    free_labels = graph.costs == 0
    if free_labels.any() and is_cut(graph, free_labels):
        return Outcome("finished", cut=free_labels, lower_bound=0.0)
    return None

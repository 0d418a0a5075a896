"""One solve from start to finish: choose the engine, run the method, and check its cut."""

import logging
import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from importlib import import_module
from typing import NamedTuple

import numpy as np

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.graph import LabeledGraph, Mask
from mlgcp.solvers.engines import NATIVE, choose_engine, load_engine
from mlgcp.solvers.engines.session import Parameter
from mlgcp.solvers.kernels.compiling import announce_compiling, is_uncompiled
from mlgcp.solvers.kernels.label_edges import is_cut
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.methods.base import Job
from mlgcp.solvers.results.checker import InvalidCutError, check_cut
from mlgcp.solvers.results.result import Bounds, Clock, Outcome, Result, TooLargeError

TOLERANCE = 1e-4
"""An engine's bound may pass the cost of its own cut by this share of that cost."""


def solve(
    graph: LabeledGraph,
    variant: Variant,
    engine: str = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    parameters: Mapping[str, Parameter] | None = None,
    log: bool = False,
) -> Result:
    """Runs a method on a graph, and returns its checked result.

    `parameters` are handed to the engine, and with `log` the engine writes its own log to stderr.
    """
    check_time_limit(time_limit)
    check_seed(seed)
    if engine not in ("auto", NATIVE):
        load_engine(engine)  # A wrong name is refused even if the method needs no engine.

    reduced = graph.without_safe_links()
    if reduced.links and not variant.method.takes_groups(variant.options):
        raise InputError(f"{variant.name} cannot handle a link with several labels; use contract, part2 or eac")

    if variant.method.formulation is None:
        engine = NATIVE
    elif engine == "auto":
        engine = auto_engine([(graph, variant)])

    has_no_kernels = engine == NATIVE and bool(reduced.links)
    if has_no_kernels or is_uncompiled.get():
        import_module("networkx")  # Before the clock starts; the checker needs it in any case.
    else:
        warm_up(variant, engine, graph.terminals is not None)

    clock = Clock(time_limit)
    try:
        outcome = _free_cut(reduced)
        if outcome is None:
            job = Job(reduced, variant.options, engine, clock, seed, parameters or {}, log)
            outcome = variant.method.run(job)
    except TooLargeError as error:
        outcome = Outcome("too_large", cut=None, lower_bound=0.0, message=str(error))
    return _checked_result(graph, outcome, variant.name, engine, clock)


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


def tiny_graph() -> LabeledGraph:
    """Returns a connected graph that any method solves at once."""
    edges = [(u, v, (u + 2 * v) % 7) for u in range(6) for v in range(u)]
    return LabeledGraph.build(range(6), range(7), edges)


@lru_cache(maxsize=256)
def warm_up(variant: Variant, engine: str, terminals: bool) -> None:
    """Solves a tiny graph, so that imports and compiling fall outside the timed solve."""
    load_libraries()
    graph = tiny_graph()
    if terminals:
        graph = graph.between(0, 5)
    job = Job(graph, variant.options, engine, Clock(None), seed=0, parameters={})
    with announce_compiling(variant.name):
        _free_cut(graph)
        variant.method.warm_up(job)


def _free_cut(graph: LabeledGraph) -> Outcome | None:
    """Returns the answer if the graph falls apart at no cost, and otherwise None."""
    nothing = np.zeros(len(graph.costs), bool)
    if is_cut(graph, nothing):
        return Outcome("optimal", cut=nothing, lower_bound=0.0)
    free_labels = graph.costs == 0
    if free_labels.any() and is_cut(graph, free_labels):
        return Outcome("optimal", cut=free_labels, lower_bound=0.0)
    return None


class _NamedCut(NamedTuple):
    """A cut in the user's own names. The fields mean what they do in `Result`."""

    labels: tuple[Hashable, ...] = ()
    side: tuple[Hashable, ...] = ()
    cut_off: tuple[Hashable, ...] = ()


def _named_cut(graph: LabeledGraph, claimed: Mask, method: str, as_given: bool) -> _NamedCut:
    """Names the claimed cut. Unless it is to stay `as_given`, it loses the labels that do not leave its side."""
    component = graph.components(claimed)
    side = graph.side_among(component)
    if side is None:
        raise InvalidCutError(f"{method} returned labels that do not disconnect {graph.name}")
    removed = claimed if as_given else claimed & graph.crossing(side)
    if not np.array_equal(removed, claimed):
        component = graph.components(removed)
    return _NamedCut(
        labels=tuple(graph.labels[i] for i in np.flatnonzero(removed)),
        side=graph.named(side),
        cut_off=graph.named(graph.cut_off_among(component)),
    )


def _checked_result(graph: LabeledGraph, outcome: Outcome, method: str, engine: str, clock: Clock) -> Result:
    """Checks a method's outcome, and returns it as a result.

    Engines' values are inexact, so the objective is the checked cut's cost, and no bound may pass it.
    """
    seconds = clock.seconds if outcome.seconds is None else outcome.seconds
    lower = outcome.lower_bound
    objective = None
    cut = _NamedCut()
    if outcome.cut is not None:
        cut = _named_cut(graph, outcome.cut, method, outcome.as_given)
        objective = check_cut(graph, cut.labels, cut.side)
        if lower > objective * (1 + TOLERANCE):
            raise InvalidCutError(f"{method} claims the bound {lower}, above its own cut of {objective}")
        lower = objective if outcome.status == "optimal" else min(lower, objective)

    metrics = outcome.metrics
    if metrics.root_bound is not None:
        metrics = replace(metrics, root_bound=min(metrics.root_bound, float(lower)))

    trace = []
    if outcome.status != "too_large":
        trace = [point._replace(lower=min(point.lower, float(lower))) for point in clock.trace()]
        trace.append(Bounds.of(seconds, lower, objective))

    return Result(
        instance=graph.name,
        method=method,
        engine=engine,
        status=outcome.status,
        objective=objective,
        lower_bound=lower,
        labels=cut.labels,
        side=cut.side,
        seconds=seconds,
        message=outcome.message,
        metrics=metrics,
        trace=tuple(trace),
        cut_off=cut.cut_off,
    )

"""One solve from start to finish: choose the engine, run the method, and check its cut."""

import logging
import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache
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
from mlgcp.solvers.results.checker import InvalidCutError, check_cut
from mlgcp.solvers.results.result import Bounds, Clock, Outcome, Result, TooLargeError

TOLERANCE = 1e-4
"""Relative. An engine's bound may pass its own cut by this much."""


def solve(
    graph: LabeledGraph,
    variant: Variant,
    engine: str = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    parameters: Mapping[str, Parameter] | None = None,
) -> Result:
    check_time_limit(time_limit)
    check_seed(seed)
    if engine != "auto" and engine != NATIVE:
        load_engine(engine)
    solved = graph.without_safe_links()
    if solved.links and not variant.method.takes_groups(variant.options):
        raise InputError(f"{variant.name} cannot handle a link with several labels; use contract, part2 or eac")
    if variant.method.formulation is None:
        engine = NATIVE
    elif engine == "auto":
        engine = auto_engine([(graph, variant)])
    has_no_kernels = engine == NATIVE and solved.links
    if has_no_kernels or is_uncompiled.get():
        import_module("networkx")  # Before the clock starts; the checker needs it in any case.
    else:
        warm_up(variant, engine, graph.terminals is not None)

    clock = Clock(time_limit)
    try:
        outcome = _trivial(solved) or variant.method.run(
            Job(solved, variant.options, engine, clock, seed, parameters or {})
        )
    except TooLargeError as error:
        outcome = Outcome("too_large", None, 0.0, message=str(error))
    return _checked(graph, outcome, variant.name, engine, clock)


def check_time_limit(time_limit: float | None) -> None:
    if time_limit is not None and not 0 < time_limit < math.inf:
        raise InputError(f"the time limit must be a positive number of seconds, not {time_limit}")


def check_seed(seed: int) -> None:
    if not 0 <= seed < 2**30:
        raise InputError(f"seeds are whole numbers from 0 to 2³⁰ − 1, not {seed}")


def auto_engine(work: Iterable[tuple[LabeledGraph, Variant]]) -> str:
    """One engine for all of `work`, so that the methods compared share it. Says which, and why.

    A model's size follows from its graph's counts, so one is built for all graphs that share them.
    """
    alike = {(g.n, len(g.edges), g.links, len(g.labels), g.terminals, variant): (g, variant) for g, variant in work}

    def sizes() -> Iterator[tuple[str, tuple[int, int] | None]]:
        for graph, variant in alike.values():
            try:
                yield (
                    f"{variant.name} on {graph.name}",
                    variant.method.size(graph.without_safe_links(), variant.options),
                )
            except (TooLargeError, InputError):
                continue  # No engine gets to see it.

    engine, reason = choose_engine(sizes())
    logging.getLogger("mlgcp").info("Engine: %s, because %s.", engine, reason)
    return engine


def load_libraries() -> None:
    """Those that all methods may use, and that are too slow to import for a command that solves nothing."""
    for name in ("networkx", "numba"):
        import_module(name)


@cache
def warm_up(variant: Variant, engine: str, terminals: bool) -> None:
    """Solves a tiny graph, so that imports and compiling fall outside the timed solve."""
    load_libraries()
    graph = LabeledGraph.build(range(6), range(7), [(u, v, (u + 2 * v) % 7) for u in range(6) for v in range(u)])
    graph = graph.between(0, 5) if terminals else graph
    with announce_compiling(variant.name):
        _trivial(graph)
        variant.method.warm_up(Job(graph, variant.options, engine, Clock(None), 0, {}))


def _trivial(graph: LabeledGraph) -> Outcome | None:
    """The answer, if the graph falls apart at no cost."""
    free = graph.costs == 0
    for removed in [np.zeros_like(free), free] if free.any() else [free]:
        if is_cut(graph, removed):
            return Outcome("optimal", removed, 0.0)
    return None


def _checked(graph: LabeledGraph, outcome: Outcome, method: str, engine: str, clock: Clock) -> Result:
    """Engines' values are inexact, so the objective is the checked cut's cost and the bounds stop there."""
    seconds = clock.seconds if outcome.seconds is None else outcome.seconds
    status, lower, metrics = outcome.status, outcome.lower_bound, outcome.metrics
    objective = None
    labels = side = cut_off = tuple[Hashable, ...]()
    if outcome.cut is not None:
        inside = graph.side_among(component := graph.components(outcome.cut))
        if inside is None:
            raise InvalidCutError(f"{method} returned labels that do not disconnect {graph.name}")
        removed = outcome.cut if outcome.as_given else outcome.cut & graph.crossing(inside)
        labels, side = tuple(graph.labels[i] for i in np.flatnonzero(removed)), graph.named(inside)
        is_whole = np.array_equal(removed, outcome.cut)
        cut_off = graph.named(graph.cut_off_among(component if is_whole else graph.components(removed)))
        objective = check_cut(graph, labels, side)
        if lower > objective * (1 + TOLERANCE):
            raise InvalidCutError(f"{method} claims the bound {lower}, above its own cut of {objective}")
        lower = objective if status == "optimal" else min(lower, objective)
    if metrics.root_bound is not None:
        metrics = replace(metrics, root_bound=min(metrics.root_bound, float(lower)))
    trace = [point._replace(lower=min(point.lower, float(lower))) for point in clock.trace()]
    return Result(
        graph.name,
        method,
        engine,
        status,
        objective,
        lower,
        labels,
        side,
        seconds,
        outcome.message,
        metrics,
        () if status == "too_large" else (*trace, Bounds.of(seconds, lower, objective)),
        cut_off,
    )

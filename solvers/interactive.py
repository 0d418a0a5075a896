"""Solving for someone who waits for the answer. Suites do not come here: what they time is always compiled."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.engines import engine_for_parameters, load_engine
from mlgcp.solvers.engines.session import Parameter
from mlgcp.solvers.kernels.compiling import uncompiled
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.results.checker import Goal
from mlgcp.solvers.results.result import Result
from mlgcp.solvers.solve import check_time_limit, solve

UNCOMPILED = "run without compiling, so this time is not representative"
SMALL = 1500
"""The most edges of a graph that is tried uncompiled. Up to here, plain Python mostly needs less than 0.2 s."""
_FEW_LINKS = 8
"""If some vertex has at most so many links, the search by paths usually needs only a few labels."""
_LINKS_PER_ALLOWANCE = 4000
"""The search by paths gets one allowance for so many links, which is about five times what an easy network takes."""


@dataclass
class InteractiveSolver:
    """Runs CONTRACT uncompiled on small graphs, which saves loading the compiled kernels.

    Uncompiled solves are some hundred times slower, so they share an allowance. Once it is spent, loading the kernels
    would have been as quick, and every later solve is compiled. A loop over many graphs is therefore fast too.
    """

    uncompiled_seconds: float = 0.5

    def solve(
        self,
        graph: LabeledGraph,
        variant: Variant,
        engine: str,
        time_limit: float | None,
        seed: int,
        parameters: Mapping[str, Parameter] | None = None,
        log: bool = False,
        goal: Goal | None = None,
    ) -> Result:
        """Returns the checked result. Formulations are always compiled, since people compare their times."""
        method = variant.method
        check_time_limit(time_limit)
        if parameters and not method.needs_engine:
            raise InputError(f"{variant.name} uses no engine, so it takes no parameters; choose a method such as eac")
        if parameters:
            engine = engine_for_parameters(engine, parameters)
            load_engine(engine).check_parameters(parameters)
        if log and not method.needs_engine:
            logging.getLogger("mlgcp").warning("%s uses no engine, so it has no log.", variant.name)

        if goal or not method.may_run_uncompiled:
            return solve(graph, variant, engine, time_limit, seed, parameters, log, goal)
        factor = _allowance_factor(graph)
        if factor and self.uncompiled_seconds > 0:
            allowance = factor * self.uncompiled_seconds
            if time_limit is not None:
                allowance = min(allowance, time_limit)
            with uncompiled():
                result = solve(graph, variant, engine, allowance, seed)
            self.uncompiled_seconds -= result.seconds / factor
            if result.status != "time_limit":
                return replace(result, message=UNCOMPILED)
        self.uncompiled_seconds = 0
        return solve(graph, variant, engine, time_limit, seed)


def _allowance_factor(graph: LabeledGraph) -> float:
    """Returns how many times the allowance the graph may take uncompiled. It is 0 if that is not worth trying.

    Where a link has several labels, the uncompiled method is the search by paths. That search is quick even on a large
    network, as long as a few labels cut it.
    """
    size = len(graph.edges) + len(graph.links)
    has_several_labels = any(labels for _, _, labels in graph.links)
    if has_several_labels and _fewest_links_at_a_vertex(graph) <= _FEW_LINKS:
        return max(4, size / _LINKS_PER_ALLOWANCE)
    return 1 if size <= SMALL else 0


def _fewest_links_at_a_vertex(graph: LabeledGraph) -> int:
    ends = np.concatenate([graph.edges[:, 0], graph.edges[:, 1], graph.link_table.u, graph.link_table.v])
    return int(np.bincount(ends, minlength=graph.n).min())

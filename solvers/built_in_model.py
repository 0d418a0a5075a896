"""A built-in formulation's model, for a user to build on."""

from contextlib import nullcontext
from functools import cache

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.kernels.compiling import announce_compiling
from mlgcp.solvers.methods import METHODS, Variant
from mlgcp.solvers.methods.built_in import Formulation
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.results.recording import running_clock
from mlgcp.solvers.solve import tiny_graph
from mlgcp.text import listing


def built_in_model(graph: LabeledGraph, variant: Variant) -> Model:
    method = variant.method
    if not isinstance(method, Formulation):
        formulations = [name for name, other in METHODS.items() if isinstance(other, Formulation)]
        raise InputError(
            f"{variant.name} is not a formulation, so it has no model; choose from: {listing(formulations)}"
        )
    if graph.links and not method.takes_groups(variant.options):
        raise InputError(f"{variant.name} cannot handle a link with several labels; use part2 or eac")
    _compile_kernels(method, variant, graph.terminals is not None)
    return method.model(graph, variant.options)


@cache
def _compile_kernels(method: Formulation, variant: Variant, terminals: bool) -> None:
    """Does what the warm-up of a built-in method does. The run has begun by now, so its clock is paused."""
    clock = running_clock()
    untimed = clock.compiling() if clock else nullcontext()
    with untimed, announce_compiling(variant.name):
        method.compile_kernels(tiny_graph(terminals), variant.options)

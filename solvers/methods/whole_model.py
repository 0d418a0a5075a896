"""A formulation's model of a graph, whole and with the real costs, for writing to a file."""

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.methods.built_in import Formulation
from mlgcp.solvers.models.model_file import WholeModel
from mlgcp.solvers.results.result import TooLargeError


def whole_model(graph: LabeledGraph, variant: Variant, conditions: str = "") -> WholeModel:
    """Returns the model, or raises `InputError` where a file of it would not have the graph's optimum."""
    method = variant.method
    if not isinstance(method, Formulation):
        raise InputError(f"{variant.name} is not a formulation, and has no model to write; choose one such as part2")
    reduced = graph.without_safe_links()
    if reduced.links and not method.takes_groups(variant.options):
        raise InputError(f"{variant.name} cannot handle a link with several labels; use part2")
    if reduced.side_without(reduced.marked(())) is not None:
        raise InputError(
            "the answer is 0, since the graph is already disconnected, and the formulations are for connected graphs; "
            "add --largest-component to write the model of its largest component"
        )
    remarks = [conditions] if conditions else []
    if reduced.n < graph.n:
        remarks.append("Vertices that are joined by links that never fail count as one, under the name of the first.")
    try:
        model = method.model(reduced, variant.options)
    except TooLargeError as error:
        raise InputError(str(error)) from None
    return WholeModel.of(model, reduced, variant.name, remarks)

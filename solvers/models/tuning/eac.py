"""Tuned EAC."""

from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.models.formulations.eac import eac
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.models.tuning.covers import CoverSteering

TUNING = """Each round adds up to 50 short constraints, found by MVCA weighted with z in the graph that is left once the
node's kept labels are contracted. It branches on the label that joins most components, and a label that would complete
a tree is cut without an LP."""


def tuned_eac(graph: LabeledGraph) -> Model:
    """Returns EAC's model, whose user cuts come from the steering."""
    model = eac(graph, fractional=False)
    model.steering = CoverSteering(model, graph)
    return model

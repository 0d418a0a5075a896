"""Finding many label sets that join a contracted graph: those that a point violates, or a packing for a bound."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.graph import Floats
from mlgcp.solvers.kernels.compiling import inner_kernel, kernel
from mlgcp.solvers.kernels.label_edges import LabelEdges
from mlgcp.solvers.models.separation.contraction import Contraction
from mlgcp.solvers.models.separation.light_sets import light_path, weighted_mvca
from mlgcp.solvers.models.separation.paths import Adjacency
from mlgcp.solvers.models.separation.trees import Labels, without_redundant

_MOST_MISSES = 10
"""A round of separation ends after this many searches that gave no new violated constraint."""
_MOST_WORK = 5e6
"""A round of separation, or a packing, looks at roughly this many edges at most."""
_BASE_WEIGHT = 0.05
"""Added to each z, so that a set does not grow long with labels at 0."""
_PUSH = 0.3
"""Shared out among a set's labels once it is found, as the LP would, so that the next search finds another."""
_LEAST_VIOLATION = 1e-3
_SAMPLE = 8
"""After this many sets, a packing gives up unless sets like them would exceed the budget."""


class Effort(NamedTuple):
    """How hard a round of separation searches."""

    most_sets: int
    most_trials: int
    """How many labels MVCA tries at each step."""


@kernel
def violated_covers(left: Contraction, paths: Adjacency, z: Floats, effort: Effort) -> NDArray[np.int64]:
    """Returns distinct label sets that join the graph and weigh less than 1. A line has a set's size, then its labels.

    The sets come from paths between the terminals if `paths` has edges, and otherwise from MVCA.
    """
    graph = left.graph
    most_sets = min(effort.most_sets, int(_MOST_WORK / graph.n) + 1)  # The work allows no more, so this saves memory.
    found = np.zeros((most_sets, min(graph.n, len(z)) + 1), np.int64)
    weight = z + _BASE_WEIGHT
    rows = misses = work = 0
    while rows < most_sets and misses < _MOST_MISSES and work < _MOST_WORK:
        if len(paths.label):
            labels = light_path(left, paths, weight)
        else:
            labels = weighted_mvca(left, weight, effort.most_trials)
        if not len(labels):
            break
        work += _work_for(graph, labels, effort.most_trials)
        labels = without_redundant(left, labels)
        total = 0.0
        for label in labels:
            total += z[label]
            weight[label] += _PUSH / len(labels) * (0.5 + (label + 7 * rows + 3 * misses) * 0.6180339887 % 1)
        if total < 1 - _LEAST_VIOLATION and _is_new(found[:rows], labels):
            found[rows, 0] = len(labels)
            for position, label in enumerate(labels):
                found[rows, position + 1] = label
            rows += 1
        else:
            misses += 1
    return found[:rows]


@kernel
def packing_exceeds(left: Contraction, cost: Floats, budget: float, most_trials: int) -> bool:
    """Whether a greedy packing proves that hitting every joining set costs more than the budget.

    Each set is charged what is left of its cheapest label's cost, and all its labels lose that much. The charges are
    a solution of the LP's dual, so their sum is a lower bound. With unit costs, it counts disjoint sets.
    """
    rest = cost.copy()
    available = rest.sum()
    charged = 0.0
    used = 0.0
    sets = 0
    work = 0
    while charged <= budget:
        is_hopeless = sets >= _SAMPLE and charged * available <= budget * used
        if is_hopeless or work >= _MOST_WORK:
            return False
        labels = weighted_mvca(left, 1 / rest, most_trials)
        if not len(labels):
            return False
        work += _work_for(left.graph, labels, most_trials)
        labels = without_redundant(left, labels)
        charge = np.inf
        for label in labels:
            charge = min(charge, rest[label])
        for label in labels:
            rest[label] -= charge
        charged += charge
        used += charge * len(labels)
        sets += 1
    return True


@inner_kernel
def _work_for(graph: LabelEdges, labels: Labels, most_trials: int) -> int:
    """Returns roughly how many edges it takes to find these labels, and to prune them."""
    label_count = len(graph.start) - 1
    tried = len(graph.edges) * min(most_trials, label_count) // label_count
    return tried + len(labels) * graph.n


@inner_kernel
def _is_new(found: NDArray[np.int64], labels: Labels) -> bool:
    """Whether no constraint of `found` has exactly these labels."""
    for row in found:
        shared = 0
        for label in row[1 : row[0] + 1] if row[0] == len(labels) else row[:0]:
            shared += label in labels
        if shared == len(labels):
            return False
    return True

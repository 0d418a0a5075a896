"""These functions work on arrays of edges, whose vertices and labels are positions."""

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Positions = NDArray[np.int64]


def canonical_rows(n: int, labels: int, u: Positions, v: Positions, label: Positions) -> Ints:
    """Returns the distinct rows (u, v, label) with u < v, sorted by label. There must be no self-loop."""
    pair = np.minimum(u, v) * n + np.maximum(u, v)
    if labels * n**2 < 2**63:  # One key sorts several times as fast as two.
        label, pair = np.divmod(np.sort(label * n**2 + pair), n**2)
    else:
        order = np.lexsort((pair, label))
        pair, label = pair[order], label[order]
    rows = np.empty((len(pair), 3), np.int32)
    rows[:, 0], rows[:, 1] = np.divmod(pair, n)
    rows[:, 2] = label
    repeats = ((pair[1:] == pair[:-1]) & (label[1:] == label[:-1])).nonzero()[0]
    return np.delete(rows, repeats, axis=0) if len(repeats) else rows


def component_numbers(n: int, u: Ints, v: Ints) -> Ints:
    """Returns each vertex's component, numbered in the order of the components' first vertices.

    SciPy's function takes ten times as long on a small graph.
    """
    vertices = np.arange(n)
    root = vertices.copy()
    one, other = u.astype(np.intp), v.astype(np.intp)  # NumPy indexes fastest with these.
    while len(one):  # Each root joins its lowest neighbour, so two rounds at least halve the roots.
        np.minimum.at(root, np.maximum(one, other), np.minimum(one, other))
        above = root[root]
        while np.count_nonzero(above != root):
            root = above
            above = root[root]
        one, other = root[one], root[other]
        apart = one != other
        one, other = one[apart], other[apart]
    return (root == vertices).cumsum(dtype=np.int32)[root] - 1

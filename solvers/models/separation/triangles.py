"""Enumerating P3E's violated triangle constraints."""

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.graph import Mask
from mlgcp.solvers.kernels.compiling import kernel

MOST_ROWS = 20_000
"""The most constraints for one point, so that a callback cannot outlast the time limit. Up to n = 50, it is all."""


@kernel
def violated_triangles(pair: NDArray[np.int64], apart: Mask) -> NDArray[np.int64]:
    """Returns rows of pair numbers (ij, jk, ki) in which k and i are apart although both are together with j."""
    n = len(pair)
    found, count = np.empty((MOST_ROWS, 3), np.int64), 0
    for i in range(n):
        for k in range(i + 1, n):
            if not apart[pair[k, i]]:
                continue
            for j in range(n):
                if j != i and j != k and not apart[pair[i, j]] and not apart[pair[j, k]]:
                    found[count] = pair[i, j], pair[j, k], pair[k, i]
                    count += 1
                    if count == MOST_ROWS:
                        return found
    return found[:count]

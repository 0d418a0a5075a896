"""Draws edges and labels uniformly, as in Cerulli et al. (2005).

A suite waits for thousands of small graphs, so many draws become graphs in one pass.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mlgcp.graphs.density import edge_count
from mlgcp.graphs.edge_rows import Ints, Positions, component_numbers


def draw_edges(n: int, labels: int, density: float, rng: np.random.RandomState) -> Positions:
    """Returns a number for each edge: its label times the count of all pairs u < v, plus its pair's position."""
    pairs = n * (n - 1) // 2
    drawn = rng.permutation(pairs)[: edge_count(n, density)]
    return rng.randint(labels, size=len(drawn), dtype=np.int64) * pairs + drawn


def rows_if_connected(n: int, draws: Sequence[Positions]) -> list[Ints | None]:
    """Returns each draw's rows (u, v, label) in canonical form, or None if they do not connect the vertices."""
    # A draw's pairs are distinct, so sorting its numbers is all that the canonical form needs.
    label, pair = np.divmod(np.sort(draws), n * (n - 1) // 2)
    first_pair_of = np.arange(n, 0, -1).cumsum() - n
    u = first_pair_of.searchsorted(pair, "right") - 1
    v = u + 1 + pair - first_pair_of[u]
    rows = np.stack([u, v, label], axis=-1, dtype=np.int32)
    return [own if is_connected else None for own, is_connected in zip(rows, _connects(n, rows), strict=True)]


def _connects(n: int, rows: Ints) -> NDArray[np.bool_]:
    """Returns for each draw whether it is connected. It takes the draws as the parts of one graph."""
    count = len(rows)
    offset = n * np.arange(count, dtype=np.int32)[:, None]
    u = rows[:, :, 0] + offset
    v = rows[:, :, 1] + offset
    component = component_numbers(count * n, u.ravel(), v.ravel()).reshape(count, n)
    return component.min(axis=1) == component.max(axis=1)

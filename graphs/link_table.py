"""A graph's links as arrays, on which NumPy and compiled code can work."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from mlgcp.graphs.canonical import Link
from mlgcp.graphs.edge_rows import Positions


class LinkTable(NamedTuple):
    """The labels of link i are entries start[i] to start[i + 1] of `label`."""

    u: Positions
    v: Positions
    """By link, its two ends."""
    start: Positions
    label: Positions
    link: Positions
    """By entry of `label`, its link."""

    @staticmethod
    def of(links: Sequence[Link]) -> "LinkTable":
        label_sets = [labels for _, _, labels in links]
        lengths = np.fromiter(map(len, label_sets), np.int64)
        start = np.zeros(len(links) + 1, np.int64)
        start[1:] = lengths.cumsum()
        return LinkTable(
            u=np.fromiter([u for u, _, _ in links], np.int64),
            v=np.fromiter([v for _, v, _ in links], np.int64),
            start=start,
            label=np.fromiter(chain.from_iterable(label_sets), np.int64),
            link=np.arange(len(links)).repeat(lengths),
        )

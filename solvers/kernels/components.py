"""Connected components that grow by merging and shrink again by undoing merges, last first."""

from typing import NamedTuple

import numpy as np

from mlgcp.graphs.graph import Ints
from mlgcp.solvers.kernels.compiling import inner_kernel, kernel


class Components(NamedTuple):
    """A partition of the vertices. A merge renames the smaller component, so looking up a vertex is one read."""

    root: Ints
    """The vertex that names each vertex's component."""
    size: Ints
    """By root, the number of vertices in its component. A vertex may start with another size than 1."""
    next: Ints
    """Links each component's members in a ring."""
    absorbed: Ints
    """The roots that merges have renamed, in order."""
    merges: Ints
    """One cell: how many merges are in force."""


@kernel
def singletons(n: int) -> Components:
    """Returns n components of one vertex each."""
    vertices = np.arange(n).astype(np.int32)
    return Components(vertices, np.ones(n, np.int32), vertices.copy(), vertices.copy(), np.zeros(1, np.int32))


@inner_kernel
def count(components: Components) -> int:
    return len(components.root) - components.merges[0]


@inner_kernel
def next_member(components: Components, member: int) -> int:
    """Returns the next member of the vertex's component, or -1 after the last. The first member is the root."""
    following = components.next[member]
    return -1 if following == components.root[member] else following


@inner_kernel
def merge(components: Components, u: int, v: int) -> None:
    large, small = components.root[u], components.root[v]
    if large == small:
        return
    if components.size[large] < components.size[small]:
        large, small = small, large
    _rename(components, small, large)
    components.next[large], components.next[small] = components.next[small], components.next[large]
    components.size[large] += components.size[small]
    components.absorbed[components.merges[0]] = small
    components.merges[0] += 1


@inner_kernel
def undo(components: Components, merges: int) -> None:
    """Returns to the state in which `merges` merges were in force."""
    while components.merges[0] > merges:
        components.merges[0] -= 1
        small = components.absorbed[components.merges[0]]
        large = components.root[small]
        components.size[large] -= components.size[small]
        components.next[large], components.next[small] = components.next[small], components.next[large]
        _rename(components, small, small)


@inner_kernel
def _rename(components: Components, first: int, root: int) -> None:
    """Gives all members of the first one's ring a new root."""
    components.root[first] = root
    member = components.next[first]
    while member != first:
        components.root[member] = root
        member = components.next[member]

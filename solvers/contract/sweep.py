"""Sweeping the vertices into one side. Most are settled by a flow alone, and the rest by branching."""

from mlgcp.solvers.contract.branching import Workspace, separate
from mlgcp.solvers.contract.flow import clear, send
from mlgcp.solvers.contract.state import Search, exhausted, hopeless, mark, paid, restore, size_of
from mlgcp.solvers.kernels.compiling import inner_kernel, kernel
from mlgcp.solvers.kernels.components import merge

_LONG_PATH = 16
"""After a path of more steps, the flow is left in place: the next vertex can turn it round with a short path."""

_LARGE_PARTS = 32
"""A part is large if there is room for fewer than this many like it."""


@kernel
def sweep(search: Search, workspace: Workspace, giant: int) -> bool:
    """Finds the best cut that agrees with the decisions so far. Returns False if the budget ran out first.

    Without terminals it leaves each vertex that it has settled merged with `giant`, so it can be resumed.
    """
    graph, flow, root = search.graph, workspace.flow, search.parts.root
    if graph.source >= 0:
        start = mark(search)
        for near, far in ((graph.source, graph.target), (graph.target, graph.source)):
            merge(search.parts, giant, near)
            finished = separate(search, workspace, far, near)
            restore(search, start)
            if not finished:
                return False
        return True

    clear(search, flow)
    search.now.work += search.real_count // 2
    # Large parts go first: they are quickly settled, and with them merged the rest is often hopeless.
    for least_size in (search.real_count // _LARGE_PARTS + 2, 1):
        for vertex in workspace.order:
            if root[vertex] == root[giant] or size_of(search, vertex) < least_size:
                continue
            if hopeless(search, giant):
                return True
            if not _settle(search, workspace, vertex, giant) or exhausted(search):
                return False
    return True


@inner_kernel
def _settle(search: Search, workspace: Workspace, vertex: int, giant: int) -> bool:
    """Finds the best cut between the vertex and the giant, and merges the two. Returns False if the budget ran out."""
    flow = workspace.flow
    if paid(search) + send(search, flow, vertex, giant) <= search.now.cutoff:
        if not separate(search, workspace, vertex, giant):
            return False
        clear(search, flow)
    elif flow.now.longest <= _LONG_PATH:
        clear(search, flow)
    merge(search.parts, giant, vertex)
    return True

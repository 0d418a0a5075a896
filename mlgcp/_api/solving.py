"""Solving one graph, and the built-in models to build on."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

from mlgcp._api.networks import AnyGraph, as_scenario
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.risks import questions
from mlgcp.solvers.built_in_model import built_in_model
from mlgcp.solvers.engines.session import Parameter
from mlgcp.solvers.methods import METHODS, Variant
from mlgcp.solvers.methods.custom_formulation import CustomFormulation
from mlgcp.solvers.methods.custom_python import CustomFunction, LiveCode
from mlgcp.solvers.models.model import Model
from mlgcp.solvers.results.result import Result


def solve(
    graph: AnyGraph,
    method: str = "auto",
    *,
    engine: str = "auto",
    time_limit: float | None = None,
    source: Hashable | None = None,
    target: Hashable | None = None,
    label_attr: str | None = None,
    costs: Mapping[Hashable, float] | None = None,
    seed: int = 0,
    unlabelled: str | None = None,
    split: str | None = None,
    sites: Iterable[Hashable] = (),
    protect: Iterable[Hashable] = (),
    failed: Iterable[Hashable] = (),
    min_lost: int = 1,
    parameters: Mapping[str, Parameter] | None = None,
    log: bool = False,
    formulation: Callable[..., Any] | None = None,
    function: Callable[..., Any] | None = None,
) -> Result:
    """Returns the cheapest set of labels whose removal disconnects the graph, or separates `source` from `target`.

    The problem is NP-hard. At the time limit, or on Ctrl-C, the result has the best cut so far and a lower bound.

    Args:
        graph: A networkx graph of any kind, what `read` returned, or a path.
        method: A method's name, with any options, such as `"eac(tuned=true)"`. `"auto"` is CONTRACT.
        engine: `"cplex"` or `"scip"`. `"auto"` is CPLEX if the licence allows the model.
        time_limit: The limit in seconds.
        source: One of two vertices to separate.
        target: The other of the two.
        label_attr: As for `read`.
        costs: Costs by label. Any other label costs 1, unless its edges have a `cost`.
        seed: The method's random seed.
        unlabelled: As for `read`.
        split: As for `read`.
        sites: The vertices that matter. By default all do.
        protect: Labels that cannot fail.
        failed: Labels that have failed already.
        min_lost: How many of the sites a cut must lose.
        parameters: The engine's parameters, under its own names.
        log: Whether the engine writes its log to stderr.
        formulation: In place of `method`, a function from the graph to a `Model`, or to a pair of a docplex model and
            its variables z. It runs in this process, and its cut is checked.
        function: In place of `method`, a function that returns labels. It too runs in this process.

    Examples:
        Two triangles, joined by two links that lie in one duct:

        >>> import networkx as nx
        >>> network = nx.MultiGraph()
        >>> for u, v in ["ab", "bc", "ca", "xy", "yz", "zx"]:
        ...     _ = network.add_edge(u, v, label=u + v)
        >>> _ = network.add_edges_from(["ax", "by"], label="duct")
        >>> result = solve(network)
        >>> result.status, result.objective, result.labels, result.side
        ('optimal', 1.0, ('duct',), ('a', 'b', 'c'))
        >>> solve(network, costs={"duct": 5}, source="c", target="z").objective
        2.0
    """
    scenario = as_scenario(
        graph,
        source=source,
        target=target,
        label_attr=label_attr,
        costs=costs,
        unlabelled=unlabelled,
        split=split,
        sites=sites,
        protect=protect,
        failed=failed,
        min_lost=min_lost,
    )
    variant = _variant(method, formulation, function)
    return questions.cheapest(scenario, variant, engine, time_limit, seed, parameters, log)


def model(graph: AnyGraph, method: str = "part2") -> Model:
    """Returns the model of a built-in formulation, for a formulation of your own to extend and return.

    The model has the paper's variables as `z`, `w` and `x`. Vertices and labels are positions in `graph.vertices` and
    `graph.labels`. A tuned form accepts user cuts, and constraints on z and w. It refuses further variables and lazy
    constraints.

    Args:
        graph: The graph that your formulation was given.
        method: The formulation, with any options, such as `"part2(tuned=true)"`.

    Examples:
        >>> def with_a_cut(graph):
        ...     extended = model(graph, "part2")
        ...     extended.add_cuts("some label", lambda point: extended.z.sum() >= 1)
        ...     return extended
        >>> square = LabeledGraph.build("abcd", "wxyz", [(0, 1, 0), (1, 2, 1), (2, 3, 2), (0, 3, 3)])
        >>> result = solve(square, formulation=with_a_cut, engine="scip")
        >>> result.objective, sorted(result.metrics.custom)
        (2.0, ['cuts.some label', 'seconds.some label'])
    """
    if not isinstance(method, str):
        raise InputError(f'`method` is the name of a formulation, such as "part2", not {type(method).__name__}')
    if not isinstance(graph, LabeledGraph):
        graph = as_scenario(graph).graph
    return built_in_model(graph, Variant.parse(method))


def _variant(method: str, formulation: Callable[..., Any] | None, function: Callable[..., Any] | None) -> Variant:
    if callable(method):
        raise InputError("`method` is a name; pass your own code as `formulation=` or `function=`")
    own = [code for code in (formulation, function) if code is not None]
    if not own:
        return Variant.parse(method)
    if len(own) > 1 or method != "auto":
        raise InputError("give only one of `method`, `formulation` and `function`")
    if not callable(own[0]):
        raise InputError(f"`formulation` and `function` take a function of the graph, not {type(own[0]).__name__}")
    code = LiveCode(own[0])
    name = f"own {code.name}" if code.name.lower() in METHODS else code.name
    return Variant(name, custom=CustomFunction(code) if formulation is None else CustomFormulation(code))

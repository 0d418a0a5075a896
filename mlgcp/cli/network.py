"""The options that say how to read a network, and what to ask about it."""

from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from mlgcp.graphs.graph import LabeledGraph
    from mlgcp.risks.scenario import Scenario

Index = Annotated[int | None, typer.Option(metavar="K", help="Only this graph of a matrix file, from 0.")]
Source = Annotated[str | None, typer.Option(metavar="V", help="Separate this vertex from the target.")]
Target = Annotated[str | None, typer.Option(metavar="V", help="Separate this vertex from the source.")]
Columns = Annotated[
    str | None, typer.Option(metavar="U,V,LABEL", help="Header names or positions from 1; a fourth is the cost.")
]
LabelAttr = Annotated[str | None, typer.Option(metavar="NAME", help="The edge attribute with the label.")]
Unlabelled = Annotated[str | None, typer.Option(metavar="own|safe", help="A link with no label fails alone, or never.")]
Split = Annotated[str | None, typer.Option(metavar="SEP", help='What parts several labels in a cell; "" for nothing.')]
Largest = Annotated[bool, typer.Option("--largest-component", help="Leave out the others.")]
Sites = Annotated[
    list[str] | None, typer.Option("--site", metavar="V", help="A vertex that matters; repeat it. Default: all.")
]
Protect = Annotated[list[str] | None, typer.Option(metavar="L", help="A label that cannot be chosen; repeat it.")]
Failed = Annotated[list[str] | None, typer.Option(metavar="L", help="A label that has failed already; repeat it.")]
MinLost = Annotated[int, typer.Option(metavar="N", help="A cut loses at least this many sites.")]


def narrowed(graph: "LabeledGraph", largest_component: bool, source: str | None, target: str | None) -> "LabeledGraph":
    """Returns the graph with `--largest-component`, `--source` and `--target` applied."""
    if largest_component:
        graph = graph.largest_component()
    return graph.between(source, target)


def scenario(
    graph: "LabeledGraph", sites: list[str] | None, protect: list[str] | None, failed: list[str] | None, min_lost: int
) -> "Scenario":
    """Returns the scenario that `--site`, `--protect`, `--failed` and `--min-lost` describe."""
    from mlgcp.risks.scenario import Scenario

    return Scenario.of(graph, sites=sites or (), protect=protect or (), failed=failed or (), min_lost=min_lost)

"""The options that say how to read a network and what to ask about it, and the steps that apply them."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from mlgcp.cli.common import at_home, say
from mlgcp.graphs.errors import InputError

if TYPE_CHECKING:
    from mlgcp.graphs.graph import LabeledGraph
    from mlgcp.risks.scenario import Scenario

NetworkFile = Annotated[
    Path, Argument(callback=at_home, help="A network file, in any format that `mlgcp solve` reads.")
]
Separator = Annotated[
    str | None, Option(metavar="SEP", help='The separator between labels in one cell; "" never splits.')
]


@dataclass(frozen=True)
class NetworkOptions:
    """The options of every command that reads a network."""

    index: Annotated[int | None, Option(metavar="K", help="Use only this graph of a matrix file, counting from 0.")] = (
        None
    )
    source: Annotated[str | None, Option(metavar="V", help="Separate this vertex from the target.")] = None
    target: Annotated[str | None, Option(metavar="V", help="Separate this vertex from the source.")] = None
    columns: Annotated[
        str | None,
        Option(
            metavar="U,V,LABEL",
            help="The columns to read, by name or by position from 1. A fourth column is the cost. Write A+B for two "
            "label columns.",
        ),
    ] = None
    label_attr: Annotated[str | None, Option(metavar="NAME", help="The edge attribute that holds the label.")] = None
    unlabelled: Annotated[
        str | None,
        Option(metavar="own|safe", help="Whether a link with no label fails on its own (own) or never fails (safe)."),
    ] = None
    split: Separator = None
    link_id: Annotated[
        str | None, Option(metavar="NAME", help="A column of link ids. Rows with the same ends and id are one link.")
    ] = None
    largest_component: Annotated[
        bool, Option("--largest-component", help="Use only the largest connected component.")
    ] = False
    protect: Annotated[
        list[str] | None, Option(metavar="L", help="A label that cannot be removed. Can be repeated.")
    ] = None
    failed: Annotated[
        list[str] | None, Option(metavar="L", help="A label that has already failed. Can be repeated.")
    ] = None

    def read(self, file: Path) -> list["LabeledGraph"]:
        from mlgcp.graphs.formats import read_graphs

        return read_graphs(file, self.columns, self.label_attr, self.unlabelled, self.split, self.link_id)

    def narrowed(self, graph: "LabeledGraph") -> "LabeledGraph":
        """Returns the graph with `--largest-component`, `--source` and `--target` applied."""
        if self.largest_component:
            graph = graph.largest_component()
        return graph.between(self.source, self.target)

    def scenario(self, graph: "LabeledGraph") -> "Scenario":
        from mlgcp.risks.scenario import Scenario

        return Scenario.of(graph, protect=self.protect or (), failed=self.failed or ())

    def one_scenario(self, file: Path, output: Path | None) -> "Scenario":
        """Returns the scenario on one graph of the file, and says what was read. `output` is the file to be written."""
        from mlgcp.graphs.formats import pick_graph
        from mlgcp.solvers.results.wording import what_was_read

        if output and output.resolve() == file.resolve():
            raise InputError(f"{output} is the network; name another file to write")
        graph = self.narrowed(pick_graph(self.read(file), self.index))
        scenario = self.scenario(graph)
        say(what_was_read(graph))
        return scenario


@dataclass(frozen=True)
class SiteOptions(NetworkOptions):
    """The options of a command that can also count the sites that a cut loses."""

    sites: Annotated[
        list[str] | None,
        Option(
            "--site", metavar="V", help="A vertex that must stay connected. Can be repeated. Default: all vertices."
        ),
    ] = None
    min_lost: Annotated[int, Option(metavar="N", help="Count only cuts that disconnect at least this many sites.")] = 1

    def scenario(self, graph: "LabeledGraph") -> "Scenario":
        from mlgcp.risks.scenario import Scenario

        return Scenario.of(graph, self.sites or (), self.protect or (), self.failed or (), self.min_lost)

"""`mlgcp model`."""

from pathlib import Path
from typing import Annotated

import typer

from mlgcp.cli import network
from mlgcp.cli.common import at_home, say, writing_to
from mlgcp.graphs.errors import InputError


def model(
    file: Annotated[Path, typer.Argument(callback=at_home, help="A network, as for `mlgcp solve`.")],
    out: Annotated[Path, typer.Argument(callback=at_home, metavar="OUT.lp|OUT.mps")],
    method: Annotated[str, typer.Option(metavar="M", help="part2, part, part2t or p3e.")] = "part2",
    index: network.Index = None,
    source: network.Source = None,
    target: network.Target = None,
    columns: network.Columns = None,
    label_attr: network.LabelAttr = None,
    unlabelled: network.Unlabelled = None,
    split: network.Split = None,
    largest_component: network.Largest = False,
    protect: network.Protect = None,
    failed: network.Failed = None,
) -> None:
    """Write a formulation's whole model as an LP or MPS file, for another solver."""
    from mlgcp.graphs.formats import pick_graph, read_graphs
    from mlgcp.solvers.methods import Variant
    from mlgcp.solvers.methods.whole_model import whole_model
    from mlgcp.solvers.models.model_file import WRITERS
    from mlgcp.solvers.results.wording import what_was_read

    lines_of = WRITERS.get(out.suffix.lower())
    if lines_of is None:
        raise InputError(f"name a file that ends in {' or '.join(WRITERS)}, not {out.name}")
    if out.resolve() == file.resolve():
        raise InputError(f"{out} is the network; name another file to write")
    variant = Variant.parse(method)
    graphs = read_graphs(file, columns=columns, label_attr=label_attr, unlabelled=unlabelled, split=split)
    graph = network.narrowed(pick_graph(graphs, index), largest_component, source, target)
    scenario = network.scenario(graph, sites=None, protect=protect, failed=failed, min_lost=1)
    say(what_was_read(graph))

    whole = whole_model(scenario.graph, variant, scenario.conditions_text)
    with writing_to(out) as draft, draft.open("w", encoding="ascii") as stream:
        stream.writelines(f"{line}\n" for line in lines_of(whole))
    say(f"Wrote {out}: {len(whole.names):,} variables and {sum(map(len, whole.rows)):,} rows.")

"""`mlgcp model`."""

from pathlib import Path
from typing import Annotated

import typer

from mlgcp.cli.common import at_home, say, writing_to
from mlgcp.cli.network import NetworkFile, NetworkOptions
from mlgcp.graphs.errors import InputError


def model(
    file: NetworkFile,
    out: Annotated[Path, typer.Argument(callback=at_home, metavar="OUT.lp|OUT.mps")],
    *,
    method: Annotated[str, typer.Option(metavar="M", help="The formulation: part2, part, part2t or p3e.")] = "part2",
    network: NetworkOptions,
) -> None:
    """Write a formulation as an LP or MPS file, for another solver."""
    from mlgcp.solvers.methods import Variant
    from mlgcp.solvers.methods.whole_model import whole_model
    from mlgcp.solvers.models.model_file import WRITERS

    lines_of = WRITERS.get(out.suffix.lower())
    if lines_of is None:
        raise InputError(f"name a file that ends in {' or '.join(WRITERS)}, not {out.name}")
    variant = Variant.parse(method)
    scenario = network.one_scenario(file, out)
    whole = whole_model(scenario.graph, variant, scenario.conditions_text)
    with writing_to(out) as draft, draft.open("w", encoding="ascii") as stream:
        stream.writelines(f"{line}\n" for line in lines_of(whole))
    say(f"Wrote {out}: {len(whole.names):,} variables and {sum(map(len, whole.rows)):,} constraints.")

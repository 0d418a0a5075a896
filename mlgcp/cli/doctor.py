"""`mlgcp doctor`."""

import platform
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from mlgcp.cli.common import at_home, printable
from mlgcp.graphs.errors import InputError


def doctor(
    studio: Annotated[
        Path | None,
        typer.Option(callback=at_home, metavar="DIR", help="Print the commands that link the CPLEX Studio in DIR."),
    ] = None,
) -> None:
    """Check the installed engines and the CPLEX licence. It also lists the methods."""
    if studio:
        from mlgcp.solvers.engines.studio import how_to_link

        print(printable("\n".join(how_to_link(studio, sys.version_info[:2], sys.platform, platform.machine()))))
    else:
        _report()


def _report() -> None:
    from mlgcp.experiments.provenance import engine_release, machine, versions
    from mlgcp.solvers.engines import ENGINES
    from mlgcp.solvers.methods import METHODS

    print(", ".join(f"{package} {version}" for package, version in versions().items()))
    print("Machine: {cpu}, {cores} cores, {system}, id {machine}".format(**machine()))
    print(f"Methods: {', '.join(METHODS)}")
    if find_spec("distributed"):
        print("Dask:    installed")
    else:
        print("Dask:    not installed; --scheduler needs the cluster extra")
    editions = {}
    for engine in ENGINES:
        heading = f"{engine.upper()}:"
        try:
            version, edition = engine_release(engine)
        except InputError:
            print(f"{heading:8} not installed")
        else:
            print(f"{heading:8} {version}, {edition} edition")
            editions[engine] = edition
    _advise_on_cplex(editions.get("cplex"))


def _advise_on_cplex(edition: str | None) -> None:
    """Prints how to get a full CPLEX, unless it is here. `edition` is None if CPLEX is not installed."""
    from mlgcp.solvers.engines.getting_cplex import what_brings_cplex

    if edition == "community":
        print(
            "\nThe Community Edition allows 1,000 variables and 1,000 constraints. Larger models run on SCIP by "
            "default.\nTo link a full licence, install the cplex package of your Studio's version, and run `docplex "
            "config --upgrade`.\nFor the exact commands, run `mlgcp doctor --studio DIR` with the folder of your "
            "CPLEX Studio."
        )
    elif edition is None:
        print(f"\nEverything runs on SCIP; {what_brings_cplex()}.")

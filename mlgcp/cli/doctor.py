"""`mlgcp doctor`."""

import sys
from importlib.util import find_spec
from pathlib import Path

from mlgcp.graphs.errors import InputError


def doctor() -> None:
    """Say which engines, editions and methods are here."""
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
            "\nThe Community Edition takes 1,000 variables and 1,000 rows; `--engine auto` gives larger work to SCIP.\n"
            "To link a full licence, install the cplex package of the same version as CPLEX Studio, then run\n"
            f"  {Path(sys.executable).with_name('docplex')} config --upgrade <Studio folder>\n"
            "Reinstalling the cplex package undoes the link."
        )
    elif edition is None:
        print(f"\nEverything runs on SCIP; {what_brings_cplex()}.")

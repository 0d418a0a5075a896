"""Says what would bring CPLEX, if it is missing. `make` runs this once it has installed mlgcp."""

from importlib.util import find_spec

from mlgcp.solvers.engines.getting_cplex import what_brings_cplex

if find_spec("cplex") is None:
    print(f"Installed without CPLEX, so everything runs on SCIP; {what_brings_cplex()}.")

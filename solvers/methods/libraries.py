"""Telling which library a user's model is from, without importing any of them."""

from typing import Any

_OTHER_LIBRARIES = {
    "gurobipy": "gurobipy",
    "pulp": "PuLP",
    "pyomo": "Pyomo",
    "pyscipopt": "PySCIPOpt",
    "ortools": "OR-Tools",
    "highspy": "highspy",
    "mip": "Python-MIP",
    "cvxpy": "CVXPY",
    "xpress": "Xpress",
    "cplex": "the package cplex",
}
"""By the name of its package, what a library is called."""


def is_docplex_pair(built: Any) -> bool:
    """Whether a formulation returned a docplex model and something beside it, which has to be its variables z."""
    return _is_pair(built) and "docplex" in _packages(built[0])


def refuse_other_models(built: Any) -> None:
    """Raises `TypeError` unless a formulation returned a docplex pair, and says what to do with what it did return."""
    if is_docplex_pair(built):
        return
    model = built[0] if _is_pair(built) else built
    for package in _packages(model):
        if package in _OTHER_LIBRARIES:
            raise TypeError(
                f"this model is from {_OTHER_LIBRARIES[package]}, and a formulation returns an mlgcp.Model or a "
                "docplex model. Solve it in a function that returns the labels and the bound: see "
                '"A model from another library" in the manual (docs/own-methods.md)'
            )
    found = f"{type(model).__module__}.{type(model).__name__}".removeprefix("builtins.")
    where = "in a pair" if _is_pair(built) else "alone"
    raise TypeError(
        f"a formulation returns an mlgcp.Model alone, or a pair of a docplex model and z, not {found} {where}"
    )


def _is_pair(built: Any) -> bool:
    return isinstance(built, tuple | list) and len(built) == 2


def _packages(model: Any) -> list[str]:
    """Returns the packages of the model's class and of that class's bases."""
    return [kind.__module__.partition(".")[0] for kind in type(model).__mro__]

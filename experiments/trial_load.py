"""Loading a user's Python methods once before their suite starts, each in a worker of its own.

That shows whether a method can be loaded at all, and whether it builds a docplex model and so needs CPLEX.
"""

import sys
from collections.abc import Iterator
from contextlib import closing, suppress
from typing import NamedTuple

from mlgcp.experiments.supervisor import Supervisor
from mlgcp.graphs.errors import InputError
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.methods.libraries import is_docplex_pair
from mlgcp.solvers.methods.own_python import Code
from mlgcp.solvers.results.recording import recording
from mlgcp.solvers.results.result import Clock
from mlgcp.solvers.solve import tiny_graph


class Trial(NamedTuple):
    problem: str = ""
    """Why the method cannot be loaded, with the file and line. It is empty if it can."""
    builds_docplex: bool = False


def try_loading(variant: Variant) -> Trial:
    code = variant.method.own_code
    if not isinstance(code, Code):
        return Trial()
    with closing(Supervisor(is_quiet=True)) as supervisor:
        found = supervisor.ask("try loading", variant)
    return found[-1] if found else Trial(f"loading {code.path} crashed or did not end")


def findings(variant: Variant) -> Iterator[Trial]:
    """Runs in the worker. It yields what is known after each step, since the next step may crash."""
    code = variant.method.own_code
    assert isinstance(code, Code)
    try:
        code.load()
    except (Exception, SystemExit) as error:
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        line = code.last_line_passed(error)
        yield Trial(f"{code.path}, line {line}: {cause}" if line else f"{code.path}: {cause}")
        return
    uses_docplex = "docplex.mp.model" in sys.modules or b"docplex" in code.source
    if not (uses_docplex and variant.method.needs_engine):
        yield Trial()
        return
    yield Trial(builds_docplex=True)
    with suppress(Exception, SystemExit), recording(Clock(None)):  # The runs will report an error.
        yield Trial(builds_docplex=is_docplex_pair(code(tiny_graph(), **variant.options)))

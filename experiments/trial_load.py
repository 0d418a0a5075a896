"""Loading a user's Python methods once before their suite starts, each in a worker of its own.

That shows whether a method can be loaded at all, and whether it builds a docplex model and so needs CPLEX.
"""

import sys
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from typing import NamedTuple

from mlgcp.experiments.supervisor import Supervisor
from mlgcp.graphs.errors import InputError
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.methods.custom_python import Code
from mlgcp.solvers.methods.libraries import is_docplex_pair
from mlgcp.solvers.results.recording import recording
from mlgcp.solvers.results.result import Clock
from mlgcp.solvers.solve import tiny_graph
from mlgcp.text import error_text, shortened


class Trial(NamedTuple):
    problem: str = ""
    """Why the method cannot be loaded, with the file and line. It is empty if it can."""
    builds_docplex: bool = False
    depends_on_options: bool = False
    """Whether the function had to be called to find that out."""


def try_loading(variants: Iterable[Variant]) -> dict[str, Trial]:
    """Returns each method's trial by its name. The methods of a sweep share one, if their options cannot matter."""
    shared: dict[tuple[Code, bool], Trial] = {}
    trials = {}
    for variant in variants:
        code = variant.method.custom_code
        if not isinstance(code, Code):
            trials[variant.name] = Trial()
            continue
        key = code, variant.method.needs_engine
        if key not in shared or shared[key].depends_on_options:
            shared[key] = _trial_in_a_worker(variant, code)
        trials[variant.name] = shared[key]
    return trials


def _trial_in_a_worker(variant: Variant, code: Code) -> Trial:
    with closing(Supervisor(is_quiet=True)) as supervisor:
        found = supervisor.ask("try loading", variant)
    return found[-1] if found else Trial(f"loading {code.path} crashed or did not end")


def findings(variant: Variant) -> Iterator[Trial]:
    """Runs in the worker. It yields what is known after each step, since the next step may crash."""
    code = variant.method.custom_code
    assert isinstance(code, Code)
    try:
        code.load()
    except (Exception, SystemExit) as error:
        cause = shortened(str(error)) if isinstance(error, InputError) else error_text(error)
        line = code.last_line_passed(error)
        yield Trial(f"{code.path}, line {line}: {cause}" if line else f"{code.path}: {cause}")
        return
    uses_docplex = "docplex.mp.model" in sys.modules or b"docplex" in code.source
    if not (uses_docplex and variant.method.needs_engine):
        yield Trial()
        return
    yield Trial(builds_docplex=True, depends_on_options=True)
    with suppress(Exception, SystemExit), recording(Clock(None)):  # The runs will report an error.
        built = code(tiny_graph(), **variant.options)
        yield Trial(builds_docplex=is_docplex_pair(built), depends_on_options=True)

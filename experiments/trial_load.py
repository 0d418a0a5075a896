"""Loading a user's Python methods once before their suite starts, each in a process of its own.

That shows whether a method can be loaded at all, and whether it builds a docplex model and so needs CPLEX.
"""

import json
import os
import pickle
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from traceback import extract_tb
from typing import Any, NamedTuple

from mlgcp.graphs.errors import InputError
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.methods.libraries import is_docplex_pair
from mlgcp.solvers.methods.own_python import Code, OwnFormulation, OwnFunction
from mlgcp.solvers.solve import tiny_graph

_PATIENCE = 300.0
"""Seconds for the file's imports."""


class Trial(NamedTuple):
    problem: str = ""
    """Why the method cannot be loaded, with the file and line. It is empty if it can."""
    builds_docplex: bool = False


def try_loading(variant: Variant) -> Trial:
    code = _code_of(variant)
    if code is None:
        return Trial()
    command = [sys.executable, "-P", "-m", __name__]
    try:
        output = subprocess.run(command, input=pickle.dumps(variant), capture_output=True, timeout=_PATIENCE).stdout
    except subprocess.TimeoutExpired as late:
        output = late.stdout or b""
    if not output:
        return Trial(f"loading {code.path} crashed or did not end")
    return Trial(*json.loads(output.splitlines()[-1]))


def _code_of(variant: Variant) -> Code | None:
    method = variant.own
    code: Any = None
    if isinstance(method, OwnFunction):
        code = method.code
    elif isinstance(method, OwnFormulation):
        code = method.formulation
    return code if isinstance(code, Code) else None


def _findings(variant: Variant) -> Iterator[Trial]:
    """Yields what is known after each step, since the next step may crash."""
    code = _code_of(variant)
    assert code is not None
    try:
        code.load()
    except (Exception, SystemExit) as error:
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        yield Trial(f"{_place(error, code.path)}: {cause}")
        return
    uses_docplex = "docplex.mp.model" in sys.modules or b"docplex" in code.source
    if not (uses_docplex and isinstance(variant.own, OwnFormulation)):
        yield Trial()
        return
    yield Trial(builds_docplex=True)
    yield Trial(builds_docplex=is_docplex_pair(code(tiny_graph(), **variant.options)))


def _place(error: BaseException, path: Path) -> str:
    """Returns the last line of the user's file that the error passed."""
    lines = [frame.lineno for frame in extract_tb(error.__traceback__) if frame.filename == str(path)]
    return f"{path}, line {lines[-1]}" if lines else str(path)


def main() -> None:
    variant = pickle.load(sys.stdin.buffer)
    # What the user's code prints must not mix with the findings.
    with os.fdopen(os.dup(sys.stdout.fileno()), "w") as channel:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        for finding in _findings(variant):
            print(json.dumps(finding), file=channel, flush=True)
    os._exit(0)  # A thread that the user's file started must not keep this process alive.


if __name__ == "__main__":
    main()

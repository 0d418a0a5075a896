"""Real commands, and small real databases."""

import io
import logging
import os
import signal
import subprocess
import sys
import time
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from unittest.mock import patch

import pytest

from mlgcp import cli
from mlgcp.db.connection import reading, writing
from mlgcp.db.instances import Instance
from mlgcp.db.runs import runs_table, store_runs
from mlgcp.experiments.plan import Plan, make_plan
from mlgcp.experiments.provenance import engine_release
from mlgcp.experiments.registration import register
from mlgcp.experiments.sources import Scope
from mlgcp.experiments.suite import load_suite
from mlgcp.experiments.task import Task
from mlgcp.graphs.generators import generate
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.solve import solve
from tests.packages import why_missing

OWN_DATA = Path(__file__).with_name("data")
COMMAND = [sys.executable, "-m", "mlgcp"]
WITHOUT_COMPILER = {"NUMBA_DISABLE_JIT": "1"}
"""A worker whose method needs no kernel then starts in half the time."""
NASTY = ["<img src=x onerror=alert(1)>", "[a](b)", "=1+1", "50%_a&b", "São Paulo"]


def mlgcp(*arguments, status=0):
    """Runs a command in this process, which saves a second or two."""
    words = list(map(str, arguments))
    log = logging.getLogger("mlgcp")
    with (
        patch.object(sys, "argv", ["mlgcp", *words]),
        patch.multiple(log, handlers=[], propagate=log.propagate, level=log.level),
        redirect_stdout(io.StringIO()) as stdout,
        redirect_stderr(io.StringIO()) as stderr,
        pytest.raises(SystemExit) as ended,
    ):
        cli.main()
    log.setLevel(log.level)  # The logger remembers which levels it lets through.
    assert ended.value.code == status, stderr.getvalue()
    assert "Traceback" not in stderr.getvalue()
    return subprocess.CompletedProcess(words, status, stdout.getvalue(), stderr.getvalue())


def in_a_process(*arguments, status=0):
    """Runs a command as a user does."""
    done = subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=300)
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


def python(script, **environment):
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, env=os.environ | environment)
    assert done.returncode == 0, done.stderr
    return done.stdout


def start(*arguments, log):
    """In a session of its own, so that a signal to its group is like Ctrl-C at a terminal."""
    return subprocess.Popen(
        [*COMMAND, *map(str, arguments)],
        stdout=subprocess.DEVNULL,
        stderr=log.open("w"),
        env=os.environ | WITHOUT_COMPILER,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def slow_suite(folder, runs):
    """Its solves sleep for half their limit, and so leave the cores to other tests."""
    if not (suite := folder / "slow.toml").exists():
        (folder / "slow.py").write_text(
            "import time\ndef slow(graph, time_limit, seed):\n    time.sleep(time_limit / 2)\n    return graph.labels\n"
        )
        suite.write_text(
            'methods = [{ name = "slow", function = "slow.py:slow" }]\ntime_limit = 0.6\n'
            f'instances = [{{ generator = "random", vertices = 10, labels = 10, densities = "hd", count = {runs} }}]'
        )
    return suite


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return value


def sql(database, query):
    with reading(database) as connection:
        return connection.execute(query).fetchall()


def plan_of(name, **scope):
    suite, folder = load_suite(str(name))
    return make_plan(suite, Scope(folder, **scope))


def task(index=0, method="eac", engine="scip", limit=10.0, graph=None, **others):
    return Task(graph or generate("random", 10, 10, 0.5, index=index), Variant.parse(method), engine, limit, **others)


def _release_to_record(engine):
    """An invented run may be CPLEX's even where CPLEX cannot be installed."""
    if engine == "cplex" and why_missing("cplex"):
        return "22.2.0.1", "community"
    return engine_release(engine)


@patch("mlgcp.experiments.task.engine_release", _release_to_record)
def store(database, *runs, suite="test", family="random"):
    """Stores each (task, changes): the graph's real cut, with the figures that the test needs."""
    tasks = [one for one, _ in runs]
    register(
        Plan(suite, [Instance(one.graph, family) for one in tasks], list({t.key: t for t in tasks}.values())),
        database,
    )
    rows = []
    for one, changes in runs:
        row = one.finished(solve(one.graph, Variant.of("contract"))) | {"seconds": 1.0} | changes
        if row["status"] == "time_limit":
            row |= {"seconds": one.time_limit, "lower_bound": 0.5} | changes
        elif row["status"] in ("error", "too_large"):
            row |= {"objective": None, "lower_bound": None, "cut": [], "side": [], "trace": []}
        rows.append(row)
    with writing(database) as connection:
        store_runs(connection, runs_table(rows))

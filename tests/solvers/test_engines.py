import json
import signal
import subprocess
import threading
import time
from collections import Counter
from functools import partial

import psutil
import pytest

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats.edge_list import write_edge_list
from mlgcp.graphs.generators import generate
from mlgcp.solvers.engines import load_engine
from mlgcp.solvers.engines.separation import Separation
from mlgcp.solvers.methods import METHODS, Variant
from mlgcp.solvers.methods.built_in import Formulation
from mlgcp.solvers.models.formulations.eac import eac
from mlgcp.solvers.models.separation.covers import CoverSeparator
from mlgcp.solvers.models.tuning.part2 import tuned_part2
from mlgcp.solvers.solve import auto_engine, solve
from tests.helpers import COMMAND, wait_until

both_engines = pytest.mark.parametrize("engine", ["cplex", "scip"])


@pytest.mark.needs("cplex")
def test_auto_takes_cplex_only_if_it_accepts_every_model():
    small, large, part2 = generate("random", 20, 20, 0.5), generate("random", 50, 12, 0.5), Variant.of("part2")
    is_free = load_engine("cplex").edition() == "community"
    assert auto_engine([(small, part2), (large, Variant.of("eac"))]) == "cplex"
    assert auto_engine([(small, part2), (large, part2)]) == ("scip" if is_free else "cplex")
    assert solve(large, part2, "cplex").status == ("too_large" if is_free else "optimal")


@both_engines
def test_a_run_has_its_metrics_and_bounds_over_time(engine):
    result = solve(generate("random", 40, 40, 0.8), Variant.of("eac"), engine)
    metrics = result.metrics
    assert (metrics.variables, metrics.constraints) == (40, 0)
    assert metrics.nodes > 1 and metrics.user_cuts > 0
    assert 0 < metrics.root_bound < result.objective
    assert 0 < metrics.build_seconds + metrics.callback_seconds < result.seconds
    assert len(result.trace) > 5 and result.trace[-1] == (result.seconds, result.objective, result.objective)


@both_engines
def test_an_exception_in_a_callback_is_raised(engine, monkeypatch):
    def broken(graph):
        model = eac(graph)
        if graph.n > 10:
            model.lazy_rows = lambda point: 1 / 0
        return model

    monkeypatch.setitem(METHODS, "broken", Formulation(broken, version=1))
    with pytest.raises(ZeroDivisionError):
        solve(generate("random", 12, 12, 0.5), Variant.of("broken"), engine)


@both_engines
def test_an_unknown_parameter_is_named(engine):
    with pytest.raises(InputError, match="nonsense"):
        load_engine(engine).check_parameters({"nonsense": 1})


@pytest.mark.parametrize(
    ("engine", "parameters"),
    [
        *(("cplex", {name: value}) for name, value in [("dettimelimit", 1), ("mip.limits.nodes", 1)]),
        *(("cplex", {name: value}) for name, value in [("mip.limits.solutions", 1), ("mip.tolerances.mipgap", 0.9)]),
        ("cplex", {"mip.limits.lowerobjstop": 100}),
        ("cplex", {"simplex.limits.iterations": 1}),
        *(("scip", {f"limits/{name}": 1}) for name in ["memory", "bestsol", "dual", "nodes", "solutions"]),
        *(("scip", {f"limits/{name}": 100}) for name in ["primal", "gap"]),
    ],
)
def test_a_parameter_that_stops_a_solve_gives_a_time_limit_run(engine, parameters):
    result = solve(generate("random", 40, 40, 0.8), Variant.of("eac"), engine, parameters=parameters)
    assert result.status == "time_limit" and result.message


@pytest.mark.parametrize(
    ("engine", "name"), [("cplex", "timelimit"), ("cplex", "mip.tolerances.objdifference"), ("scip", "limits/time")]
)
def test_a_parameter_that_cannot_be_obeyed_is_refused_with_the_reason(engine, name):
    with pytest.raises(InputError, match=f"{name} cannot be set: "):
        load_engine(engine).check_parameters({name: 5})


@pytest.mark.parametrize("method", ["part2", "p3e", "p3e(tuned=true)"])
def test_the_time_limit_ends_the_building(method):
    result = solve(generate("random", 300, 300, 0.8), Variant.parse(method), "scip", time_limit=0.01)
    assert (result.status, result.metrics.nodes) == ("time_limit", 0)
    assert (result.objective is not None) == ("tuned" in method)


def test_ctrl_c_on_scip_leaves_the_json_alone(tmp_path):
    (file := tmp_path / "hard.csv").write_text(write_edge_list(generate("random", 150, 180, 0.8)))
    command = [*COMMAND, "solve", file, "--method", "eac", "--engine", "scip", "--json"]
    restore = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, preexec_fn=restore) as process:
        try:
            watched = psutil.Process(process.pid)
            process.stderr.readline()
            wait_until(lambda: any(t.id != process.pid and t.user_time > 0.5 for t in watched.threads()))
            process.send_signal(signal.SIGINT)
            assert json.loads(process.communicate(timeout=60)[0])["status"] == "interrupted"
        finally:
            process.kill()


def test_ctrl_c_stops_scip_even_while_its_thread_is_being_started(monkeypatch):
    start = threading.Thread.start

    def start_and_press_ctrl_c(thread):
        start(thread)
        time.sleep(0.1)
        raise KeyboardInterrupt

    monkeypatch.setattr(threading.Thread, "start", start_and_press_ctrl_c)
    result = solve(generate("random", 150, 180, 0.8), Variant.of("eac"), "scip", time_limit=20)
    assert result.status == "interrupted"


@both_engines
def test_the_trace_has_each_incumbent_at_its_checked_cost(engine):
    result = solve(graph := generate("random", 30, 37, 0.5), Variant.of("part2"), engine)
    cuts = [point.upper for point in result.trace[:-1] if point.upper]
    assert cuts[-1] == result.objective and max(cuts) < len(graph.labels)


def with_trees(model, graph):
    """Adds one constraint of EAC at a time, as a user's family of cuts might."""
    model.add_cuts("mine", CoverSeparator(graph, model.z, prune=False).at_fractional_point)
    return model


@pytest.mark.parametrize(("engine", "limit"), [("cplex", "mip.limits.nodes"), ("scip", "limits/nodes")])
@pytest.mark.parametrize(
    "build",
    [
        partial(eac, prune=False),
        lambda graph: with_trees(tuned_part2(graph), graph),
        lambda graph: tuned_part2(graph.between(*graph.vertices[:2])),
    ],
    ids=["published", "added to a tuned form", "steered"],
)
def test_no_user_cut_is_added_twice_at_the_root(engine, limit, build, monkeypatch):
    """CPLEX drops purgeable cuts at once, and the same ones were then added for up to 1,000 rounds."""
    added = Counter()

    def counted(separate):
        def separate_and_count(*arguments):
            found = separate(*arguments)
            added.update(tuple(sorted(zip(*row[:2], strict=True))) for rows in found for row in rows.each())
            return found

        return separate_and_count

    graphs = [generate("random", 50, 25, 0.8, seed) for seed in range(3)]
    variant = Variant("mine", custom=Formulation(lambda graph: build(graph)))
    solve(graphs[0], variant, engine, parameters={limit: 1})
    for name in ("user_cuts", "steered_cuts"):
        monkeypatch.setattr(Separation, name, counted(getattr(Separation, name)))
    for graph in graphs:
        added.clear()
        solve(graph, variant, engine, parameters={limit: 1})
        assert len(added) > 5 and added.total() <= 1.05 * len(added)

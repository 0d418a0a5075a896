"""All four questions against trying every set of labels."""

import json
import random
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest
from typer.testing import CliRunner

import mlgcp
from mlgcp.cli import app
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.graphs.packing import pack, unpack
from mlgcp.risks import questions
from mlgcp.risks.scenario import Scenario
from mlgcp.solvers.contract.groups.search import PathSearch
from mlgcp.solvers.methods import Variant, built_in
from mlgcp.solvers.methods.custom_python import CustomFunction, LiveCode
from mlgcp.solvers.results.checker import InvalidCutError
from mlgcp.solvers.results.result import Outcome, TimeUpError
from tests.helpers import OWN_DATA


def network(seed):
    """With overlaps, links that never fail, costs, sites, and protected and failed labels."""
    rng = random.Random(seed)
    n, labels = rng.randint(3, 8), range(rng.randint(3, 7))
    links = [
        (*rng.sample(range(n), 2), rng.sample(labels, rng.choice([0, 1, 1, 1, 1, 2, 2, 3])))
        for _ in range(rng.randint(n, 3 * n))
    ]
    prices = rng.choice([[1], [1, 2, 3], [0, 1, 2], [0.1, 0.2, 0.3]])
    costs = [rng.choice(prices) for _ in labels]
    protect, failed = rng.sample(labels, 2)
    asked = {"sites": rng.sample(range(n), rng.choice([0, 0, 2, 3])), "protect": [protect] * (seed % 3 == 0)}
    asked["failed"] = [failed] * (seed % 4 == 0)

    outcomes = {}
    for size in range(len(labels) + 1):
        for chosen in combinations(sorted(set(labels) - {*asked["protect"], *asked["failed"]}), size):
            left = nx.empty_graph(n)
            left.add_edges_from((u, v) for u, v, own in links if not set(own) & {*chosen, *asked["failed"]})
            pieces, sites = list(nx.connected_components(left)), set(asked["sites"] or range(n))
            lost = len(sites) - max(len(piece & sites) for piece in pieces)
            outcomes[chosen] = sum(Fraction(str(costs[i])) for i in chosen), lost, pieces
    return LabeledGraph.build(range(n), labels, [], costs, links=links), asked, outcomes


@pytest.mark.parametrize("least", [1, 2, 3])
def test_solve_and_cuts(least):
    for seed in range(120):
        graph, asked, outcomes = network(seed)
        asked["min_lost"] = least
        cuts = {chosen for chosen, (_, lost, _) in outcomes.items() if lost >= least}
        minimal = {one: outcomes[one][:2] for one in cuts if not any(set(other) < set(one) for other in cuts)}
        if not cuts:
            with pytest.raises(InputError, match="no cut exists"):
                mlgcp.solve(graph, **asked)
            assert not mlgcp.cuts(graph, **asked).cuts and mlgcp.cuts(graph, 5, **asked).notes
            continue
        optimum, result = min(cost for cost, _ in minimal.values()), mlgcp.solve(graph, **asked)
        assert (result.status, result.objective, result.labels in cuts) == ("optimal", float(optimum), True), seed
        for most in (None, 2 * optimum + Fraction(1, 2)):
            expected = {one: (float(c), lost) for one, (c, lost) in minimal.items() if c <= (most or optimum)}
            found = mlgcp.cuts(graph, most and float(most), **asked).cuts
            assert {cut.labels: (cut.cost, cut.lost) for cut in found} == expected, seed
            assert list(found) == sorted(found, key=lambda cut: (cut.cost, -cut.lost))


def test_worst_and_exposure():
    for seed in range(250):
        graph, asked, outcomes = network(seed)
        budget, steps = seed % 5 * float(graph.costs.max()), []
        for cost, lost in sorted((one[:2] for one in outcomes.values()), key=lambda one: (one[0], -one[1])):
            if cost <= Fraction(str(budget)) and lost > (steps[-1][1] if steps else 0):
                steps.append((float(cost), lost))
        assert [(step.cost, step.lost) for step in mlgcp.worst(graph, budget, **asked).steps] == steps, seed

        expected = {
            site: min(
                (float(c) for c, _, pieces in outcomes.values() if not any({0, site} <= p for p in pieces)),
                default=None,
            )
            for site in set(asked["sites"] or range(graph.n)) - {0}
        }
        assert {one.site: one.cost for one in mlgcp.exposure(graph, 0, **asked).sites} == expected, seed


@pytest.mark.parametrize("engine", ["cplex", "scip"])
@pytest.mark.parametrize("method", ["part2", "eac"])
def test_two_models_handle_overlapping_groups(method, engine):
    for seed in range(40):
        graph, asked, outcomes = network(seed)
        costs = [cost for cost, lost, _ in outcomes.values() if lost]
        if costs and len(asked["sites"]) < 3:
            result = mlgcp.solve(graph, method, engine=engine, **asked)
            assert (result.status, result.objective) == ("optimal", float(min(costs))), seed


def test_a_method_that_cannot_says_so_and_a_graph_with_groups_is_stored_whole():
    graph = LabeledGraph.build("abc", "xyz", [(0, 1, 0)], links=[(1, 2, [1, 2]), (0, 2, [0, 1])])
    assert unpack(pack(graph), graph.digest, "").links == graph.links
    with pytest.raises(InputError, match="p3e cannot handle a link with several labels"):
        mlgcp.solve(graph, "p3e")
    with pytest.raises(InputError, match="Did you mean 'x'"):
        mlgcp.cuts(graph, protect=["X"])


def test_a_search_that_is_stopped_is_marked_incomplete(monkeypatch):
    ring = LabeledGraph.build(range(60), range(60), [(i, (i + 1) % 60, i) for i in range(60)])
    stopped = mlgcp.worst(ring, 20, time_limit=0.3)
    assert not stopped.complete and "time limit" in stopped.notes[-1]
    assert all(len(step.cut_off) == step.lost for step in stopped.steps)
    monkeypatch.setattr(questions, "MOST_CUTS", 100)
    capped = mlgcp.cuts(ring)
    assert (capped.complete, len(capped.cuts)) == (False, 100)


def test_the_text_is_short_and_the_csv_has_every_row(tmp_path):
    (file := tmp_path / "ring.csv").write_text(
        "from,to,duct\n" + "".join(f"{i},{(i + 1) % 12},=d{i}\n" for i in range(12))
    )
    text = CliRunner().invoke(app, ["cuts", str(file), "--csv", str(tmp_path / "out.csv")]).stdout
    assert "66 minimal cuts" in text and "And 36 more" in text
    rows = (tmp_path / "out.csv").read_text().splitlines()
    assert len(rows) == 67 and rows[1].startswith("2,'=d0; =d6,6,")


@pytest.mark.slow
def test_the_known_answers():
    check_known_answers(OWN_DATA, "risks/")


def test_the_known_answers_on_real_networks(data):
    check_known_answers(data, "networks/")


def check_known_answers(root, folder):
    lines = map(json.loads, (OWN_DATA / "risks/answers.jsonl").read_text().splitlines())
    lines = [line for line in lines if line["file"].startswith(folder)]
    assert lines
    for line in lines:
        done = CliRunner().invoke(
            app, [line["command"], str(root / line["file"]), *line["args"], "--json"], catch_exceptions=False
        )
        answer, [(key, expected)] = json.loads(done.stdout), list(line.items())[3:]
        costs = range(1, len(expected) + 1) if key != "objective" else ()
        found = answer.get("objective") or [
            max((step["lost"] for step in answer["steps"] if step["cost"] <= cost), default=0)
            if key == "lost_by_budget"
            else sum(one["cost"] == cost for one in answer.get("cuts", answer.get("sites")))
            for cost in costs
        ]
        assert (found, answer.get("complete", True)) == (expected, True), line


RING = LabeledGraph.build(range(6), range(6), [(i, (i + 1) % 6, i) for i in range(6)])


@pytest.mark.parametrize("goal", [{}, {"min_lost": 2}, {"sites": [0, 2, 4]}])
@pytest.mark.parametrize(
    ("wrong", "cause"),
    [({"engine": "bogus"}, "unknown engine"), ({"seed": -5}, "seeds are"), ({"time_limit": 0}, "time limit")],
)
def test_every_question_of_the_cheapest_cut_gets_the_same_checks(goal, wrong, cause):
    with pytest.raises(InputError, match=cause):
        mlgcp.solve(RING, **goal, **wrong)


def test_a_cut_that_loses_too_few_sites_does_not_pass_the_gate(monkeypatch):
    loses_one = Outcome("finished", RING.marked([0, 1]), lower_bound=2.0)
    monkeypatch.setattr(built_in, "cheapest_cut", lambda *_: loses_one)
    with pytest.raises(InvalidCutError, match="should lose 2 sites loses 1"):
        mlgcp.solve(RING, min_lost=2)


def test_only_a_method_that_says_so_gets_a_goal():
    with pytest.raises(InputError, match="eac cannot handle --min-lost"):
        mlgcp.solve(RING, "eac", min_lost=2)
    with pytest.raises(InputError, match="contract cannot handle --min-lost"):
        questions.cheapest(Scenario.of(RING, min_lost=2), Variant("contract", custom=CustomFunction(LiveCode(print))))


@pytest.mark.parametrize("question", [["cuts"], ["worst", "--budget", "2"], ["exposure", "--hub", "0"]])
@pytest.mark.parametrize(("stop", "status"), [(KeyboardInterrupt, 130), (TimeUpError, 0)])
def test_the_exit_status_tells_ctrl_c_from_the_time_limit(tmp_path, monkeypatch, question, stop, status):
    def stopped(*_):
        raise stop

    monkeypatch.setattr(PathSearch, "parting", stopped)
    (file := tmp_path / "ring.csv").write_text(
        "from,to,duct\n" + "".join(f"{i},{(i + 1) % 6},d{i}\n" for i in range(6))
    )
    done = CliRunner().invoke(app, [*question, str(file), "--json"])
    answer = json.loads(done.stdout)
    assert (done.exit_code, answer["complete"], len(answer)) == (status, False, 4)

"""Every feature of a question at once, against trying every set of labels."""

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
from mlgcp.solvers.engines import installed_engines

PRICES = [
    [1],
    [1],
    [1, 2, 3],
    [0, 1, 2],
    [Fraction("0.1"), Fraction("0.2"), Fraction("0.3")],
    [2**53, 2**53 + 1, 2**53 + 3],
]
TUNED = ["part2(tuned=true)", "p3e(tuned=true)", "eac(tuned=true)", "eacg"]
METHODS = ["part", "part2", "part2t", "p3e", "eac", *TUNED]


class Question:
    """A seeded network, what is asked about it, and the cost and loss of every set of labels."""

    def __init__(self, seed):
        rng = random.Random(seed)
        self.n = rng.randint(2, 6)
        labels = range(rng.randint(3, 6))
        sizes = rng.choice([[1], [1, 2, 2], [0, 1, 1, 1, 2, 3]])
        self.links = [
            (*rng.sample(range(self.n), 2), rng.sample(labels, rng.choice(sizes)))
            for _ in range(rng.randint(self.n, 4 * self.n))
        ]
        prices = rng.choice(PRICES)
        costs = [rng.choice(prices) for _ in labels]
        self.graph = LabeledGraph.build(range(self.n), labels, [], costs, links=self.links)

        protected, failed = rng.sample(labels, 2)
        terminals = rng.choice([[], rng.sample(range(self.n), 2)])
        self.asked = {
            **dict(zip(["source", "target"], terminals, strict=False)),
            "sites": rng.choice([[], rng.sample(range(self.n), rng.randint(2, self.n))]),
            "protect": rng.choice([[], [], [protected]]),
            "failed": rng.choice([[], [], [failed]]),
            "min_lost": rng.choice([1, 1, 1, 2]),
        }
        self.sites = {*self.asked["sites"], *terminals} or set(range(self.n))
        self.method = rng.choice(METHODS)
        self.engine = rng.choice(installed_engines())

        free = sorted(set(labels) - {*self.asked["protect"], *self.asked["failed"]})
        sets = [chosen for size in range(len(free) + 1) for chosen in combinations(free, size)]
        self.cost = {chosen: sum(costs[label] for label in chosen) for chosen in sets}
        self.lost = {chosen: self._lost(chosen) for chosen in sets}
        self.cuts = [chosen for chosen in sets if self.lost[chosen] >= self.asked["min_lost"]]

    def _lost(self, chosen):
        removed = {*chosen, *self.asked["failed"]}
        left = nx.empty_graph(self.n)
        left.add_edges_from((u, v) for u, v, own in self.links if removed.isdisjoint(own))
        return len(self.sites) - max(len(piece & self.sites) for piece in nx.connected_components(left))


def results_of(question):
    """CONTRACT answers every question. Another method may refuse, but only by saying what it cannot handle."""
    results = [mlgcp.solve(question.graph, **question.asked)]
    try:
        results.append(mlgcp.solve(question.graph, question.method, engine=question.engine, **question.asked))
    except InputError as error:
        assert "cannot handle" in str(error)
    return [result for result in results if result.status != "too_large"]


def test_solve_cuts_and_worst_agree_with_brute_force_and_each_other():
    answered_by_models = 0
    for seed in range(300):
        question = Question(seed)
        graph, asked = question.graph, question.asked
        if not question.cuts:
            with pytest.raises(InputError, match="no cut exists"):
                mlgcp.solve(graph, **asked)
            continue
        optimum = min(question.cost[cut] for cut in question.cuts)
        results = results_of(question)
        answered_by_models += len(results) - 1
        for result in results:
            assert result.status == "optimal" and result.labels in question.cuts, seed
            assert question.cost[result.labels] == optimum, seed
            assert result.objective in (optimum, float(optimum)), seed

        budget = results[0].objective
        minimal = [cut for cut in question.cuts if not any(set(other) < set(cut) for other in question.cuts)]
        cheapest = {cut for cut in minimal if question.cost[cut] == optimum}
        assert {cut.labels for cut in mlgcp.cuts(graph, budget, **asked).cuts} == cheapest, seed

        [step] = mlgcp.worst(graph, budget, **asked).steps
        most_lost = max(lost for chosen, lost in question.lost.items() if question.cost[chosen] <= optimum)
        assert (step.cost, step.lost) == (budget, most_lost), seed
    assert answered_by_models > 50


def answer(tmp_path, rows, command, *options):
    file = tmp_path / "network.csv"
    file.write_text("\n".join(rows))
    done = CliRunner().invoke(app, [command, str(file), *options, "--json"], catch_exceptions=False)
    return json.loads(done.stdout, parse_float=Fraction)


def test_sites_and_terminals_that_are_all_the_vertices(tmp_path):
    rows = ["source,target,label", "s,t,a", "s,t,b", "s,t,c", "x,s,d"]
    record = answer(tmp_path, rows, "solve", "--source", "s", "--target", "t", "--site", "x")
    assert (record["objective"], record["sites"]) == (1, ["s", "t", "x"])


@pytest.mark.parametrize("engine", ["cplex", "scip"])
def test_labels_cannot_pay_a_half_each(tmp_path, engine):
    rows = ["source,target,label", "u,v,a;b", "u,v,b;c", "u,v,a;c"]
    assert answer(tmp_path, rows, "solve", "--split", ";", "--method", "part2", "--engine", engine)["objective"] == 2


@pytest.mark.parametrize(
    ("cost", "just_below"),
    [("9007199254740993", "9007199254740992"), ("0.10000000000000000001", "0.1")],
)
def test_costs_and_budgets_keep_every_digit(tmp_path, cost, just_below):
    rows = ["source,target,label,cost", f"u,v,a,{cost}"]
    exact = Fraction(cost)
    assert answer(tmp_path, rows, "solve")["objective"] == exact
    assert answer(tmp_path, rows, "cuts", "--max-cost", cost)["cuts"][0]["cost"] == exact
    assert answer(tmp_path, rows, "worst", "--budget", cost)["steps"][0]["cost"] == exact
    assert answer(tmp_path, rows, "exposure", "--hub", "u")["sites"][0]["cost"] == exact
    assert answer(tmp_path, rows, "cuts", "--max-cost", just_below)["cuts"] == []
    answer(tmp_path, rows, "cuts", "--csv", str(tmp_path / "cuts.csv"))
    assert f"\n{cost},a," in (tmp_path / "cuts.csv").read_text()


def test_a_huge_whole_cost_is_reported_exactly_in_python():
    graph = LabeledGraph.build("uv", "a", [(0, 1, 0)], [2**53 + 1])
    assert mlgcp.solve(graph).objective == 2**53 + 1
    assert mlgcp.cuts(graph).cuts[0].cost == 2**53 + 1
    assert not mlgcp.cuts(graph, float(2**53)).cuts

"""No method may call a cut optimal that is not, whatever the costs."""

import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from itertools import product

import pytest

import mlgcp
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.graphs.packing import pack, unpack
from mlgcp.solvers.kernels.whole_costs import _narrowed
from mlgcp.solvers.methods import Variant
from mlgcp.solvers.results.wording import as_record, headline
from mlgcp.solvers.solve import solve
from tests.oracle import multigraph
from tests.solvers.test_agreement import every_solver

pytestmark = pytest.mark.slow

PRICES = [
    lambda rng: rng.choice([1, 2, 3, 10**18]),
    lambda rng: 10**6 + rng.randrange(6),
    lambda rng: 3 * 10**12 + rng.randrange(6),
    lambda rng: 10**18 + rng.randrange(4) if rng.random() < 0.8 else rng.randrange(3),
    lambda rng: Decimal(rng.randrange(10**7, 10**7 + 9)) / 100,
    lambda rng: Decimal(rng.randrange(10**9)) / 100,
    lambda rng: Decimal(10) ** rng.randint(-6, 18) * rng.randint(1, 3),
    lambda rng: Decimal(10) ** rng.choice([-300, 0, 100]),
    lambda rng: rng.choice([314159265358979, 271828182845904, 585987448204883]) + Decimal(rng.randrange(3)) / 10**6,
    lambda rng: rng.choice([314159265358979323846, 271828182845904523536, 1, 2, 0]),
]


def priced(seed):
    """A graph, and its optimum by trying every side in fractions."""
    rng, shape = random.Random(seed), multigraph(seed, 7, terminals=seed % 3 == 0)
    cost = {label: PRICES[seed % len(PRICES)](rng) for label in shape.labels}
    s, t = shape.terminals or (0, 0)
    sides = (side for side in product([0, 1], repeat=shape.n) if (side[s] != side[t] if s != t else len(set(side)) > 1))
    cuts = {frozenset(label for u, v, label in shape.edges.tolist() if side[u] != side[v]) for side in sides}
    return shape.with_costs(cost), cost, min(sum(Fraction(cost[label]) for label in cut) for cut in cuts)


@every_solver
def test_is_exact_or_declines(method, engine):
    statuses = Counter()
    for seed in range(600 if method == "contract" else 30):
        graph, cost, optimum = priced(seed)
        result = solve(graph, Variant.parse(method), engine)
        statuses[result.status] += 1
        if result.status == "optimal":
            assert sum(Fraction(cost[label]) for label in result.labels) == optimum, seed
            assert result.objective in (optimum, float(optimum))
            assert all(p.lower <= float(optimum) <= (p.upper or float(optimum)) for p in result.trace), seed
        else:
            assert (result.status, "contract" in result.message) == ("too_large", True), seed
    assert statuses["too_large"] <= (0 if method == "contract" else 3)


@every_solver
@pytest.mark.parametrize(
    ("rows", "optimum"),
    [
        ("a,b,x,1000005 b,c,y,1000004", 1000004),
        ("a,b,x,1 b,c,y,2 c,a,z,3 c,d,rock,1000000000000000000", 3),
        ("b,a,x,3 c,a,y,9 c,b,y,9 d,a,w,6 d,a,y,9 d,b,w,6", 9),
        ("a,b,x,1000000000000000003 b,c,y,1000000000000000000 b,c,z,2", 10**18 + 2),
    ],
)
def test_every_digit_of_a_files_costs_counts(method, engine, rows, optimum, tmp_path):
    (file := tmp_path / "costs.csv").write_text("\n".join(["source,target,label,cost", *rows.split()]))
    graph = mlgcp.read(file)
    result = mlgcp.solve(graph, method, engine=engine)
    assert (result.status, as_record(graph, result)["objective"]) == ("optimal", optimum)
    assert f"costing {optimum}," in headline(graph, result)
    assert unpack(pack(graph), graph.digest, "").exact_costs() == graph.exact_costs()


def test_a_model_declines_when_too_many_cuts_are_too_close():
    costs = [base + i for i in range(30) for base in (314159265358979323846, 271828182845904523536)]
    path = LabeledGraph.build(range(31), range(60), [(i // 2, i // 2 + 1, i) for i in range(60)], costs)
    assert solve(path, Variant.of("part2"), "scip").status == "too_large"
    assert solve(path, Variant.of("contract")).labels == (0, 1)


def test_narrowing_keeps_the_order_of_all_sums():
    narrowed = 0
    for seed in range(200):
        rng = random.Random(seed)
        numbers = [rng.randrange(3) * 10 ** rng.choice([9, 20]) + rng.randrange(1, 50) for _ in range(5)]
        small = _narrowed(Counter(numbers))
        narrowed += max(small.values()) < max(numbers) / 1000
        for signs in product([-1, 0, 1], repeat=5):
            real, ours = (
                sum(s * n for s, n in zip(signs, some, strict=True)) for some in (numbers, map(small.get, numbers))
            )
            assert (real > 0, real < 0) == (ours > 0, ours < 0)
    assert narrowed > 150

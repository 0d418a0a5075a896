"""The algebra against docplex's own, and what it says of things that cannot work."""

import operator
import random

import numpy as np
import pytest
from docplex.mp.model import Model as Docplex

import mlgcp

LENGTH = 3


class Pair:
    """Builds the same random expressions in both algebras. In docplex a vector is a list."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.model = mlgcp.Model(np.ones(2 * LENGTH))
        self.docplex = Docplex()
        self.variables = self.docplex.continuous_var_list(2 * LENGTH)

    def numbers(self):
        values = [self.rng.choice([-2, -0.5, 1, 3, 4]) for _ in range(self.rng.choice([1, LENGTH]))]
        form = self.rng.choice([list, np.array]) if len(values) > 1 else self.rng.choice([min, np.min])
        return form(values), values

    def expression(self, depth):
        if not depth:
            positions = self.rng.choices(range(2 * LENGTH), k=self.rng.choice([1, LENGTH]))
            return self.model.z[positions], [1 * self.variables[position] for position in positions]
        ours, theirs = self.expression(depth - 1)
        step = self.rng.choice(["negate", "sum", "built-in sum", "weigh", "divide", "expression", "number", "number"])
        if step == "negate":
            return -ours, [-entry for entry in theirs]
        if step in ("sum", "built-in sum"):
            return ours.sum() if step == "sum" else sum(ours), [self.docplex.sum(theirs)]
        if step == "weigh":
            weights = [self.rng.randint(-3, 3) for _ in theirs]
            weighted = self.rng.choice([ours.dot(weights), np.array(weights) @ ours, ours @ weights])
            return weighted, [self.docplex.dot(theirs, weights)]
        if step == "divide":
            return self.combined(operator.truediv, (ours, theirs), self.numbers())
        other = self.expression(depth - 1) if step == "expression" else self.numbers()
        operations = (
            [operator.add, operator.sub] if step == "expression" else [operator.add, operator.sub, operator.mul]
        )
        return self.combined(self.rng.choice(operations), *self.rng.sample([(ours, theirs), other], 2))

    def combined(self, operation, left, right):
        length = max(len(left[1]), len(right[1]))
        entries = [operation(left[1][i % len(left[1])], right[1][i % len(right[1])]) for i in range(length)]
        return operation(left[0], right[0]), entries


def test_random_rows_are_those_of_docplex():
    for seed in range(400):
        pair = Pair(seed)
        sides = [pair.expression(3), pair.numbers() if seed % 2 else pair.expression(2)]
        pair.rng.shuffle(sides)
        _, differences = pair.combined(operator.sub, *sides)
        comparison, sense = pair.rng.choice([(operator.ge, ">="), (operator.le, "<="), (operator.eq, "==")])
        rows = comparison(sides[0][0], sides[1][0])

        # With a number on the left, Python turns the comparison round.
        is_turned = not hasattr(sides[0][0], "variables")
        sign = -1 if is_turned else 1
        assert rows.sense == ({">=": "<=", "<=": ">=", "==": "=="}[sense] if is_turned else sense), seed
        for (variables, coefficients, bound), difference in zip(rows.each(), differences, strict=True):
            linear = pair.docplex.linear_expr() + difference
            ours = dict(zip(variables, coefficients, strict=True))
            for position, variable in enumerate(pair.variables):
                assert sign * ours.get(position, 0) == pytest.approx(linear.get_coef(variable)), seed
            assert -sign * bound == pytest.approx(linear.constant), seed


def test_values_at_a_point_include_constants_and_weights():
    z = mlgcp.Model(np.ones(3)).z
    assert (1 - [1, 2, 3] * z).at(np.array([1.0, 1.0, 0.0])).tolist() == [0, -1, 1]
    assert z[1:].sum().at(np.array([5.0, 1.0, 2.0])).tolist() == [3]


@pytest.mark.parametrize(
    ("attempt", "reason"),
    [
        (lambda model, z: z[0] * z[1], "not linear"),
        (lambda model, z: 1 / z, "not linear"),
        (lambda model, z: z**2, "not linear"),
        (lambda model, z: z[:2] + z, "lengths 2 and 3"),
        (lambda model, z: z >= [1, 2], "lengths 3 and 2"),
        (lambda model, z: z.dot([1]), "as many weights"),
        (lambda model, z: z > 0, "strict"),
        (lambda model, z: z != 0, "no !="),
        (lambda model, z: z + "1", "not with str"),
        (lambda model, z: z * np.nan, "finite"),
        (lambda model, z: model.add(z.sum()), "not a constraint"),
        (lambda model, z: model.add(sum([]) >= 1), "no variables"),
        (lambda model, z: model.variables(2, lower=3, upper=1), "above its upper"),
        (lambda model, z: model.variables(2, upper=[1, 2, 3]), "each of the 2"),
    ],
)
def test_what_cannot_work_says_why(attempt, reason):
    model = mlgcp.Model(np.ones(3))
    with pytest.raises((TypeError, ValueError), match=reason):
        attempt(model, model.z)


def test_a_chained_comparison_warns_that_it_loses_a_half():
    with pytest.warns(UserWarning, match="keeps only its last"):
        _ = 0 <= mlgcp.Model(np.ones(1)).z <= 1

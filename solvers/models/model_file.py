"""A whole model as an LP or MPS file, for another solver or for a reader."""

import json
import math
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from mlgcp.graphs.costs import cost_text
from mlgcp.graphs.errors import InputError
from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.models.model import BINARY, Domain, Model
from mlgcp.solvers.models.rows import Row, Rows
from mlgcp.solvers.models.variable_names import variable_names

MOST_ROWS = 2_000_000

_LINE_WIDTH = 120
_LONGEST_COST = 30
_LP_SENSES = {">=": ">=", "<=": "<=", "==": "="}
_MPS_SENSES = {">=": "G", "<=": "L", "==": "E"}


@dataclass(frozen=True)
class WholeModel:
    """A model with its lazy constraints listed, its variables named, and the graph's real costs."""

    comments: list[str]
    names: list[str]
    domains: list[Domain]
    costs: list[str]
    """As text, for the variables z, which come first."""
    rows: list[Rows]

    @classmethod
    def of(cls, model: Model, graph: LabeledGraph, method: str, remarks: Iterable[str] = ()) -> "WholeModel":
        """Raises `InputError` if the rows are too many to list. Leaving any out would write a relaxation."""
        rows = _all_rows(model, method)
        names, meanings = variable_names(model, graph)
        comments = [f"{method} on {graph.name}: {graph.summary}.", *remarks]
        comments.append("z_L is 1 if the label L is removed. The other variables are named after their vertices.")
        if model.cut_families:
            comments.append("The method's user cuts are left out. They speed up the search, and change no optimum.")
        comments += [f"{name} is about {json.dumps(subjects)}" for name, subjects in meanings.items()]
        costs = []
        for cost in graph.exact_costs():
            text = cost_text(cost)
            costs.append(text if len(text) <= _LONGEST_COST else repr(float(cost)))
        return cls(comments, names, model.domains, costs, rows)

    def numbered_rows(self) -> Iterator[tuple[str, str, Row]]:
        """Yields each row's name and sense with the row."""
        number = 0
        for rows in self.rows:
            for row in rows.each():
                number += 1
                yield f"r{number}", rows.sense, row

    def comment_lines(self, sign: str) -> Iterator[str]:
        """Yields the comments in short ASCII lines, so that no name can end a comment and become part of the model."""
        for comment in self.comments:
            escaped = "".join(letter if " " <= letter <= "~" else ascii(letter)[1:-1] for letter in comment)
            for line in textwrap.wrap(escaped, _LINE_WIDTH):
                yield f"{sign} {line}"


def _all_rows(model: Model, method: str) -> list[Rows]:
    listed = list(model.rows)
    count = model.size[1]
    if model.lazy_families:
        if model.all_lazy_rows is None:
            raise InputError(
                f"{method} has too many constraints to list: their number grows exponentially with the graph, so they "
                "are found during the search. Without them the file would be only a relaxation; write part2 instead"
            )
        for rows in model.all_lazy_rows():
            listed.append(rows)
            count += len(rows)
            if count > MOST_ROWS:
                raise InputError(
                    f"{method} has too many constraints to list on this graph: over {MOST_ROWS:,}. "
                    "Without them the file would be only a relaxation; write part2 instead"
                )
    return listed


def lp_lines(model: WholeModel) -> Iterator[str]:
    """Yields the lines of the model in CPLEX's LP format."""
    yield from model.comment_lines("\\")
    yield "Minimize"
    yield from _wrapped(["cost:", *(f"+ {cost} {name}" for cost, name in zip(model.costs, model.names, strict=False))])
    yield "Subject To"
    for row_name, sense, (variables, coefficients, bound) in model.numbered_rows():
        terms = [_term(factor, model.names[variable]) for variable, factor in zip(variables, coefficients, strict=True)]
        left_side = terms or [f"0 {model.names[0]}"]
        yield from _wrapped([f"{row_name}:", *left_side, f"{_LP_SENSES[sense]} {_number(bound)}"])
    variables_with_domains = list(zip(model.names, model.domains, strict=True))
    yield "Bounds"
    for name, domain in variables_with_domains:
        if domain != BINARY:
            upper = "+inf" if domain.upper == math.inf else _number(domain.upper)
            yield f" {_number(domain.lower)} <= {name} <= {upper}"
    sections = {
        "Binaries": [name for name, domain in variables_with_domains if domain == BINARY],
        "Generals": [name for name, domain in variables_with_domains if domain.is_integer and domain != BINARY],
    }
    for title, names in sections.items():
        if names:
            yield title
            yield from _wrapped(names)
    yield "End"


def mps_lines(model: WholeModel) -> Iterator[str]:
    """Yields the lines of the model in the free MPS format."""
    yield from model.comment_lines("*")
    yield from ["NAME mlgcp", "ROWS", " N cost"]
    costs = model.costs + ["0"] * (len(model.names) - len(model.costs))
    columns = [[f"cost {cost}"] for cost in costs]
    right_sides = []
    for row_name, sense, (variables, coefficients, bound) in model.numbered_rows():
        yield f" {_MPS_SENSES[sense]} {row_name}"
        for variable, coefficient in zip(variables, coefficients, strict=True):
            columns[variable].append(f"{row_name} {_number(coefficient)}")
        if bound:
            right_sides.append(f"    rhs {row_name} {_number(bound)}")
    yield "COLUMNS"
    for name, domain, entries in zip(model.names, model.domains, columns, strict=True):
        if domain.is_integer:
            yield "    marker 'MARKER' 'INTORG'"
        yield from (f"    {name} {entry}" for entry in entries)
        if domain.is_integer:
            yield "    marker 'MARKER' 'INTEND'"
    yield "RHS"
    yield from right_sides
    yield "BOUNDS"
    for name, domain in zip(model.names, model.domains, strict=True):
        yield f" MI bound {name}" if domain.lower == -math.inf else f" LO bound {name} {_number(domain.lower)}"
        yield f" PL bound {name}" if domain.upper == math.inf else f" UP bound {name} {_number(domain.upper)}"
    yield "ENDATA"


WRITERS = {".lp": lp_lines, ".mps": mps_lines}
"""By the ending of the file's name."""


def _number(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _term(coefficient: float, name: str) -> str:
    sign = "-" if coefficient < 0 else "+"
    if abs(coefficient) == 1:
        return f"{sign} {name}"
    return f"{sign} {_number(abs(coefficient))} {name}"


def _wrapped(parts: list[str]) -> Iterator[str]:
    """Yields the parts on indented lines, since some readers limit a line's length."""
    line = ""
    for part in parts:
        if line and len(line) + len(part) >= _LINE_WIDTH:
            yield line
            line = ""
        line += f" {part}"
    yield line

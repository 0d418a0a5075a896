"""The Methods page states the formulations, where ours differ from the paper's, and what each metric means."""

from mlgcp.analysis.runs.forms import facts_of
from mlgcp.analysis.views.selection import Selection
from mlgcp.analysis.views.series import method_name, method_title
from mlgcp.dashboard.content.blocks import Block, Column, Mathematics, Table, TableRow, Text
from mlgcp.dashboard.content.glossary import CITATION, PRUNED, TERMS
from mlgcp.db.public import settings_text
from mlgcp.solvers.engines.session import NODE_ROUNDS, ROOT_ROUNDS
from mlgcp.solvers.methods import METHODS
from mlgcp.solvers.models.rows import VIOLATION
from mlgcp.solvers.models.separation.triangles import MOST_ROWS

_PROBLEM = (
    "A graph has vertices V, edges E and labels L. Each edge e has a label l(e), and each label a cost c, which is 1 "
    "in the paper. The task is to remove the cheapest set of labels, with all their edges, that disconnects the "
    "graph. In every model, z says which labels are removed. PART, PART2, P3E and EAC are from the paper."
)
_PUBLISHED = (
    f"The published forms are the methods part2, p3e and eac(prune=false). Plain eac is shown as EAC pruned. {PRUNED}"
)
_TUNED = (
    "Each of the three can also run tuned. A tuned form has the same variables and constraints, with our own "
    "branching and separation. Its warm start is the cheapest cut around a single vertex. It searches depth first, "
    "and turns off the engine's presolve, heuristics and general cutting planes."
)
_DIFFERENCES = [
    (
        "All",
        "C++ and CPLEX 12.4, with unspecified settings.",
        "Python with numba, on a current CPLEX or SCIP, with a MIP gap of zero. The time includes building the "
        "model. SCIP's aggregation cuts are off. With lazy constraints, its symmetry handling and component "
        "presolving are off too.",
    ),
    (
        "All",
        "A connected graph, and labels that each cost 1.",
        "Labels may have costs, and a disconnected graph gets the answer 0 without a model. Redundant labels are "
        "dropped from a solution, which can improve the cut of a run that times out.",
    ),
    (
        "All",
        "gapr is measured from “the linear relaxation”.",
        "It is measured from the bound at the end of the root node, including the engine's cutting planes. Some of "
        "the paper's figures for PART2 are too tight for the plain LP.",
    ),
    ("PART2", "An arbitrary vertex is fixed.", "The first vertex is fixed. The constraints are those of section 3.1."),
    (
        "P3E",
        "Each solution found is checked for violated triangles.",
        f"Only integer solutions are checked. At most {MOST_ROWS:,} violated triangles are added at once, which is all "
        "of them up to n = 50.",
    ),
    (
        "EAC",
        "Labels are added in increasing order of z until they span the graph.",
        "Among labels of equal z, those with more edges come first. Each round adds one constraint, if it is "
        f"violated by more than {VIOLATION:g}.",
    ),
    (
        "EAC",
        "It is not stated where or how often that separation heuristic runs.",
        f"It runs at every node. CPLEX gets at most {NODE_ROUNDS} rounds at a node and {ROOT_ROUNDS:,} at the root, "
        "and keeps every cut. SCIP stops by its own rules, once the bound stalls.",
    ),
]


def methods(selection: Selection) -> list[Block]:
    blocks: list[Block] = [Text(_PROBLEM), CITATION, Text(_PUBLISHED), Text(_TUNED)]
    for name, method in METHODS.items():
        blocks += [Text(method_name(name), "heading"), Text(" ".join(method.text("IDEA").split()))]
        if mathematics := method.text("MATHEMATICS"):
            blocks.append(Mathematics(mathematics))
        if tuning := method.text("TUNING"):
            blocks.append(Text(f"Tuned: {' '.join(tuning.split())}"))
    for run in selection.runs.drop_duplicates("method").itertuples():
        if not facts_of(run.method).is_custom:
            continue
        text = f"A custom method, in version {run.version}: {settings_text(run.options)}."
        text += " mlgcp checks its cuts, but cannot check its lower bounds."
        blocks += [Text(method_title(run.method), "heading"), Text(text)]
    columns = [Column("Model"), Column("The paper"), Column("Our published form")]
    differences = [TableRow(cells) for cells in _DIFFERENCES]
    blocks.append(Table("Where the published forms differ from the paper", columns, differences))
    definitions = [TableRow(term) for term in TERMS.values()]
    blocks.append(Table("Metrics", [Column("Metric"), Column("Definition")], definitions))
    return blocks

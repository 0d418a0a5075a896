"""The Methods page states the formulations, and what each metric means."""

from mlgcp.analysis.selection import Selection
from mlgcp.analysis.series import method_title, settings_text
from mlgcp.dashboard.content.blocks import Block, Column, Mathematics, Table, TableRow, Text
from mlgcp.dashboard.content.glossary import TERMS
from mlgcp.solvers.methods import METHODS

_PROBLEM = (
    "A graph has vertices V, edges E and labels L. Each edge e has a label l(e), and each label a cost c, which is 1 "
    "in the paper. The task is to remove the cheapest set of labels, with all their edges, that disconnects the "
    "graph. In every model, z says which labels are removed. PART, PART2, P3E and EAC are from Silva, Sousa Filho, "
    "Ochi, Michelon, Gueye and Cabral, arXiv 1903.04319."
)
_TUNED = (
    "PART2, P3E and EAC each run as published, or tuned. A tuned form has the same variables and rows. It starts from "
    "the cheapest vertex, searches depth first, and turns off the engine's presolve, heuristics and general cuts."
)


def methods(selection: Selection) -> list[Block]:
    blocks: list[Block] = [Text(_PROBLEM), Text(_TUNED)]
    for name, method in METHODS.items():
        blocks += [Text(method_title(name), "heading"), Text(" ".join(method.text("IDEA").split()))]
        if mathematics := method.text("MATHEMATICS"):
            blocks.append(Mathematics(mathematics))
        if tuning := method.text("TUNING"):
            blocks.append(Text(f"Tuned: {' '.join(tuning.split())}"))
    of_own_methods = selection.runs[selection.runs.code != ""]
    for run in of_own_methods.drop_duplicates("method").itertuples():
        text = f"A user's own method: {settings_text(run.code)}. Its cuts are checked; its bounds are its own claims."
        blocks += [Text(method_title(run.method), "heading"), Text(text)]
    definitions = [TableRow(term) for term in TERMS.values()]
    blocks.append(Table("Metrics", [Column("Metric"), Column("Definition")], definitions))
    return blocks

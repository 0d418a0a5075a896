"""Names for a model's variables that any solver reads, and that lead back to labels and vertices."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mlgcp.graphs.graph import LabeledGraph
from mlgcp.solvers.models.model import Model

_LONGEST_PART = 40


class VariableNames(NamedTuple):
    names: list[str]
    """A distinct name for each variable, such as `z_duct` or `x_Elmet_Kelso`."""
    meanings: dict[str, list[str]]
    """For the names that do not spell them exactly, the labels or vertices that they are about."""


def variable_names(model: Model, graph: LabeledGraph) -> VariableNames:
    names: dict[str, None] = {}
    meanings = {}
    for position, (vector, subjects) in enumerate(_subjects(model, graph)):
        exact = "_".join([vector, *subjects])
        name = "_".join(_plain(part) for part in [vector, *subjects])
        if name in names:
            name += f".{position}"
        is_ambiguous = len(subjects) > 1 and any("_" in subject for subject in subjects)
        if name != exact or is_ambiguous:
            meanings[name] = subjects
        names[name] = None
    return VariableNames(list(names), meanings)


def _subjects(model: Model, graph: LabeledGraph) -> Iterator[tuple[str, list[str]]]:
    """Yields each variable's vector, and its label, its vertices, or else its position in that vector."""
    z, *others = model.namings
    for label in graph.labels:
        yield z.name, [str(label)]
    for naming in others:
        for position in range(naming.length):
            if naming.vertices is None:
                yield naming.name, [str(position)]
            else:
                vertices = np.atleast_1d(np.asarray(naming.vertices)[position])
                yield naming.name, [str(graph.vertices[vertex]) for vertex in vertices]


def _plain(text: str) -> str:
    """Returns the text in ASCII letters, digits and underscores."""
    without_accents = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return re.sub(r"\W", "_", without_accents)[:_LONGEST_PART]

"""Reads two formats with an edge to a line that are not tables: Cytoscape's SIF, and networkx's edge list."""

import ast
import re
import warnings
from functools import lru_cache
from typing import Any

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats.parsers.network import Network
from mlgcp.graphs.limits import check_count, check_lines

_WITH_DATA = re.compile(r"([^\s,]+)[ \t,]([^\s,]+)[ \t,](\{.*\})")
_NAN = re.compile(r"(': )nan(?=[,}])")


def parse_sif(text: str) -> Network:
    """Reads lines of a source, a relation, and any number of targets. Spaces part them only if there is no tab."""
    check_lines(text)
    network = Network()
    separator = "\t" if "\t" in text else None
    for number, line in enumerate(text.split("\n"), 1):
        cells = [cell for cell in map(str.strip, line.split(separator)) if cell]
        if len(cells) == 2:
            raise InputError(f"line {number}: write a source, a relation and its targets, or a vertex alone")
        network.vertices.update(dict.fromkeys(cells[:1] + cells[2:]))
        network.edges += [(cells[0], target, {"relation": cells[1]}, number) for target in cells[2:]]
        check_count("vertices", len(network.vertices))
    return network


def parse_networkx_list(text: str) -> Network:
    """Reads what networkx's `write_edgelist` writes: on each line, two vertices and a Python dictionary."""
    check_lines(text)
    network = Network(is_typed=True)
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line.startswith("#"):
            continue
        edge = _WITH_DATA.fullmatch(line)
        values = _attributes(edge[3]) if edge else None
        if edge is None or values is None:
            raise InputError(f"line {number}: expected two names without spaces, and then {{'label': …}}")
        network.edges.append((edge[1], edge[2], values, number))
    return network


@lru_cache(maxsize=2**16)
def _attributes(text: str) -> dict[str, Any] | None:
    """Returns the dictionary that the text writes, with its values as text, or None if it writes none."""
    if len(text) >= 2**16:
        return None
    text = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", text)  # NumPy writes 2 as np.int64(2).
    text = _NAN.sub(r"\1None", text)
    try:
        with warnings.catch_warnings(action="ignore"):
            values = ast.literal_eval(text)
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return None
    if not isinstance(values, dict):
        return None
    return {key: _as_text(value) for key, value in values.items()}


def _as_text(value: Any) -> list[str] | str | None:
    if isinstance(value, list | set):
        return list(map(str, value))
    return None if value is None else str(value)

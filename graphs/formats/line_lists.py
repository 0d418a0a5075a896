"""Two formats with an edge to a line that are not tables: Cytoscape's SIF, and networkx's `write_edgelist`."""

import ast
import re
import warnings
from functools import lru_cache
from typing import Any

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats.network import Network
from mlgcp.graphs.limits import check_count, check_lines

_WITH_DATA = re.compile(r"([^\s,]+)[ \t,]([^\s,]+)[ \t,](\{.*\})")
_NAN = re.compile(r"(': )nan(?=[,}])")


def parse_sif(text: str) -> Network:
    """A source, a relation, and any number of targets. Only where there is no tab do spaces part them."""
    check_lines(text)
    network, separator = Network(), "\t" if "\t" in text else None
    for number, line in enumerate(text.split("\n"), 1):
        cells = [cell for cell in map(str.strip, line.split(separator)) if cell]
        if len(cells) == 2:
            raise InputError(f"line {number}: write a source, a relation and its targets, or a vertex alone")
        network.vertices.update(dict.fromkeys(cells[:1] + cells[2:]))
        network.edges += [(cells[0], target, {"relation": cells[1]}, number) for target in cells[2:]]
        check_count("vertices", len(network.vertices))
    return network


def parse_networkx_list(text: str) -> Network:
    check_lines(text)
    network = Network(is_typed=True)
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line and not line.startswith("#"):
            if not (edge := _WITH_DATA.fullmatch(line)) or (values := _attributes(edge[3])) is None:
                raise InputError(f"line {number}: expected two names without spaces, and then {{'label': …}}")
            network.edges.append((edge[1], edge[2], values, number))
    return network


@lru_cache(maxsize=2**16)
def _attributes(text: str) -> dict[str, Any] | None:
    text = _NAN.sub(r"\1None", re.sub(r"np\.\w+\(([^()]*)\)", r"\1", text)) if len(text) < 2**16 else ""
    try:
        with warnings.catch_warnings(action="ignore"):
            values = ast.literal_eval(text)
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return None
    if not isinstance(values, dict):
        return None
    return {
        key: list(map(str, v)) if isinstance(v, list | set) else v if v is None else str(v) for key, v in values.items()
    }

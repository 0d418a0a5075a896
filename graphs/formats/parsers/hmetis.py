"""Reads hMETIS hypergraphs. A net is a label, and joins its pins; its weight is the label's cost."""

from itertools import pairwise

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats.parsers.network import Network
from mlgcp.graphs.limits import check_count, check_lines


def parse_hmetis(text: str) -> Network:
    check_lines(text)
    lines = [(i, line) for i, line in enumerate(text.split("\n"), 1) if line.strip() and line.lstrip()[0] not in "%#"]
    head = _numbers(*lines[0]) if lines else []
    if len(head) not in (2, 3) or head[2:] not in ([], [0], [1], [10], [11]):
        raise InputError(
            "a hypergraph starts with its numbers of nets and vertices, and perhaps 1, 10 or 11 for weights"
        )
    nets, n = head[:2]
    kind = head[2] if len(head) == 3 else 0
    has_net_weights = kind in (1, 11)
    has_vertex_weights = kind in (10, 11)
    check_count("labels", nets)
    check_count("vertices", n)
    check_count("edges", text.count(" ") // 2)
    expected = nets + n if has_vertex_weights else nets
    if len(lines) - 1 != expected:
        raise InputError(
            f"the first line promises {expected:,} more lines, but {len(lines) - 1:,} follow; copy the file again"
        )
    network = Network(
        dict.fromkeys(map(str, range(1, n + 1))), notes=["read as a hypergraph, with each net as a label"]
    )
    for net, (number, line) in enumerate(lines[1 : nets + 1], 1):
        values = {"label": str(net)}
        if has_net_weights:
            values["cost"], *rest = line.split()
            line = " ".join(rest)
        pins = _numbers(number, line)
        if not all(1 <= pin <= n for pin in pins):
            raise InputError(f"line {number}: vertices are numbered from 1 to {n}")
        check_count("edges", len(network.edges) + len(pins))
        network.edges += [(u, v, values, number) for u, v in pairwise(map(str, pins))]
    return network


def _numbers(number: int, line: str) -> list[int]:
    if not all(word.isdecimal() and len(word) < 19 for word in line.split()):
        raise InputError(f"line {number}: a hypergraph has only whole numbers")
    return list(map(int, line.split()))

"""Reads LEMON's format, with the section `@srlgs` in which each line lists the edges of one risk group."""

import re
from collections import defaultdict

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats.network import Network
from mlgcp.graphs.formats.sections import section_name
from mlgcp.graphs.limits import check_lines

_WORD = re.compile(r'"([^"]*)"|(\([^)]*\)|\S+)')


def parse_lgf(text: str) -> Network:
    check_lines(text)
    network = Network()
    heading = ""
    section = ""
    header: list[str] = []
    groups_of: dict[str, list[str]] = defaultdict(list)
    group_count = 0
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        words = [quoted or bare for quoted, bare in _WORD.findall(line)]
        if not words or line.startswith("#"):
            continue
        if line.startswith("@"):
            heading = words[0]
            section = "nodes" if heading in ("@red_nodes", "@blue_nodes") else heading[1:]
            header = []
            network.directed |= section == "arcs"
        elif section == "srlgs":
            group_count += 1
            for edge in words:
                groups_of[edge].append(f"srlg {group_count}")
        elif section in ("nodes", "edges", "arcs") and not header and not _is_edge(words, section, network):
            header = words
        elif section == "nodes":
            _add_vertex(network, header, words)
        elif section in ("edges", "arcs"):
            if len(words) < 2:
                raise InputError(f"line {number}: an edge starts with its two vertices")
            if not header and len(words) > 2:
                raise InputError(f"line {number}: {heading} needs a first line that names its columns, such as `label`")
            values = dict(zip(header, words[2:], strict=False))
            values["id"] = values.pop("label", str(len(network.edges)))  # In this format a label is an id.
            network.edges.append((words[0], words[1], values, number))
        else:
            could_hold_edges = section != "attributes" and (len(words) > 1 or "," in line)
            network.passed_over.add(section_name(heading), number, could_hold_edges)
    if strays := groups_of.keys() - {edge[2]["id"] for edge in network.edges}:
        raise InputError(f"a risk group names the edge {min(strays)!r}, which the file does not have")
    if group_count:
        network.edges = [
            (u, v, {**values, "srlg": groups_of[values["id"]]}, line) for u, v, values, line in network.edges
        ]
    return network


def _add_vertex(network: Network, header: list[str], words: list[str]) -> None:
    values = dict(zip(header, words, strict=False))
    coordinates = values.get("coords", values.get("coordinates", ""))
    place = dict(zip("xy", coordinates.strip("()").split(","), strict=False))
    vertex = values.pop("label", words[0])
    network.add_vertex(vertex, values | place)


def _is_edge(words: list[str], section: str, network: Network) -> bool:
    """Says whether a line starts with two vertices, and so is not the header that a section of edges should have."""
    if section == "nodes" or len(words) < 2:
        return False
    return all(word in network.vertices or word.isdecimal() for word in words[:2])

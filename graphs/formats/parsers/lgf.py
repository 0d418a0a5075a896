"""Reads LEMON's format, with the section `@srlgs` in which each line lists the edges of one risk group."""

import re
from collections import defaultdict

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats.parsers.network import Network
from mlgcp.graphs.formats.parsers.sections import section_name
from mlgcp.graphs.formats.tables.table import Line
from mlgcp.graphs.limits import check_lines

_WORD = re.compile(r'"([^"]*)"|(\([^)]*\)|\S+)')


def parse_lgf(text: str) -> Network:
    check_lines(text)
    network = Network()
    groups: list[list[str]] = []
    for heading, lines in _sections(text):
        if heading in ("@nodes", "@red_nodes", "@blue_nodes"):
            _add_vertices(network, lines)
        elif heading in ("@edges", "@arcs"):
            _add_edges(network, heading, lines)
            network.directed |= heading == "@arcs"
        elif heading == "@srlgs":
            groups += [words for _, words in lines]
        else:
            for number, words in lines:
                could_hold_edges = heading != "@attributes" and (len(words) > 1 or "," in words[0])
                network.passed_over.add(section_name(heading), number, could_hold_edges)
    if groups:
        _label_by_groups(network, groups)
    return network


def _sections(text: str) -> list[tuple[str, list[Line]]]:
    """Returns each heading with the words of its lines. The lines above the first heading come under an empty one."""
    lines: list[Line] = []
    sections = [("", lines)]
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        words = [quoted or bare for quoted, bare in _WORD.findall(line)]
        if line.startswith("@"):
            lines = []
            sections.append((words[0], lines))
        elif words and not line.startswith("#"):
            lines.append((number, words))
    return sections


def _add_vertices(network: Network, lines: list[Line]) -> None:
    """Adds a vertex for each line below the first, which names the columns."""
    if not lines:
        return
    header, *rows = [words for _, words in lines]
    for words in rows:
        values = dict(zip(header, words, strict=False))
        coordinates = values.get("coords", values.get("coordinates", ""))
        place = dict(zip("xy", coordinates.strip("()").split(","), strict=False))
        vertex = values.pop("label", words[0])
        network.add_vertex(vertex, values | place)


def _add_edges(network: Network, heading: str, lines: list[Line]) -> None:
    """Adds an edge for each line but the header, which is the first line that does not start with two vertices."""
    header: list[str] = []
    for number, words in lines:
        if not header and not _starts_with_two_vertices(words, network):
            header = words
            continue
        if len(words) < 2:
            raise InputError(f"line {number}: an edge starts with its two vertices")
        if not header and len(words) > 2:
            raise InputError(f"line {number}: {heading} needs a first line that names its columns, such as `label`")
        values = dict(zip(header, words[2:], strict=False))
        values["id"] = values.pop("label", str(len(network.edges)))  # In this format a label is an id.
        network.edges.append((words[0], words[1], values, number))


def _starts_with_two_vertices(words: list[str], network: Network) -> bool:
    return len(words) >= 2 and all(word in network.vertices or word.isdecimal() for word in words[:2])


def _label_by_groups(network: Network, groups: list[list[str]]) -> None:
    """Gives each edge the attribute `srlg`, which lists the risk groups that name its id."""
    groups_of: dict[str, list[str]] = defaultdict(list)
    for number, edge_ids in enumerate(groups, 1):
        for edge_id in edge_ids:
            groups_of[edge_id].append(f"srlg {number}")
    if strays := groups_of.keys() - {values["id"] for _, _, values, _ in network.edges}:
        raise InputError(f"a risk group names the edge {min(strays)!r}, which the file does not have")
    network.edges = [(u, v, {**values, "srlg": groups_of[values["id"]]}, line) for u, v, values, line in network.edges]

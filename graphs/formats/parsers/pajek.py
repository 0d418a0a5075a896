"""Reads Pajek, and Infomap's sections for layers. The label is a relation, a layer, or else an edge's attribute."""

import re
from itertools import pairwise

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats.parsers.network import Network
from mlgcp.graphs.formats.parsers.sections import section_name
from mlgcp.graphs.limits import check_count, check_lines

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_HEADING = re.compile(
    r'\*\s*(?P<section>\w+)\s*(?::\s*(?P<relation>\d+)\s*(?:"(?P<quoted>[^"]*)"|(?P<bare>\S+))?)?'
    r"\s*(?P<count>\d{1,18})?(?:\s+(?P<first_mode>\d{1,18}))?"
)
_WEIGHT = re.compile(r"[+-]?(\d[\d.,]*|\.\d+)([eE][+-]?\d+)?|nan|inf")
_OPTIONS = {"l": "label", "c": "colour"}
_DRAWING = re.compile(r"[wpsa]|ap|l[prca]|lphi|fos|font|[hak][12]")
_VERTEX_VALUES = ("partition", "vector", "permutation", "cluster")
_WITHOUT_EDGES = (*_VERTEX_VALUES, "inter")
"""Infomap's `*Inter` joins a vertex only to itself, in another layer."""


def parse_pajek(text: str) -> Network:
    """Returns the file's one network."""
    check_lines(text)
    reader = _Reader()
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line.startswith(("%", "#")):
            continue
        if heading := _HEADING.match(line):
            reader.begin_section(heading, number)
        else:
            reader.read_row(line, number)
    reader.end_section()
    return reader.network


class _Reader:
    def __init__(self) -> None:
        self.network = Network(is_typed=True)
        self._heading = ""
        self._section = ""
        self._relation = ""
        self._relation_names: dict[str, str] = {}
        self._vertex_count = 0
        self._listed: set[str] = set()
        self._is_two_mode = False
        self._matrix_rows = 0

    def begin_section(self, heading: re.Match[str], number: int) -> None:
        """Ends the open section, and opens the one under this heading."""
        section = heading["section"].lower()
        if section == "vertices" and self._section in _VERTEX_VALUES:
            return
        self.end_section()
        self._heading = f"*{heading['section']}"
        self._section = section
        self._relation = ""
        self._matrix_rows = 0
        if relation := heading["relation"]:
            name = heading["quoted"] or heading["bare"] or relation
            self._relation = self._relation_names.setdefault(relation, name)
        self.network.directed |= section.startswith(("arcs", "matrix"))
        if section == "vertices":
            self._declare_vertices(heading, number)
        elif section == "matrix" and self._is_two_mode:
            raise InputError(
                f"line {number}: this is a two-mode matrix, whose rows and columns are different things; "
                "make it a one-mode network in Pajek, or write its edges as source,target,label"
            )

    def end_section(self) -> None:
        """Checks the open section against the number of vertices."""
        if self._section == "matrix" and self._matrix_rows != self._vertex_count:
            raise InputError(
                f"a *Matrix has {self._matrix_rows} rows for {self._vertex_count} vertices; copy the file again"
            )
        # A full list outranks the numbering from 1, which some programs do not follow.
        if self._section == "vertices" and len(self._listed) >= self._vertex_count:
            vertices = self.network.vertices
            self.network.vertices = {vertex: name for vertex, name in vertices.items() if vertex in self._listed}

    def read_row(self, line: str, number: int) -> None:
        """Reads a line of the open section."""
        relation = self._relation
        prefix = re.match(r"(\d+):\s*", line) if self._section in ("edges", "arcs") else None
        if prefix:
            relation = self._relation_names.get(prefix[1], prefix[1])
            line = line[prefix.end() :]
        words = [quoted or bare for quoted, bare in _WORD.findall(line)]
        values = {"relation": relation} if relation else {}
        match self._section:
            case "vertices":
                self._listed.add(words[0])
                self.network.add_vertex(words[0], dict(zip(["label", "x", "y"], words[1:], strict=False)))
            case "edges" | "arcs" | "links":
                self._read_edge(words, values, number)
            case "edgeslist" | "arcslist":
                self.network.edges += [(words[0], other, values, number) for other in words[1:]]
            case "matrix":
                self._read_matrix_row(words, values, number)
            case "intra":
                if len(words) < 3:
                    raise InputError(f"line {number}: an edge under {self._heading} is written layer, node, node")
                self.network.edges.append((words[1], words[2], {"layer": words[0]}, number))
            case "multilayer" | "multiplex":
                self._read_multilayer_edge(words, number)
            case _:
                could_hold_edges = self._section not in _WITHOUT_EDGES and (len(words) > 1 or "," in line)
                self.network.passed_over.add(section_name(self._heading), number, could_hold_edges)
        check_count("edges", len(self.network.edges))

    def _declare_vertices(self, heading: re.Match[str], number: int) -> None:
        if self.network.vertices:
            raise InputError(f"line {number}: a second network begins; save one to a file")
        self._vertex_count = int(heading["count"] or 0)
        check_count("vertices", self._vertex_count)
        self.network.vertices = dict.fromkeys(map(str, range(1, self._vertex_count + 1)))
        self._is_two_mode = 0 < int(heading["first_mode"] or 0) < self._vertex_count
        if self._is_two_mode:
            self.network.notes.append("took both modes of this two-mode network as vertices")

    def _read_edge(self, words: list[str], relation: dict[str, str], number: int) -> None:
        if len(words) < 2:
            raise InputError(f"line {number}: an edge starts with its two vertices")
        attributes = self._attributes(words[2:])
        if relation and attributes:
            self.network.passed_over.add("the attributes of edges that have a relation")
        values = relation if relation else attributes
        self.network.edges.append((words[0], words[1], values, number))

    def _attributes(self, words: list[str]) -> dict[str, str]:
        """Returns the pairs of name and value that follow an edge's weight, without those for drawing."""
        if words and _WEIGHT.fullmatch(words[0]):
            words = words[1:]
        if len(words) % 2:
            self.network.passed_over.add("words after an edge that are not pairs of name and value")
            return {_OPTIONS[name]: value for name, value in pairwise(words) if name in _OPTIONS}
        pairs = zip(words[::2], words[1::2], strict=True)
        return {_OPTIONS.get(name, name): value for name, value in pairs if not _DRAWING.fullmatch(name)}

    def _read_matrix_row(self, cells: list[str], values: dict[str, str], number: int) -> None:
        if len(cells) != self._vertex_count:
            raise InputError(
                f"line {number}: {len(cells)} entries for {self._vertex_count} vertices; write one whole row to a line"
            )
        self._matrix_rows += 1
        for column, cell in enumerate(cells, 1):
            if cell.strip("0."):
                self.network.edges.append((str(self._matrix_rows), str(column), values, number))

    def _read_multilayer_edge(self, words: list[str], number: int) -> None:
        if len(words) < 4:
            raise InputError(f"line {number}: an edge under {self._heading} is written layer, node, layer, node")
        layer, source, other_layer, target = words[:4]
        if layer == other_layer:
            self.network.edges.append((source, target, {"layer": layer}, number))
        elif source == target:
            self.network.passed_over.add("the edges that join a vertex to itself in another layer")
        else:
            raise InputError(f"line {number}: a multilayer edge between two layers has no single label; put it in one")

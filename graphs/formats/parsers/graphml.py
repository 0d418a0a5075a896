"""Reads GraphML. networkx's reader would turn names into numbers, merge edges that share an id, and name no line."""

from mlgcp.graphs.formats.parsers.network import Network
from mlgcp.graphs.formats.parsers.xml_reader import XmlReader, second_value

_DRAWING = "\0drawing"
_IRRELEVANT = ("graphml", "desc", "port")


def parse_graphml(text: str) -> Network:
    reader = _Reader()
    network = reader.read(text, "GraphML")
    # A yEd group is a box round some nodes, and a vertex only if an edge ends at it.
    if reader.groups:
        ends = {source for source, _, _, _ in network.edges} | {target for _, target, _, _ in network.edges}
        for group in reader.groups - ends:
            network.vertices.pop(group, None)
    # yEd's drawn text is the label only if the edges have no data of that name.
    if reader.drawn and not any("label" in values for _, _, values, _ in network.edges):
        for values, drawn in reader.drawn:
            values["label"] = drawn
    return network


class _Reader(XmlReader):
    def __init__(self) -> None:
        super().__init__()
        self.groups: set[str] = set()
        self.drawn: list[tuple[dict[str, str], str]] = []
        self._names: dict[str, str] = {}
        self._defaults: dict[str, str] = {}
        self._values: dict[str, str] = {}
        """The data of the node or the edge that is open."""
        self._nodes: list[tuple[str, dict[str, str]]] = []
        self._key = ""
        self._key_is_for_edges = False
        self._has_id_key = False
        """Whether the edges have data named `id`, which then outranks their own ids."""
        self._given: dict[str, str] = {}
        """By key, the data that the open edge has had so far."""
        self._in_edge = False
        self._open_values = 0
        """How many `data` and `default` elements are open. They may hold any XML, such as yEd's drawing."""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "data":
            self._key = attributes.get("key", self._key)
            self._open_values += 1
            self.text.clear()
        elif tag == "edge":
            values = self._defaults.copy()
            self._values = values
            self._given = {}
            self._in_edge = True
            if "id" in attributes and not self._has_id_key:
                values["id"] = attributes["id"]
            if "directed" in attributes:
                self.network.directed |= attributes["directed"] == "true"
            line = self.parser.CurrentLineNumber
            self.network.edges.append((attributes["source"], attributes["target"], values, line))
        elif tag == "node":
            self._values = {}
            self._nodes.append((attributes["id"], self._values))
        elif ":" in tag:
            self.start(tag.rpartition(":")[2], attributes)
        elif tag == "default":
            self._open_values += 1
            self.text.clear()
        elif tag in ("EdgeLabel", "NodeLabel"):
            self.text.clear()
        elif tag == "key":
            self._declare_key(attributes)
        elif tag == "graph" and self._nodes:
            self.groups.add(self._nodes[-1][0])
        elif tag == "graph":
            self.count_graph()
            self.network.directed = attributes.get("edgedefault") == "directed"
        elif tag == "hyperedge":
            self.refuse("hyperedges are not supported; write each as edges with one label")
        elif not self._open_values and tag not in _IRRELEVANT:
            self.pass_over(tag, attributes)

    def end(self, tag: str) -> None:
        if tag in ("data", "default"):
            self._open_values -= 1
        if tag == "data":
            value = "".join(self.text).strip()
            name = self._names.get(self._key, self._key)
            if value and name != _DRAWING:
                if self._key in self._given and self._in_edge:
                    value = second_value(self._given[self._key], value, "write several labels as a list in one <data>")
                self._given[self._key] = value
                self._values[name] = value
        elif tag == "edge":
            self._values = {}
            self._in_edge = False
        elif tag == "node":
            self.network.add_vertex(*self._nodes.pop())
            self._values = self._nodes[-1][1] if self._nodes else {}
        elif ":" in tag:
            self.end(tag.rpartition(":")[2])
        elif tag in ("default", "EdgeLabel", "NodeLabel"):
            self._keep_text(tag)

    def _declare_key(self, attributes: dict[str, str]) -> None:
        self._key = attributes["id"]
        self._key_is_for_edges = attributes.get("for", "all") in ("edge", "all")
        name = _DRAWING if "yfiles.type" in attributes else attributes.get("attr.name", self._key)
        self._names[self._key] = name
        if self._key_is_for_edges and name.lower() == "id":
            self._has_id_key = True

    def _keep_text(self, tag: str) -> None:
        """Keeps the text of an element that has just closed: a key's default, or a label that yEd draws."""
        value = "".join(self.text).strip()
        if not value:
            return
        if tag == "EdgeLabel":
            self.drawn.append((self._values, value))
        elif tag == "NodeLabel":
            self._values.setdefault("label", value)
        elif self._key_is_for_edges and self._names.get(self._key) != _DRAWING:
            self._defaults[self._names.get(self._key, self._key)] = value

"""GraphML. networkx's reader would turn names into numbers, merge edges that share an id, and name no line."""

from xml.parsers import expat

from graphs.errors import InputError
from graphs.formats.attributed import Edge, Network


def parse_graphml(text: str) -> Network:
    reader = _Reader()
    try:
        reader.parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise InputError(f"line {error.lineno}: the XML is broken or cut off ({cause}); export it again") from None
    except KeyError as error:
        raise InputError(f"line {reader.parser.CurrentLineNumber}: the attribute {error} is missing") from None
    if not reader.graphs:
        raise InputError("the XML holds no GraphML graph")
    return reader.network


class _Reader:
    def __init__(self) -> None:
        self.network, self.graphs = Network(), 0
        self._names: dict[str, str] = {}
        self._defaults: dict[str, str] = {}
        self._values: dict[str, str] = {}
        """Of the node or the edge that is open."""
        self._key, self._key_is_for_edges, self._node = "", False, ""
        self._text: list[str] = []
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.CharacterDataHandler = self._text.append
        self.parser.EntityDeclHandler = lambda *_: self._refuse("XML entities are not accepted; write them out")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        match tag.rpartition(":")[2]:
            case "key":
                self._key, self._key_is_for_edges = attributes["id"], attributes.get("for", "all") in ("edge", "all")
                # yEd keeps the text that it shows inside its drawing instructions.
                drawn = attributes.get("yfiles.type") in ("nodegraphics", "edgegraphics")
                self._names[self._key] = "label" if drawn else attributes.get("attr.name", self._key)
            case "graph":
                self.graphs += 1
                if self.graphs > 1:
                    self._refuse("a second or nested graph; save one flat graph per file")
                self.network.directed = attributes.get("edgedefault") == "directed"
            case "node":
                self._node, self._values = attributes["id"], {}
            case "edge":
                self._values = dict(self._defaults)
                self.network.directed |= attributes.get("directed") == "true"
                line = self.parser.CurrentLineNumber
                self.network.edges.append(Edge(attributes["source"], attributes["target"], self._values, line))
            case "hyperedge":
                self._refuse("hyperedges are not supported; write each as edges with one label")
            case "data" | "default":
                self._key = attributes.get("key", self._key)
                self._text.clear()

    def _end(self, tag: str) -> None:
        match tag.rpartition(":")[2]:
            case "data" | "default" as kind if value := "".join(self._text).strip():
                if kind == "data" or self._key_is_for_edges:
                    (self._values if kind == "data" else self._defaults)[self._names.get(self._key, self._key)] = value
            case "node":
                self.network.vertices[self._node] = self._values.get("label") or self._values.get("name")
                self._values = {}
            case "edge":
                self._values = {}

    def _refuse(self, cause: str) -> None:
        raise InputError(f"line {self.parser.CurrentLineNumber}: {cause}")

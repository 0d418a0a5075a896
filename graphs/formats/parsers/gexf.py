"""Reads Gephi's GEXF. networkx's reader would turn names into numbers, and its errors name no line."""

import re
from typing import Any

from mlgcp.graphs.formats.parsers.network import Network
from mlgcp.graphs.formats.parsers.xml_reader import XmlReader, second_value

_IRRELEVANT = re.compile(
    r"gexf|meta|creator|description|keywords|default|options|nodes|edges|attvalues|parents?|spells|slices"
    r"|color|size|shape|thickness"
)
_TIMES = {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}
_ALL_TIMES = "the times at which edges and vertices exist"


def parse_gexf(text: str) -> Network:
    return _Reader().read(text, "GEXF")


class _Reader(XmlReader):
    def __init__(self) -> None:
        super().__init__()
        self._declared: dict[tuple[str, str], tuple[str, bool]] = {}
        """By class and id, an attribute's title and whether it is a list."""
        self._titles: set[tuple[str, str]] = set()
        """Each declared attribute's class, and its title in lower case."""
        self._defaults: dict[str, Any] = {}
        self._values: dict[str, Any] = {}
        self._nodes: list[tuple[str, dict[str, Any]]] = []
        self._given: set[str] = set()
        """The attributes that the open edge has had so far."""
        self._class = ""
        self._title = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.text.clear()
        match tag.rpartition(":")[2]:
            case "graph":
                self.count_graph()
                self.network.directed = attributes.get("defaultedgetype") == "directed"
            case "attributes":
                self._class = attributes.get("class", "")
            case "attribute":
                self._declare_attribute(attributes)
            case "node":
                self._class = "node"
                self._values = {"label": attributes.get("label")}
                self._nodes.append((attributes["id"], self._values))
            case "position":
                self._values |= {axis: attributes.get(axis) for axis in "xy"}
            case "edge":
                self._start_edge(attributes)
            case "attvalue":
                self._add_value(attributes)
            case "spell" | "slice":
                self.network.passed_over.add(_ALL_TIMES)
            case other if not _IRRELEVANT.fullmatch(other):
                self.pass_over(other, attributes)

    def _declare_attribute(self, attributes: dict[str, str]) -> None:
        self._title = attributes.get("title", attributes["id"])
        self._titles.add((self._class, self._title.lower()))
        is_list = attributes.get("type", "").startswith("list")
        self._declared[self._class, attributes["id"]] = self._title, is_list

    def _start_edge(self, attributes: dict[str, str]) -> None:
        own: dict[str, str] = {
            name: attributes[name].strip() for name in ("label", "kind", "weight") if name in attributes
        }
        if "id" in attributes and ("edge", "id") not in self._titles:
            own["id"] = attributes["id"]
        if not _TIMES.isdisjoint(attributes):
            self.network.passed_over.add(_ALL_TIMES)
        self.network.directed |= attributes.get("type") == "directed"
        self._class = "edge"
        self._values = self._defaults | own
        self._given = set()
        line = self.parser.CurrentLineNumber
        self.network.edges.append((attributes["source"], attributes["target"], self._values, line))

    def _add_value(self, attributes: dict[str, str]) -> None:
        """Gives the open node or edge the value of an `attvalue`."""
        key = attributes.get("for") or attributes["id"]
        title, is_list = self._declared.get((self._class, key), (key, False))
        if title == "networkx_key":
            return
        value: Any = attributes["value"].strip()
        if is_list:
            value = [item.strip(" '\"") for item in re.split("[|,;]", value.strip("[]"))]
        if self._class == "edge":
            if key in self._given:
                value = second_value(self._values[title], value, "it changes over time, so export a single moment")
            self._given.add(key)
        self._values[title] = value

    def end(self, tag: str) -> None:
        match tag.rpartition(":")[2]:
            case "node":
                self.network.add_vertex(*self._nodes.pop())
            case "default" if self._class == "edge":
                self._defaults[self._title] = "".join(self.text).strip()

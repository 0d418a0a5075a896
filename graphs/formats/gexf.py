"""Gephi's GEXF. networkx's reader would turn names into numbers, and name no line."""

import re
from typing import Any

from graphs.formats.network import Network
from graphs.formats.xml_reader import XmlReader


def parse_gexf(text: str) -> Network:
    return _Reader().read(text, "GEXF")


class _Reader(XmlReader):
    def __init__(self) -> None:
        super().__init__()
        self._declared: dict[tuple[str, str], tuple[str, bool]] = {}
        """By class and id, an attribute's title and whether it is a list."""
        self._defaults: dict[str, Any] = {}
        self._values: dict[str, Any] = {}
        self._nodes: list[tuple[str, dict[str, Any]]] = []
        self._class = self._title = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.text.clear()
        match tag.rpartition(":")[2]:
            case "graph":
                self.graphs += 1
                self.network.directed = attributes.get("defaultedgetype") == "directed"
            case "attributes":
                self._class = attributes.get("class", "")
            case "attribute":
                self._title = attributes.get("title", attributes["id"])
                self._declared[self._class, attributes["id"]] = (
                    self._title,
                    attributes.get("type", "").startswith("list"),
                )
            case "node":
                self._class, self._values = "node", {"label": attributes.get("label")}
                self._nodes.append((attributes["id"], self._values))
            case "position":
                self._values |= {axis: attributes.get(axis) for axis in "xy"}
            case "edge":
                own = {name: attributes[name].strip() for name in ("label", "kind", "weight") if name in attributes}
                self._class, self._values = "edge", self._defaults | own
                line = self.parser.CurrentLineNumber
                self.network.edges.append((attributes["source"], attributes["target"], self._values, line))
            case "attvalue":
                key, value = attributes.get("for") or attributes["id"], attributes["value"].strip()
                title, is_list = self._declared.get((self._class, key), (key, False))
                if title != "networkx_key":
                    self._values[title] = (
                        [v.strip(" '\"") for v in re.split("[|,;]", value.strip("[]"))] if is_list else value
                    )

    def end(self, tag: str) -> None:
        match tag.rpartition(":")[2]:
            case "node":
                self.network.add_vertex(*self._nodes.pop())
            case "default" if self._class == "edge":
                self._defaults[self._title] = "".join(self.text).strip()

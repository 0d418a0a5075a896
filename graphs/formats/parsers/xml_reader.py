"""Reads XML for GraphML and GEXF as a stream of tags. It accepts no entities, and its errors name the line."""

import re
from typing import Any
from xml.parsers import expat

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats.parsers.network import Network
from mlgcp.graphs.formats.records import Unreadable
from mlgcp.graphs.formats.vocabulary import find_ends
from mlgcp.text import listing

_NAMED_FOR_EDGES = re.compile(r"(?i)(hyper)?(edge|link|arc)|locator|include")


class XmlReader:
    def __init__(self) -> None:
        self.network = Network(is_typed=True)
        self.graphs = 0
        self._unknown: dict[str, str] = {}
        """By tag, the first element that the format does not have, with the names of its attributes."""
        self.text: list[str] = []
        self.parser = expat.ParserCreate("utf-8")
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = self.text.append
        self.parser.EntityDeclHandler = lambda *_: self.refuse("XML entities are not accepted; write them out")

    def read(self, text: str, kind: str) -> Network:
        try:
            self.parser.Parse(text.lstrip(), True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            raise InputError(f"line {error.lineno}: the XML is broken or cut off ({cause}); export it again") from None
        except KeyError as error:
            self.refuse(f"the attribute {error} is missing")
        if not self.graphs:
            found = f", only {listing(self._unknown.values())}" if self._unknown else ""
            raise InputError(f"the XML holds no {kind} graph{found}; export the network as GraphML, GEXF or CSV")
        return self.network

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def end(self, tag: str) -> None:
        raise NotImplementedError

    def pass_over(self, tag: str, attributes: dict[str, str]) -> None:
        """Reports an element that the format does not have, or refuses it if it could be an edge."""
        if tag not in self._unknown:
            self._unknown[tag] = f"<{' '.join([tag, *attributes])[:80]}>"
        could_be_edge = bool(_NAMED_FOR_EDGES.fullmatch(tag) or find_ends(list(attributes)))
        line = self.parser.CurrentLineNumber
        self.network.passed_over.add(f"the element <{tag}>", line, could_be_edge and self.graphs > 0)

    def count_graph(self) -> None:
        """Counts a graph that begins, and refuses a second one."""
        self.graphs += 1
        if self.graphs > 1:
            self.refuse("a second graph; save one graph per file")

    def refuse(self, cause: str) -> None:
        raise InputError(f"line {self.parser.CurrentLineNumber}: {cause}")


def second_value(first: Any, second: Any, cause: str) -> Any:
    """Returns the cell of an attribute that is given again. If the values differ, it is refused wherever it is used."""
    if first == second or isinstance(first, Unreadable):
        return first
    return Unreadable(f"is both {first!r} and {second!r}: {cause}")

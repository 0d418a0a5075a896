"""What GraphML and GEXF share: a stream of tags, with no entities and with errors that name the line."""

from xml.parsers import expat

from graphs.errors import InputError
from graphs.formats.network import Network


class XmlReader:
    def __init__(self) -> None:
        self.network, self.graphs = Network(), 0
        self.text: list[str] = []
        self.parser = expat.ParserCreate("utf-8")
        self.parser.buffer_text = True
        self.parser.StartElementHandler, self.parser.EndElementHandler = self.start, self.end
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
            raise InputError(f"the XML holds no {kind} graph")
        return self.network

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def end(self, tag: str) -> None:
        raise NotImplementedError

    def refuse(self, cause: str) -> None:
        raise InputError(f"line {self.parser.CurrentLineNumber}: {cause}")

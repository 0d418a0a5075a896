"""Lists the formats of text files. A new format is a parser in a file of its own, and a line here."""

import re
from collections.abc import Callable
from typing import NamedTuple

from mlgcp.graphs.errors import InputError
from mlgcp.graphs.formats.parsers.gexf import parse_gexf
from mlgcp.graphs.formats.parsers.gml import parse_gml
from mlgcp.graphs.formats.parsers.graphml import parse_graphml
from mlgcp.graphs.formats.parsers.hmetis import parse_hmetis
from mlgcp.graphs.formats.parsers.json_graph import Document, parse_json
from mlgcp.graphs.formats.parsers.lgf import parse_lgf
from mlgcp.graphs.formats.parsers.line_lists import parse_networkx_list, parse_sif
from mlgcp.graphs.formats.parsers.mpx import parse_mpx
from mlgcp.graphs.formats.parsers.network import Network
from mlgcp.graphs.formats.parsers.pajek import parse_pajek

_XML = r"\s*(?:<\?[^>]*>\s*|<!--(?s:.*?)-->\s*|<!DOCTYPE[^>]*>\s*)*+"

# A title such as `Network: north` is shaped like YAML too, so a key must have another one nested below it.
_YAML = r"(?:\s*+(?:#|---).*\n)*+\s*(?:%YAML|(?:[\w-]+: .*\n\s*+)*+[\w-]+: *\n+(?: +| *- +\{?)[\w-]+:\s)"


class Format(NamedTuple):
    parse: Callable[[str], Network | Document]
    suffixes: tuple[str, ...]
    opening: str | None = None
    """A pattern for how the format's text begins. A match outranks the file's ending."""
    is_read: bool = True
    """False for a format that mlgcp only recognises, in order to say what to do with it."""


def _unread(name: str, remedy: str, suffixes: tuple[str, ...], opening: str) -> Format:
    def refuse(_: str) -> Network:
        raise InputError(f"this is {name}, which mlgcp does not read; {remedy}")

    return Format(refuse, suffixes, opening, is_read=False)


FORMATS = [
    Format(parse_gexf, (".gexf",), rf"{_XML}<gexf"),
    _unread("a web page", "download the raw file, not the page that shows it", (), r"(?i)\s*<(!doctype html|html)"),
    _unread("XGMML", "export it from Cytoscape as GraphML", (".xgmml",), rf"{_XML}<graph\b[^>]*XGMML"),
    _unread(
        "SNDlib's format",
        "write its links as CSV, with the columns source,target,label",
        (),
        rf"(?:\s*+#.*\n)*+\s*(\?SNDlib|NODES \(\s*\n)|{_XML}<network\b[^>]*sndlib",
    ),
    _unread(
        "a Net2Plan design",
        "write its links as CSV, with the columns source,target,srlgs",
        (".n2p",),
        rf"{_XML}<network\b(?s:.*?)\b(xCoord|originNodeId|nextElementId)=",
    ),
    Format(parse_graphml, (".graphml",), r"\s*<(\?xml|graphml|!--|!DOCTYPE)"),
    Format(parse_gml, (".gml",), r"(?:\s*+(?:#|Creator|Version).*\n)*+\s*graph\s*\["),
    Format(parse_json, (".json", ".cyjs", ".jsonl"), r'\s*(\[\s*)?\{\s*"|\s*\[\s*\['),
    Format(parse_mpx, (".mpx",), r"(?:\s*+--.*\n)*+\s*#(TYPE|VERSION|LAYERS|ACTORS|EDGES)\b"),
    Format(parse_pajek, (".net", ".paj"), r"(?i)(?:\s*+%.*\n)*+\s*\*(vertices|network)\b"),
    Format(parse_lgf, (".lgf",), r"(?:\s*+#.*\n)*+\s*@(nodes|edges|arcs)\b"),
    Format(parse_networkx_list, (), r"""(?:\s*+#.*\n)*+\s*[^\s,;"]+[ \t,][^\s,;"]+[ \t,]\{(\}|'\w)"""),
    Format(parse_sif, (".sif",)),
    Format(parse_hmetis, (".hgr",)),
    _unread(
        "Graphviz's DOT",
        "convert it with `gv2gml in.dot -o out.gml`",
        (".dot", ".gv"),
        r'(?:\s*+(?://|#).*\n|\s*+/\*(?s:.*?)\*/)*+\s*(strict\s+)?(di)?graph\s*("[^"]*"|\w*)\s*\{',
    ),
    _unread("Matrix Market, with no labels", "write it as source,target,label", (".mtx",), r"%%MatrixMarket"),
    _unread("a Git LFS pointer", "fetch the real file with `git lfs pull`", (), r"version https://git-lfs"),
    _unread(
        "UCINET's DL",
        "open it in Gephi and export it as GEXF, or write it as source,target,label",
        (".dl",),
        r"(?i)\s*dl[\s,]+(n[rcm]?|format)\s*=",
    ),
    _unread("YAML", "convert it to JSON, as with `yq -o=json in.yaml > out.json`", (".yaml", ".yml"), _YAML),
    _unread("GDF", "export it from Gephi as GEXF", (".gdf",), r"\s*nodedef>"),
    _unread("DIMACS, with no labels", "write it as source,target,label", (), r"(?:c\b.*\n)*+p (edge|sp|max|col) \d"),
]


def format_of(text: str, suffix: str) -> Format | None:
    """Returns the format that the text's opening shows, or else its ending. Returns None for a table or a matrix."""
    head = text[:16384]
    for one in FORMATS:
        if one.opening and re.match(one.opening, head):
            return one
    # A header's names show a table under any ending.
    if re.match(r'(?i)\s*"?(source|from|src)\w*"?[,;\t]', head):
        return None
    return next((one for one in FORMATS if suffix in one.suffixes), None)

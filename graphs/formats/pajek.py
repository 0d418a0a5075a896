"""Pajek. A relation is the label, or else an edge's `l` or `c`; the number after its ends is a weight."""

import re
from itertools import pairwise

from graphs.errors import InputError
from graphs.formats.network import Network
from graphs.limits import check_count, check_lines

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_HEADING = re.compile(r'\*(\w+)\s*(?::\s*(\d+)\s*(?:"([^"]*)"|(\S+))?)?\s*(\d{1,18})?')
_OPTIONS = {"l": "label", "c": "colour"}


def parse_pajek(text: str) -> Network:
    check_lines(text)
    network, section, relation, names, row = Network(), "", "", dict[str, str](), 0
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line.startswith("%"):
            continue
        if heading := _HEADING.match(line):
            if section in ("partition", "vector", "permutation", "cluster") and heading[1].lower() == "vertices":
                continue
            section, row = heading[1].lower(), 0
            relation = names.setdefault(heading[2], heading[3] or heading[4] or heading[2]) if heading[2] else ""
            if section == "vertices":
                if network.vertices:
                    raise InputError(f"line {number}: a second network begins; save one to a file")
                check_count("vertices", n := int(heading[5] or 0))
                network.vertices = dict.fromkeys(map(str, range(1, n + 1)))
            network.directed |= section.startswith(("arcs", "matrix"))
            continue
        words, own = [quoted or bare for quoted, bare in _WORD.findall(line)], relation
        if section in ("edges", "arcs") and (prefix := re.match(r"(\d+):\s*", line)):
            own = names.get(prefix[1], prefix[1])
            words = [quoted or bare for quoted, bare in _WORD.findall(line[prefix.end() :])]
        values = {"relation": own} if own else {}
        if section == "vertices":
            network.add_vertex(words[0], dict(zip(["label", "x", "y"], words[1:], strict=False)))
        elif section in ("edges", "arcs"):
            if len(words) < 2:
                raise InputError(f"line {number}: an edge starts with its two vertices")
            drawn = {_OPTIONS[key]: value for key, value in pairwise(words[2:]) if key in _OPTIONS}
            network.edges.append((words[0], words[1], values or drawn, number))
        elif section in ("edgeslist", "arcslist"):
            network.edges += [(words[0], other, values, number) for other in words[1:]]
        elif section == "matrix":
            row += 1
            network.edges += [(str(row), str(i), values, number) for i, cell in enumerate(words, 1) if cell.strip("0.")]
        check_count("edges", len(network.edges))
    return network

"""The names under which people keep an edge's ends, its label and its cost."""

import re
from collections.abc import Sequence

from graphs.errors import InputError, listing, unknown

_NOUN = r"(node|vertex|actor|station|site|airport|city|router|end|endpoint)"
_SUFFIX = rf"{_NOUN}?(id|name)?"
_SOURCE = re.compile(rf"{_NOUN}?(source|src|from|origin|start|tail){_SUFFIX}|{_NOUN}[1a]|[ui]|v1|aend")
_TARGET = re.compile(rf"{_NOUN}?(target|tgt|dst|dest|destination|to|end|head){_SUFFIX}|{_NOUN}[2bz]|[vj]|v2|[bz]end")
_LABEL = re.compile(r"(edge|link)?(label|colou?r|layer|srlg|srg|(sharedrisk|risk)?(link)?group|line|duct)s?(id|name)?")
_COST = re.compile(r"(label)?costs?")
_NEVER_LABELS = re.compile(r"(label)?costs?|(edge)?id|key|weight|value|length|distance|capacity|")


def plain(name: str) -> str:
    """Without case, spacing, punctuation, or a unit in brackets."""
    return re.sub(r"\(.*\)|\[.*\]|[\W_]", "", name.casefold())


def find_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The positions of the source and the target, if each is named exactly once."""
    found = [[i for i, name in enumerate(names) if role.fullmatch(plain(name))] for role in (_SOURCE, _TARGET)]
    return (found[0][0], found[1][0]) if len(found[0]) == len(found[1]) == 1 else None


def is_header(names: Sequence[str]) -> bool:
    """Two known names at least, so that a vertex called `source` does not make its row a header."""
    return sum(any(role.fullmatch(plain(name)) for name in names) for role in (_SOURCE, _TARGET, _LABEL)) >= 2


def names_a_label(names: Sequence[str]) -> bool:
    return any(_LABEL.fullmatch(plain(name)) for name in names)


def find_label(names: Sequence[str], remedy: str) -> int:
    """Among the names beside the ends: `label`, else the only usual name, else the only name that could be one."""
    plains = [plain(name) for name in names]
    for fits in ("label".__eq__, _LABEL.fullmatch, lambda name: not _NEVER_LABELS.fullmatch(name)):
        found = [i for i, name in enumerate(plains) if fits(name)]
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(f"the label could be any of {listing(names[i] for i in found)}; name it with {remedy}")
    others = listing(filter(None, names))
    raise InputError(
        f"the edges have no label{f', only {others}' if others else ''}; add one, or name it with {remedy}"
    )


def find_cost(names: Sequence[str]) -> int | None:
    found = [i for i, name in enumerate(names) if _COST.fullmatch(plain(name))]
    if len(found) > 1:
        raise InputError(f"the cost could be any of {listing(names[i] for i in found)}; rename all but one")
    return found[0] if found else None


def find_named(kind: str, wanted: str, names: Sequence[str]) -> int:
    """As typed, or failing that in any case."""
    for same in (str.strip, lambda name: name.strip().casefold()):
        found = [i for i, name in enumerate(names) if same(name) == same(wanted)]
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(f"more than one {kind} is named {wanted!r}; rename one")
    raise unknown(kind, wanted, filter(None, names))

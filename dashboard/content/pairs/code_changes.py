"""The difference between the texts of two versions of a user's method."""

import json
from difflib import unified_diff

from mlgcp.analysis.pairs.pairing import Pairing
from mlgcp.analysis.runs.catalog import TIMEOUT
from mlgcp.dashboard.content.blocks import Private
from mlgcp.db.private import sources_of

_TITLE = "What changed in the code"
_HASHES = ("sha256", "depends_on")
"""These stored options stand for the files, whose own texts say more."""


def code_changes(pairing: Pairing) -> list[Private]:
    """Returns the changes that lead from the second series to the first, if they are versions of a custom method."""
    new, old = pairing.series
    if new.method != old.method or new.version == old.version or not new.facts.is_custom:
        return []
    new_texts, old_texts = (_texts(pairing, position) for position in pairing.positions)
    if not new_texts or not old_texts:
        lacking = old if new_texts else new
        return [Private(_TITLE, f"This database does not have the text of {lacking.title}.")]
    lines: list[str] = []
    for name in dict.fromkeys([*new_texts, *old_texts]):
        before = old_texts.get(name, "").splitlines()
        after = new_texts.get(name, "").splitlines()
        lines += unified_diff(before, after, f"{name} ({old.version})", f"{name} ({new.version})", lineterm="")
    return [Private(_TITLE, "\n".join(lines) or "No line differs.", language="diff")]


def _texts(pairing: Pairing, position: int) -> dict[str, str]:
    """Returns a version's files and its options by name, or nothing if its files were not kept."""
    runs = pairing.selection.runs
    own = runs[runs.series == position]
    options = own.options.iloc[0]
    texts = sources_of(pairing.selection.catalog.path, own.method.iloc[0], options, TIMEOUT)
    if not texts:
        return {}
    settings = [f"{name} = {json.dumps(value)}" for name, value in json.loads(options).items() if name not in _HASHES]
    return texts | {"options in the suite": "\n".join(settings)}

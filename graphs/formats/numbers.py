"""Costs as people write them: with a currency, grouped digits, or a decimal comma."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal

_CURRENCY = re.compile(r"^(?:[$€£¥₹]|R\$|USD|EUR|GBP|CHF)\s*|\s*(?:[$€£¥₹]|USD|EUR|GBP|CHF)$")
_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]{1,4})?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([,.' ’\xa0\u202f])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])[0-9]+)?")
_EITHER = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


def decimal_marks(texts: Iterable[str], comma_is_usual: bool) -> set[str]:
    """The marks that a column's unambiguous numbers show to be decimal ones."""
    marks, has_comma = set(), False
    for text in (_CURRENCY.sub("", text) for text in texts):
        has_comma |= "," in text
        if _EITHER.fullmatch(text):
            continue
        if grouped := _GROUPED.fullmatch(text):
            marks |= {grouped[2] or {",": ".", ".": ","}.get(grouped[1], "")} - {""}
            marks |= {"grouped"} if grouped[1] in ",." else set()
        else:
            marks |= set(text) & {",", "."}
    return marks | {","} if comma_is_usual and has_comma and "grouped" not in marks else marks


def read_number(written: str, marks: set[str]) -> Decimal:
    """Raises `ValueError` with what is wrong with it."""
    text = _CURRENCY.sub("", written)
    if _EITHER.fullmatch(text):
        mark, other = (",", ".") if "," in text else (".", ",")
        if marks == {other, "grouped"}:
            text = text.replace(mark, "")
        elif ("," in marks) != (mark == ","):
            raise ValueError("may have a thousands separator; write all costs like 1234.5")
    elif grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    if len(text) > 200 or not _NUMBER.fullmatch(text) or not math.isfinite(float(text := text.replace(",", "."))):
        raise ValueError("is not a number; write it like 12 or 0.75")
    if Decimal(text) < 0:
        raise ValueError("is negative; costs are 0 or more")
    return Decimal(text)

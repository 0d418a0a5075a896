"""Reads costs as people write them: with a currency, grouped digits, or a decimal comma."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal

_CURRENCY = re.compile(r"^(?:[$€£¥₹]|R\$|USD|EUR|GBP|CHF)\s*|\s*(?:[$€£¥₹]|USD|EUR|GBP|CHF)$")
_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]{1,4})?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([,.' ’\xa0\u202f])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])[0-9]+)?")
_EITHER = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
"""A number such as 1,234, whose mark may be decimal or may group thousands."""
_OTHER_MARK = {",": ".", ".": ","}


def decimal_marks(texts: Iterable[str], comma_is_usual: bool) -> set[str]:
    """Returns the marks that a column's unambiguous numbers show to be decimal ones.

    The set also has the word "grouped" if some number groups its thousands with a comma or a full stop.
    """
    marks = set()
    has_comma = False
    for written in texts:
        text = _CURRENCY.sub("", written)
        has_comma |= "," in text
        if _EITHER.fullmatch(text):
            continue
        grouped = _GROUPED.fullmatch(text)
        if not grouped:
            marks |= set(text) & {",", "."}
            continue
        separator, decimal_mark = grouped.groups()
        if decimal_mark:
            marks.add(decimal_mark)
        if separator in _OTHER_MARK:
            marks |= {_OTHER_MARK[separator], "grouped"}
    if comma_is_usual and has_comma and "grouped" not in marks:
        marks.add(",")
    return marks


def read_number(written: str, marks: set[str]) -> Decimal:
    """Returns a cost, given its column's `decimal_marks`. Raises `ValueError` with what is wrong with it."""
    text = _CURRENCY.sub("", written)
    if _EITHER.fullmatch(text):
        mark = "," if "," in text else "."
        if marks == {_OTHER_MARK[mark], "grouped"}:
            text = text.replace(mark, "")
        elif ("," in marks) != (mark == ","):
            raise ValueError("may have a thousands separator; write all costs like 1234.5")
    elif grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    text = text.replace(",", ".")
    if len(text) > 200 or not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
        raise ValueError("is not a number; write it like 12 or 0.75")
    if Decimal(text) < 0:
        raise ValueError("is negative; costs are 0 or more")
    return Decimal(text)

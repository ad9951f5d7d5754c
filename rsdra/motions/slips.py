"""This module names what keeps a typed cell of a record or a hazard table from being a number."""

import re
from typing import Any

from rsdra.core.errors import quoted

_NUMBER = r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
_WITH_A_UNIT = re.compile(
    rf"(?<![\w.]){_NUMBER} ?(?:%?m?g|gal|m?s|sec|[cm]?m(?:/s[\w/^²]*)?|years?|yrs?|/yr)(?![\w/])",
    re.IGNORECASE,
)
_IN_QUOTES = re.compile(rf"['‘’“”„]{_NUMBER}")


def slip_in(line: str) -> str:
    """Give the cause as a clause that ends a message, or nothing if the line shows none."""
    if found := _WITH_A_UNIT.search(line[:1000]):
        return f"; {found[0]!r} has its unit in the cell, where it belongs in the heading"
    if found := _IN_QUOTES.search(line[:1000]):
        return f"; the quotation mark makes text of {found[0][1:]}"
    return ""


def is_number(value: Any) -> bool:
    """Say whether a value of a JSON document is a finite number."""
    return type(value) in (int, float) and abs(value) < 1e300


def is_quoted_number(value: object) -> bool:
    """Say whether a value of a JSON document is a text that holds a number."""
    return isinstance(value, str) and bool(re.fullmatch(_NUMBER, value))


def not_a_number(value: object) -> str:
    """Describes a value of a JSON document that stands where a number should."""
    cause = "a number in quotes; take them away" if is_quoted_number(value) else "not a number"
    return f"{quoted(value)}, which is {cause}"

"""Lines of numbers as people and Fortran write them."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rsdra.arrays import Floats, Ints
from rsdra.errors import InputError, quoted
from rsdra.motions.record import MAX_POINTS

_NUMBER = r"[+-]?(?:\d++\.?\d*+|\.\d++)(?:[eEdD][+-]?\d++)?"
_ONE_NUMBER = re.compile(_NUMBER, re.ASCII)
# Fixed-width fields touch where a sign fills the gap.
_ONLY_NUMBERS = re.compile(rf"[\s,;]*+(?:(?>{_NUMBER})(?:[\s,;]++|(?=[+-])|$))++", re.ASCII)
_DATE = re.compile(r"\s*\d+-\d+-\d+\s*")
_BLANK = re.compile(r"[\s,;]*")
_EMPTY_FIELD = re.compile(r"(?:^|[,;]) *[,;][\s,;]*+\S")
_MISSING_VALUE = re.compile(r"[+-]?(?:nan|inf|infinity|n/?a|null|#\S+|\*{4,})", re.IGNORECASE)
_COMMA_DECIMAL = re.compile(r"[+-]?\d*(?:,\d+)?(?:[eEdD][+-]?\d+)?")
_AS_ASCII = str.maketrans({"−": "-", "\xa0": " ", '"': " ", "\ufeff": " "})
_LINES_SAMPLED = 200


class Block(NamedTuple):
    """One unbroken run of numeric lines, and the text above it."""

    header: list[str]
    values: Floats
    widths: Ints  # how many values each line holds
    line_numbers: Ints


def read_block(lines: Sequence[str], first_line_number: int = 1) -> Block:
    """Text may stand above and below the numbers, but not among them."""
    cleaned = [line.translate(_AS_ASCII) for line in lines]
    has_decimal_commas = _has_decimal_commas(cleaned)
    header: list[str] = []
    tokens: list[str] = []
    widths, line_numbers, interruption = [], [], None
    for number, line in enumerate(cleaned, first_line_number):
        if _BLANK.fullmatch(line):
            continue
        data = line.replace(",", ".") if has_decimal_commas else line
        is_data = _ONLY_NUMBERS.fullmatch(data) and not _DATE.fullmatch(data)
        if is_data and interruption:
            raise interruption
        if is_data and _EMPTY_FIELD.search(data):
            raise InputError(f"line {number} has an empty field: {quoted(line.strip())}")
        if is_data:
            found = _ONE_NUMBER.findall(data.replace("D", "e").replace("d", "e"))
            tokens += found
            widths.append(len(found))
            line_numbers.append(number)
            if len(tokens) > MAX_POINTS:
                raise InputError(f"holds more than the limit of {MAX_POINTS:,} values")
            continue
        fault = InputError(f"line {number} is not a row of numbers: {quoted(line.strip())}")
        if _is_damaged_data(data):
            raise fault
        if tokens:
            interruption = interruption or fault
        else:
            header.append(line.strip())
    if not tokens:
        raise InputError("holds no rows of numbers")
    values = np.array(tokens, dtype=np.float64)
    if not np.isfinite(values).all():
        raise InputError(f"{quoted(tokens[int(np.argmin(np.isfinite(values)))])} is out of range")
    return Block(header, values, np.array(widths), np.array(line_numbers))


def _is_damaged_data(line: str) -> bool:
    """Dropping such a line as a title or a footer would lose samples without a word."""
    words = line.replace(",", " ").replace(";", " ").split()
    decimals = sum(bool(re.match(r"[+-]?\d*\.\d", word)) for word in words)
    missing = sum(bool(_MISSING_VALUE.fullmatch(word)) for word in words)
    if line.lstrip().startswith(("# ", "%", "***")) or not _ONE_NUMBER.match(words[0]):
        return missing == len(words) and not line.lstrip().startswith(("#", "***"))
    return 2 * (decimals + missing) >= len(words)


def _has_decimal_commas(lines: Sequence[str]) -> bool:
    stride = max(1, len(lines) // _LINES_SAMPLED)
    rows = [line for line in lines[::stride] if _ONLY_NUMBERS.fullmatch(line)]
    if not any("," in row for row in rows):
        return False
    if any("." in row for row in rows):
        if any(";" in row and "," in row for row in rows):
            raise InputError("mixes decimal points, commas and semicolons")
        return False
    fields = [field for row in rows for field in re.split(r"[\s;]+|(?<=\d)(?=-)", row)]
    return all(_COMMA_DECIMAL.fullmatch(field) for field in fields)

"""This module reads numbers as people and Fortran write them."""

import re
from array import array
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Floats, Ints
from rsdra.core.errors import InputError, quoted
from rsdra.motions.slips import slip_in

NUMBER = r"(?>[+-]?(?:\d++(?:\.\d*+|,\d++)?|[.,]\d++)(?:[eEdD][+-]?\d++)?)"
"""This matches one number in a header, where a comma after digits can only be a decimal one."""

_VALUE = re.compile(r"[+-]?(?:\d++\.?\d*+|\.\d++)(?:e[+-]?\d++)?", re.ASCII)
# Fixed-width fields touch where a sign fills the gap.
_TOUCHING = re.compile(rf"(?>{_VALUE.pattern})(?:(?=[+-])(?>{_VALUE.pattern}))*+", re.ASCII)
_STUB = re.compile(r"(?=[-+.\d])[+-]?\d*\.?\d*(?:[eE][+-]?\d*)?")
_DATE = re.compile(r"\d+-\d+-\d+")
_NUMERIC_CHARACTERS = "0123456789.+-eEdD \t,;"
_EMPTY_FIELD = re.compile(r"(?:^|[,;]) *+[,;][\s,;]*+\S")
_SPREADSHEET_ERROR = r"#(?:N/[AV]|NV\b|[A-Z/0]+[!?]|#{3,}(?=[,;\t]))"
_MISSING_VALUE = re.compile(
    rf"[+-]?(?:nan|inf|infinity|n/?a|null|{_SPREADSHEET_ERROR}|\*{{4,}})", re.IGNORECASE
)
_COMMENT = re.compile(rf"(?!{_SPREADSHEET_ERROR})#")
_COMMA_DECIMAL = re.compile(r"[+-]?\d*(?:,\d+)?(?:[eEdD][+-]?\d+)?")
_LINES_SAMPLED = 200
_LONGEST_HEADER = 1000


class Block(NamedTuple):
    """A block is one unbroken run of numeric lines, with the text above it."""

    header: list[str]
    values: Floats
    widths: Ints  # how many values each line holds
    line_numbers: Ints


def number(text: str) -> float:
    """Returns the value of text that matches NUMBER."""
    return float(text.lower().replace(",", ".").replace("d", "e"))


def read_block(lines: Sequence[str], start: int = 0, stop: int | None = None, width: int = 0) -> Block:
    """Reads the numbers in these lines. Text may stand above and below them, but not among them.

    `width` is that of a format's fixed fields, which may touch with nothing between them.
    """
    stop = len(lines) if stop is None else stop
    has_decimal_commas = _has_decimal_commas(lines[start : stop : max(1, (stop - start) // _LINES_SAMPLED)])
    header: list[str] = []
    values, widths, line_numbers = array("d"), array("q"), array("q")
    above = below = None  # the lines of text next to the numbers
    for index in range(start, stop):
        line = _unquoted(without_comment(lines[index]))
        if not line.strip(" \t,;\f"):
            if not values and "#" in lines[index] and len(header) < _LONGEST_HEADER:
                header.append(lines[index].rstrip()[:1000])
            continue
        data = line.replace(",", ".") if has_decimal_commas else line
        if (row := _row(data, width)) is None:
            if _is_damaged_data(data) or len(header) > _LONGEST_HEADER:
                raise not_a_row(lines, index)
            if not values:
                header.append(lines[index].rstrip()[:1000])
                above = index
            elif below is None:
                below = index
            continue
        if below is not None:
            raise not_a_row(lines, below)
        if ("," in data or ";" in data) and _EMPTY_FIELD.search(data):
            raise InputError(f"line {index + 1} has an empty field: {quoted(line.strip())}")
        values.extend(row)
        widths.append(len(row))
        line_numbers.append(index + 1)
    for neighbour in (above, below):
        if neighbour is not None and widths and _resembles_a_row(lines[neighbour], widths[0]):
            raise not_a_row(lines, neighbour)
    if not np.isfinite(values).all():
        raise InputError(f"value {np.argmin(np.isfinite(values)) + 1} is too large for a number")
    return Block(header, np.array(values), np.array(widths), np.array(line_numbers))


def without_comment(line: str) -> str:
    """Returns the line without its comment. A spreadsheet's error, such as #N/A, starts no comment."""
    return line[: found.start()] if "#" in line and (found := _COMMENT.search(line)) else line


def _unquoted(line: str) -> str:
    """Removes the quotes around cells, and turns a decimal comma within one into a point."""
    if '"' not in line:
        return line
    return re.sub(r'"([+-]?\d*),(\d+(?:[eE][+-]?\d+)?)"', r"\1.\2", line).replace('"', " ")


def without_cut_value(lines: Sequence[str]) -> Sequence[str]:
    """Drops a last value that was cut short, since it would show 0.17E-04 as 0.17."""
    if len(lines) < 2 or not lines[-1] or lines[-1][-1].isspace():
        return lines
    *earlier, last = _STUB.findall(f"{lines[-2][-200:]} {lines[-1][-200:]}")[-4:] or [""]
    tails = [
        re.sub(r"\d", "0", token.upper().replace("+", "-").partition(".")[2]) for token in (*earlier, last)
    ]
    is_fixed_format = len(earlier) == 3 and len(set(tails[:-1])) == 1 and "E" in tails[0]
    if (
        is_fixed_format
        and lines[-1].endswith(last)
        and tails[0].startswith(tails[-1])
        and tails[0] != tails[-1]
    ):
        return [*lines[:-1], lines[-1][: -len(last)]]
    return lines


def not_a_row(lines: Sequence[str], index: int) -> InputError:
    """Make the refusal of a line among the numbers."""
    line = lines[index].strip()
    return InputError(f"line {index + 1} is not a row of numbers: {quoted(line)}{slip_in(line)}")


def _resembles_a_row(line: str, width: int) -> bool:
    """Says whether a line has as many cells as the data, with a value that is no year or count."""
    cells = re.split(
        r"[;\t]" if ";" in line or "\t" in line else "," if "," in line else " +", line[:1000].strip()
    )
    has_value = any(re.fullmatch(r"0|[+-]?\d*[.,]\d+(?:[eE][+-]?\d+)?", cell.strip(' "')) for cell in cells)
    is_prose = re.match(
        r"%|[^\W\d]{2}[\w\s()]*[=:]|(?!nan|inf|null)[^\W\d]{2,}\s", line.lstrip(), re.IGNORECASE
    )
    # A word before the first value, as in "about 0.00,0.0012", does not turn a row into a title.
    ends = line[:1000].replace(",", " ").replace(";", " ").split()[-width:]
    is_marked = (
        width > 1
        and len(ends) == width
        and all(map(_VALUE.fullmatch, ends))
        and (len(cells) == width or not float(ends[0]))
    )
    return is_marked or (len(cells) == width and has_value and not is_prose)


def _row(line: str, width: int) -> list[float] | None:
    if line.strip(_NUMERIC_CHARACTERS):
        return None
    line = line.lower().replace("d", "e")
    words = line.replace(",", " ").replace(";", " ").split()
    # A long word with one point is one wide number, and no run of fields.
    has_run = width and any(len(word) > width and word.count(".") != 1 for word in words)
    if has_run and len(line.rstrip()) % width == 0:
        fields = [line[i : i + width].strip() for i in range(0, len(line.rstrip()), width)]
        if all(map(_VALUE.fullmatch, fields)):
            words = fields
    try:
        return list(map(float, words))
    except ValueError:
        if not all(map(_TOUCHING.fullmatch, words)) or (not width and _DATE.fullmatch(words[0])):
            return None
    return list(map(float, _VALUE.findall(line)))


def _is_damaged_data(line: str) -> bool:
    """Says whether a line is damaged data, which would lose samples silently if it were dropped as text."""
    words = line[:1000].replace(",", " ").replace(";", " ").split()
    decimals = sum(bool(re.match(r"[+-]?\d*\.\d", word)) for word in words)
    missing = sum(bool(_MISSING_VALUE.fullmatch(word)) for word in words)
    if not words or not _VALUE.match(words[0]):
        return bool(words) and missing + decimals == len(words) and not words[0].startswith("*")
    return 2 * (decimals + missing) >= len(words)


def _has_decimal_commas(sample: Sequence[str]) -> bool:
    heads = (_unquoted(without_comment(line[:1000])) for line in sample)
    rows = [line for line in heads if not line.strip(_NUMERIC_CHARACTERS) and line.strip(" \t,;")]
    if not any("," in row for row in rows):
        return False
    if any("." in row for row in rows):
        if any(";" in row and "," in row for row in rows):
            raise InputError("mixes decimal points, commas and semicolons")
        return False
    fields = [field for row in rows for field in re.split(r"[\s;]+|(?<=\d)(?=-)", row)]
    return all(_COMMA_DECIMAL.fullmatch(field) for field in fields)

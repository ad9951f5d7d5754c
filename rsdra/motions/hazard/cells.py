"""This module splits a small table of numbers and text into cells, however it was saved."""

import csv
import math
import re
import unicodedata
from typing import NamedTuple

from rsdra.core.errors import InputError
from rsdra.motions.hazard.curve import LONGEST_TEXT

_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A).*")  # A spreadsheet's error, such as #N/A, is no comment.
_NUMBER = re.compile(r"[+-]?(?:\d++\.?\d*+|\.\d++)(?:e[+-]?\d{1,3})?")
_LONGEST_NUMBER, _LONGEST_CELL = 60, 5000
# A map has many thousands of lines like this, which need none of the guessing.
_PLAIN_LINE = re.compile(r"[\w.+-]++(?:,[\w.+-]++){2,}+", re.ASCII)
_THOUSANDS = re.compile(
    r"[1-9]\d{0,2}(?:[ ']\d{3})+(?:[.,]\d+)?|[1-9]\d{0,2}(?:,\d{3})+\.\d+|[1-9]\d{0,2}(?:,\d{3}){2,}"
)


class TableRow(NamedTuple):
    """A row is one line of the table.

    `number` counts from 1, and `values` has NaN for each cell that is text.
    """

    number: int
    text: str
    cells: list[str]
    values: list[float]
    pattern: tuple[bool, ...]  # which of its cells are numbers


def lines_of(text: str) -> list[TableRow]:
    """Split the lines that hold anything.

    A line that is all comment keeps its words as cells, since it may be the heading.
    """
    plain = unicodedata.normalize("NFKC", text).replace("−", "-").replace("\u200b", "").replace("\ufeff", "")
    rows = [(number, line, _cells(number, line)) for number, line in enumerate(plain.splitlines(), 1)]
    rows = [row for row in rows if any(row[2])]
    indent = min(
        (next(i for i, cell in enumerate(cells) if cell) for _, line, cells in rows if not is_comment(line)),
        default=0,
    )
    rows = [(number, line, cells if is_comment(line) else cells[indent:]) for number, line, cells in rows]
    # 2,475 is a return period, in a file that has a decimal point too.
    has_points = any(
        re.fullmatch(r"[+-]?\d*\.\d+(?:[eEdD].*)?%?", cell) for *_, cells in rows for cell in cells
    )
    return [_line(number, line, cells, has_points) for number, line, cells in rows]


def _line(number: int, line: str, cells: list[str], has_points: bool) -> TableRow:
    values = [math.nan] * len(cells) if is_comment(line) else [number_in(cell, has_points) for cell in cells]
    pattern = tuple(not math.isnan(value) for value in values)
    return TableRow(number, line.strip()[: 10 * LONGEST_TEXT], cells, values, pattern)


def is_comment(line: str) -> bool:
    """Say whether the whole line is a comment."""
    return bool(_COMMENT.match(line.lstrip(' \t"')) or line.lstrip().startswith(("%", "!", "//")))


def number_in(cell: str, has_points: bool = False) -> float:
    """Returns the cell's number, or NaN if it is not one number. A percentage becomes a fraction."""
    if len(cell) > _LONGEST_NUMBER:
        return math.nan
    try:
        value = float(cell)
    except ValueError:
        value = _as_people_write_it(cell, has_points)
    return value if math.isfinite(value) and "_" not in cell else math.nan


def _as_people_write_it(cell: str, has_points: bool) -> float:
    text = cell.lower().removesuffix("%").strip().removeprefix("'").replace("–", "-")
    if _THOUSANDS.fullmatch(text) or (has_points and re.fullmatch(r"[1-9]\d{0,2},\d{3}", text)):
        text = re.sub("[ ']" if re.search("[ ']", text) else ",", "", text)
    text = text.replace(",", ".").replace("d", "e")
    return float(text) / (100.0 if cell.endswith("%") else 1.0) if _NUMBER.fullmatch(text) else math.nan


def _cells(number: int, line: str) -> list[str]:
    cells = line.split(",") if _PLAIN_LINE.fullmatch(line) else _guessed_cells(line)
    if max(map(len, cells), default=0) > _LONGEST_CELL:
        raise InputError(f"line {number} has a cell of more than the limit of {_LONGEST_CELL:,} characters")
    return [cell[:LONGEST_TEXT] for cell in cells]


def _guessed_cells(line: str) -> list[str]:
    line = (re.sub(r"^[\s#%!/]+", "", line) if is_comment(line) else _COMMENT.sub("", line)).replace("\0", "")
    unquoted = re.sub(r'"[^"]*"|\([^()]*\)', "", line)
    # Between two of any other delimiter there is room for one decimal comma.
    commas = len(re.findall(r",(?=[\d-])", unquoted))
    delimiter = next((each for each in ";\t|," if unquoted.count(each) >= max(commas - 1, 1)), " ")
    if delimiter == "," and re.fullmatch(
        r"\s*+(?:\d++(?:,\d++)?(?:[eE][+-]?\d++)?\s++)+\d++,\d++(?:[eE][+-]?\d++)?\s*", line
    ):
        delimiter = " "
    guarded = re.sub(r"\([^()]*\)", lambda bracket: bracket[0].replace(delimiter, "\0"), line.strip(" "))
    try:
        cells = [
            cell.replace("\0", delimiter).strip()
            for cell in next(csv.reader([guarded], delimiter=delimiter, skipinitialspace=True), [])
        ]
    except csv.Error:  # a cell is too long for it
        cells = line.split(delimiter)
    if delimiter == "\t" and all(not math.isnan(number_in(part)) for part in line.split()):
        cells = [
            part
            for cell in filter(None, cells)
            for part in ([cell] if not math.isnan(number_in(cell)) else cell.split())
        ]
    while cells and not cells[-1]:
        cells.pop()
    return cells

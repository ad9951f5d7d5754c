"""Splits a small table of numbers and text into cells, however it was saved."""

import csv
import math
import re
import unicodedata
from typing import NamedTuple

_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A).*")  # but not a spreadsheet's error
_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,3})?")
_THOUSANDS = re.compile(
    r"[1-9]\d{0,2}(?:[ ']\d{3})+(?:[.,]\d+)?|[1-9]\d{0,2}(?:,\d{3})+\.\d+|[1-9]\d{0,2}(?:,\d{3}){2,}"
)


class Line(NamedTuple):
    """`number` counts from 1. `values` has NaN for each cell that is not a number."""

    number: int
    text: str
    cells: list[str]
    values: list[float]

    @property
    def pattern(self) -> tuple[bool, ...]:
        """Which of its cells are numbers."""
        return tuple(not math.isnan(value) for value in self.values)


def lines_of(text: str) -> list[Line]:
    """Those that hold anything.

    A line that is all comment keeps its words as cells, since it may be the heading.
    """
    plain = unicodedata.normalize("NFKC", text).replace("−", "-").replace("\u200b", "").replace("\ufeff", "")
    rows = [(number, line, _cells(line)) for number, line in enumerate(plain.splitlines(), 1)]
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
    return [
        Line(
            number,
            line.strip(),
            cells,
            [math.nan if is_comment(line) else number_in(cell, has_points) for cell in cells],
        )
        for number, line, cells in rows
    ]


def is_comment(line: str) -> bool:
    """Whether the whole line is one."""
    return bool(_COMMENT.match(line.lstrip(' \t"')) or line.lstrip().startswith(("%", "!", "//")))


def number_in(cell: str, has_points: bool = False) -> float:
    """NaN unless the cell is one number. A percentage is a fraction."""
    text = cell.lower().removesuffix("%").strip().removeprefix("'")
    if _THOUSANDS.fullmatch(text) or (has_points and re.fullmatch(r"[1-9]\d{0,2},\d{3}", text)):
        text = re.sub("[ ']" if re.search("[ ']", text) else ",", "", text)
    text = text.replace(",", ".").replace("d", "e")
    value = float(text) / (100.0 if cell.endswith("%") else 1.0) if _NUMBER.fullmatch(text) else math.nan
    return value if math.isfinite(value) else math.nan


def _cells(line: str) -> list[str]:
    line = (re.sub(r"^[\s#%!/]+", "", line) if is_comment(line) else _COMMENT.sub("", line)).replace("\0", "")
    unquoted = re.sub(r'"[^"]*"|\([^()]*\)', "", line)
    # Between two of any other delimiter there is room for one decimal comma.
    commas = len(re.findall(r",(?=[\d-])", unquoted))
    delimiter = next((each for each in ";\t|," if unquoted.count(each) >= max(commas - 1, 1)), " ")
    if delimiter == "," and re.fullmatch(
        r"\s*(?:\d+(?:,\d+)?(?:[eE][+-]?\d+)?\s+)+\d+,\d+(?:[eE][+-]?\d+)?\s*", line
    ):
        delimiter = " "
    guarded = re.sub(r"\([^()]*\)", lambda bracket: bracket[0].replace(delimiter, "\0"), line.strip(" "))
    try:
        cells = [
            cell.replace("\0", delimiter).strip()
            for cell in next(csv.reader([guarded], delimiter=delimiter, skipinitialspace=True), [])
        ]
    except csv.Error:
        cells = [line]
    if delimiter == "\t" and all(not math.isnan(number_in(part)) for part in line.split()):
        cells = [
            part
            for cell in filter(None, cells)
            for part in ([cell] if not math.isnan(number_in(cell)) else cell.split())
        ]
    while cells and not cells[-1]:
        cells.pop()
    return cells

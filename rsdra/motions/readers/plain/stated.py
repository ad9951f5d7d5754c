"""This module reads the one column that the user names, from a table that may hold anything else."""

import csv
import math
import re
from collections.abc import Sequence

import numpy as np

from rsdra.core.errors import InputError, quoted
from rsdra.motions.readers.numbers import NUMBER, number, without_comment
from rsdra.motions.readers.plain.columns import Series, Table, headings_in, is_clock, is_row_numbers
from rsdra.motions.readers.quantity import NotAcceleration
from rsdra.motions.readers.times import looks_like_time

_NUMBER = re.compile(NUMBER)
_LONGEST_HEADER, _LONGEST_LINE = 1000, 1000


def stated_column(lines: Sequence[str], column: int) -> tuple[list[str], Table]:
    """Give the lines above the first number in that column, and the column with any times to its left."""
    delimiter = _delimiter_of(lines)
    header = list[str]()
    rows = []
    line_numbers = []
    width = 0
    footer = None
    for line_number, line in enumerate(lines, 1):
        cells = _cells(without_comment(line), delimiter)
        values = [number(cell) if _NUMBER.fullmatch(cell) else math.nan for cell in cells[:column]]
        if len(values) == column and math.isfinite(values[-1]):
            if footer:
                raise InputError(
                    f"line {footer} has no number in column {column}: {quoted(lines[footer - 1])}"
                )
            rows.append(values)
            line_numbers.append(line_number)
            width = width or len(cells)
        elif not rows and line.strip() and len(header) < _LONGEST_HEADER:
            header.append(line[:_LONGEST_LINE])
        elif rows and any(cells):
            footer = footer or line_number
    if len(rows) < 2:
        raise NotAcceleration(f"has no rows with a number in column {column}, or only one")
    headings = headings_in(header, width)
    table = np.array(rows).T
    every = [Series(*each, np.array(line_numbers)) for each in zip(table, headings, strict=False)]
    return header, Table(every[-1:], next(filter(_is_time, every[:-1]), None))


def _is_time(column: Series) -> bool:
    is_whole = bool(np.isfinite(column.values).all())
    rises = is_whole and looks_like_time(column.values) and is_clock(column.values, column.heading, True)
    return rises and not is_row_numbers(column)


def _delimiter_of(lines: Sequence[str]) -> str | None:
    """Returns the middle line's delimiter, or None for spaces. Beside any other, a comma is a decimal one."""
    filled = [line for line in lines if line.strip()]
    middle = without_comment(filled[len(filled) // 2][:_LONGEST_LINE]).strip() if filled else ""
    if "." not in middle and re.search(r"\d +[-+\d]", middle) and not re.search("[;\t|]", middle):
        return None
    return next((each for each in ";\t|," if each in middle), None)


def _cells(line: str, delimiter: str | None) -> list[str]:
    if delimiter is None:
        return line.split()
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter), [])]
    except csv.Error:  # a cell is too long for it
        return line.split(delimiter)

"""This module takes the columns of text out of a table, and turns a column of clock times into seconds."""

import csv
import re
from collections.abc import Sequence
from itertools import groupby

from rsdra.core.errors import InputError
from rsdra.motions.readers.numbers import NUMBER, number, without_comment

_FEWEST_ROWS, _ROWS_SAMPLED, _LONGEST_LINE, _MOST_STACKED = 3, 100, 1000, 6
_MOST = 0.9
_NUMBER = re.compile(NUMBER)
_CLOCK = re.compile(r"(?<!\d)(\d\d?):(\d\d):(\d\d(?:[.,]\d+)?)")
_TEXT = re.compile(r"$|\d+([-/.])\d+\1\d+$|(?![-+.\d\s]*\d\s).*[^-+.,\d\seEdD]|[eEdD]+$")


def without_text_columns(lines: Sequence[str]) -> Sequence[str]:
    """Drops the columns of text, if most lines have text in the same places."""
    later = lines[len(lines) // 2 :: max(1, len(lines) // (2 * _ROWS_SAMPLED))]
    sample = [
        line for line in (without_comment(line[:_LONGEST_LINE]) for line in later) if line.strip(" \t,;")
    ]
    for delimiter in (";", "\t", ",", " ") if len(sample) >= _FEWEST_ROWS else ():
        rows = [_cells(line, delimiter) for line in sample]
        width = len(rows[len(rows) // 2])
        rows = [row for row in rows if len(row) == width]
        if width < 2 or len(rows) < _MOST * len(sample):
            continue
        kinds = [_kind_of(column) for column in zip(*rows, strict=True)]
        if "number" in kinds and None not in kinds:
            return lines if set(kinds) == {"number"} else _rewritten(lines, delimiter, kinds)
    return lines


def _cells(line: str, delimiter: str) -> list[str]:
    cells = line.split() if delimiter == " " else next(csv.reader([line], delimiter=delimiter), [])
    return [cell.strip() for cell in cells]


def _kind_of(column: Sequence[str]) -> str | None:
    def mostly(is_so: Sequence[object]) -> bool:
        return sum(map(bool, is_so)) >= _MOST * len(column)

    if mostly([_NUMBER.fullmatch(cell) for cell in column]):
        return "number"
    clocks = [_CLOCK.search(cell) for cell in column]
    if mostly(clocks):
        return "clock" if any(len(clock[3]) > 2 for clock in clocks if clock) else "text"
    return "text" if all(_TEXT.match(cell) for cell in column) else None


def _rewritten(lines: Sequence[str], delimiter: str, kinds: Sequence[str | None]) -> list[str]:
    """Rewrites the rows without their text.

    Lines of another shape stay, so that a damaged one is still noticed.
    """
    result = []
    labels = list[list[str]]()
    last = 0.0
    for line in lines:
        cells = _cells(without_comment(line[:_LONGEST_LINE]) or line[:_LONGEST_LINE], delimiter)
        is_row = any(_NUMBER.fullmatch(cell) for cell in cells)
        is_title = not is_row and sum(map(bool, cells)) < kinds.count("number")
        if (
            len(cells) != len(kinds)
            or is_title
            or (not labels and re.search(r"[^\d\s]\s*[=:]", " ".join(cells[: kinds.index("number") + 1])))
        ):
            result.append(line)
            continue
        kept = []
        for cell, kind in zip(cells, kinds, strict=True):
            if kind == "clock" and (clock := _CLOCK.search(cell)):
                seconds = 3600 * int(clock[1]) + 60 * int(clock[2]) + number(clock[3])
                last = seconds + 86_400 if seconds < last - 43_200 else seconds  # past midnight
                kept.append(f"{last:.6f}")
            elif kind != "text":
                kept.append("time (s)" if kind == "clock" else cell.replace(",", ".") if is_row else cell)
        if is_row:
            labels.append([cell for cell, kind in zip(cells, kinds, strict=True) if kind == "text"])
        mark = "#" if is_row and line.lstrip().startswith("#") else ""
        result.append(mark + "\t".join(kept))
    runs = [len(list(run)) for _, run in groupby(labels)]
    if 1 < len(runs) <= _MOST_STACKED and len(set(runs)) == 1 and runs[0] > _FEWEST_ROWS:
        raise InputError(
            f"its labels show {len(runs)} series, one below the other; give each a column of its own"
        )
    return result

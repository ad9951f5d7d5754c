"""Plain text or CSV: one or many values a line, or columns, of which the first may be time."""

import csv
import math
import re
from collections.abc import Sequence

import numpy as np

from rsdra.arrays import Floats
from rsdra.errors import InputError
from rsdra.motions.readers.channel import (
    Channel,
    names_vertical,
    other_motion_in,
    refuse_other_motion,
    unit_in,
)
from rsdra.motions.readers.headers import Line
from rsdra.motions.readers.numbers import NUMBER, Block, read_block
from rsdra.motions.readers.times import even_step, looks_like_time

NAME = "plain text"

_FEWEST_ROWS_TO_JUDGE = 20
_STEP = Line(rf"\b(?:dt|time\s*step)\s*(?:[(\[]s(?:ec)?[)\]])?\s*[=:]\s*({NUMBER})(?!\s*m(?:s|illi))")
_TIME_HEADING = Line(r"^[#%\s]*(?:t|time|zeit|temps|tiempo|tempo|sec(?:onds)?)(?![a-z])")
_MILLISECONDS = Line(r"(?<![a-z])(?:ms|msec|millisec\w*)(?![a-z])")
_VERTICAL = Line(r"\b(vertical)\b")


def read(lines: Sequence[str]) -> list[Channel]:
    block = read_block(lines)
    if not len(block.values):
        raise InputError("holds no rows of numbers")
    header, count = "\n".join(block.header), len(block.header)
    columns, headings, dt = _columns(block)
    stated = _STEP.figure(block.header, 0, count)
    if dt and stated and not math.isclose(dt, stated, rel_tol=1e-3):
        raise InputError(f"its header gives a time step of {stated:g} s, but its times {dt:g} s")

    # A column's own heading outranks the text above it.
    series = [pair for pair in zip(columns, headings, strict=True) if not other_motion_in(pair[1])]
    refuse_other_motion(header if series else headings[0])
    description = (
        block.header[0].strip("#% \t") if block.header and not (count == 1 and any(headings)) else ""
    )
    is_vertical = len(series) == 1 and _VERTICAL.is_near_top(block.header)
    return [
        Channel(
            values,
            unit_in(heading) or unit_in(header),
            stated or dt,
            description,
            heading if len(series) > 1 else "",
            is_vertical=is_vertical or names_vertical(heading),
        )
        for values, heading in series
    ]


def _columns(block: Block) -> tuple[list[Floats], list[str], float | None]:
    """The series, a heading or nothing for each, and the step of a time column."""
    values, widths = block.values, block.widths
    width = int(np.bincount(widths).argmax()) if len(widths) > 2 else int(widths[0])
    if values[0] > _FEWEST_ROWS_TO_JUDGE and values[0] in (len(values) - widths[0], len(widths) - 1):
        raise InputError(f"line {block.line_numbers[0]} looks like a count of values; remove it")
    columns = list(values[: len(values) // width * width].reshape(-1, width).T)
    headings = _headings(block.header[-1] if block.header else "", width)
    if times := [i for i, heading in enumerate(headings) if _TIME_HEADING.match(heading)]:
        if width == 1 and looks_like_time(values):
            raise InputError("holds times, but no accelerations")
        if times[0] and not np.all(np.diff(columns[0]) == 1):
            columns.insert(0, columns.pop(times[0]))
            headings.insert(0, headings.pop(times[0]))
    odd = np.flatnonzero(widths != width)
    is_timed = width > 1 and bool(_TIME_HEADING.match(headings[0]) or looks_like_time(columns[0]))
    ends_early = list(odd) == [len(widths) - 1] and widths[-1] < width
    if len(odd) and (is_timed or not ends_early):
        line, found = block.line_numbers[odd[0]], widths[odd[0]]
        raise InputError(f"line {line} has {found} values, where the other lines have {width}")
    if not is_timed:
        if not ends_early and (width == 1 or all(headings) or _runs_down_columns(np.array(columns))):
            return columns, headings, None
        return [values], [""], None
    if np.all(np.diff(columns[0]) == 1) and not _TIME_HEADING.match(headings[0]):  # row numbers
        columns, headings = columns[1:], headings[1:]
        if len(columns) == 1 or not looks_like_time(columns[0]):
            return columns, headings, None
    if len(columns[0]) < 2:
        raise InputError("holds a single row")
    dt = even_step(columns[0], block.line_numbers)
    return columns[1:], headings[1:], dt / 1000 if _MILLISECONDS.match(headings[0]) else dt


def _headings(line: str, width: int) -> list[str]:
    """The last line of the header, if it names each column."""
    line = line.lstrip("#% ")
    splits = [next(csv.reader([line], delimiter=delimiter), []) for delimiter in ";,\t"]
    by_spaces = re.findall(r"[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?", line)
    for fields in splits:
        if len(fields) == width:
            return [field.strip() for field in fields]
    # Any title has some number of words, so words are headings only if one of them is a time or a motion.
    is_heading = any(_TIME_HEADING.match(word) or other_motion_in(word) for word in by_spaces)
    return by_spaces if len(by_spaces) == width and is_heading else [""] * width


def _runs_down_columns(columns: Floats) -> bool:
    """A record is smoother along time than across it, which tells channels from wrapped lines."""
    if columns.shape[1] < _FEWEST_ROWS_TO_JUDGE:
        return False
    columns = columns / (np.abs(columns).max() or 1.0)
    return bool(np.abs(np.diff(columns)).mean() < 0.8 * np.abs(np.diff(columns.T.ravel())).mean())

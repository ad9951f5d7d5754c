"""This module guesses whether rows are columns or one wrapped series, and where the times are."""

import csv
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Floats, Ints
from rsdra.core.errors import InputError
from rsdra.motions.readers.headers import LinePattern
from rsdra.motions.readers.numbers import Block
from rsdra.motions.readers.quantity import other_motion_in, unit_in
from rsdra.motions.readers.times import TIME_HEADING, looks_like_time, stated_step

_FEWEST_ROWS_TO_JUDGE = 20
_SMOOTHER = 0.8
_COMPONENT_HEADING = LinePattern(r"^(?:[nesw]-?[nesw]|u-?d|up|acc\w*|a?[xyz])(?![a-z])")
_ONE_HEADING = LinePattern(r"^[a-z_]+\s*[(\[][^)\]]*[)\]]\s*$")
_IS_A_FIGURE = LinePattern(r"[=:][\s\",]*[-+.]?\d")


class Series(NamedTuple):
    """A series holds values, their heading if they have one, and the line that each stands in."""

    values: Floats
    heading: str
    line_numbers: Ints


class Table(NamedTuple):
    """A table holds a file's series, and its column of times if it has one."""

    series: list[Series]
    times: Series | None = None


def wrapped(block: Block, heading: str = "") -> Table:
    """Take all the values as one series, in the order of reading."""
    return Table([Series(block.values, heading, np.repeat(block.line_numbers, block.widths))])


def guessed_table(block: Block, names: Sequence[str]) -> Table:
    """Guesses a block's table.

    `names` are the columns' headings, if they are not in the header's last line.
    """
    values, widths = block.values, block.widths
    width = int(np.bincount(widths).argmax()) if len(widths) > 2 else int(widths[0])
    columns = list(values[: len(values) // width * width].reshape(-1, width).T)
    headings = list(names) if len(names) == width else headings_in(block.header, width)
    clocks = [i for i in range(width) if is_clock(columns[i], headings[i], is_first=i == 0)]
    if width == 1:
        if clocks and TIME_HEADING.match(headings[0]):
            raise InputError("holds times, but no accelerations")
        clocks = []
    is_table = bool(clocks) or (width > 1 and (all(headings) or _roughness_across(columns) > 1 / _SMOOTHER))
    odd = np.flatnonzero(widths != width)
    if len(odd) and (is_table or list(odd) != [len(widths) - 1] or widths[-1] > width):
        line, found = block.line_numbers[odd[0]], widths[odd[0]]
        raise InputError(f"line {line} has {found} values, where the other lines have {width}")
    if not is_table:
        return wrapped(block, headings[0] if width == 1 else "")

    every = [Series(*each, block.line_numbers) for each in zip(columns, headings, strict=True)]
    times = [every[i] for i in clocks if not is_row_numbers(every[i])]
    series = [every[i] for i in sorted(set(range(width)).difference(clocks))]
    is_wrapped = (
        len(series) > 2
        and not all(headings)
        and _roughness_across([each.values for each in series]) < 0.5 * _SMOOTHER
    )
    if len(times) > 1 or not series or is_wrapped:
        raise InputError("its lines mix times or counters with several samples each; write one sample a line")
    return Table(series, times[0] if times else None)


def is_row_numbers(clock: Series) -> bool:
    """Say whether a rising column only counts the rows."""
    return not TIME_HEADING.match(clock.heading) and bool(np.all(np.diff(clock.values) == 1))


def is_clock(column: Floats, heading: str, is_first: bool) -> bool:
    """Say whether a column holds times or row numbers. A bare T may also be the transverse component."""
    if named := TIME_HEADING.match(heading):
        return not (named[1] and unit_in(heading)) and (not named[1] or is_first or looks_like_time(column))
    if is_first:
        return looks_like_time(column)
    steps = np.diff(column)
    return len(column) >= _FEWEST_ROWS_TO_JUDGE and bool(steps.min() > 0.5 * steps.max() > 0) and not heading


def headings_in(header: Sequence[str], width: int) -> list[str]:
    """Split the header's last line, if it names each column."""
    line = header[-1].lstrip("#% ") if header else ""
    if stated_step([line]) or _IS_A_FIGURE.match(line):
        return [""] * width
    if width == 1:
        return [line if TIME_HEADING.match(line) or _ONE_HEADING.match(line) else ""]
    for delimiter in ";,\t":
        fields = next(csv.reader([line], delimiter=delimiter), [])
        if len(fields) == width:
            return [field.strip() for field in fields]
    # Any title has some number of words, so they are headings only if one is a time, a motion or a direction.
    for words in (re.split(r"\s{2,}", line.strip()), re.findall(r"[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?", line)):
        is_heading = any(
            TIME_HEADING.match(w) or _COMPONENT_HEADING.match(w) or other_motion_in(w) for w in words
        )
        is_prose = re.search(r"(?i)[=:]|\b(?:in|of|series|history)\b", line)
        if len(words) == width and is_heading and not is_prose:
            return words
    return [""] * width


def _roughness_across(columns: list[Floats]) -> float:
    """Returns the roughness across the columns over that down them.

    A record is smoothest along time, so a low ratio shows wrapped lines.
    """
    table = np.array(columns)
    if table.shape[1] < _FEWEST_ROWS_TO_JUDGE or not (down := np.abs(np.diff(table)).mean()):
        return 1.0
    return float(np.abs(np.diff(table, axis=0)).mean() / down)

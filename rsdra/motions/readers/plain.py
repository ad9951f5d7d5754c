"""Plain text or CSV: one or many values a line, or columns, of which one may be time."""

import csv
import math
import re
from collections.abc import Sequence

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError
from rsdra.motions.readers.channel import Channel, names_vertical
from rsdra.motions.readers.headers import Line
from rsdra.motions.readers.numbers import NUMBER, Block, read_block
from rsdra.motions.readers.quantity import (
    NotAcceleration,
    about_the_values,
    is_called_uncorrected,
    other_motion_in,
    refuse_described_motion,
    refuse_other_motion,
    refuse_spectrum,
    unit_in,
    unit_of_the_peak,
)
from rsdra.motions.readers.sizes import without_size
from rsdra.motions.readers.text_columns import without_text_columns
from rsdra.motions.readers.times import even_step, looks_like_time, seconds_in, stated_step

NAME = "plain text"

_FEWEST_ROWS_TO_JUDGE = 20
_SMOOTHER = 0.8
_TIME_HEADING = Line(r"^[#%\s]*(?:(t)|time|zeit|temps|tiempo|tempo|sec(?:onds)?)(?![a-z])")
_COMPONENT_HEADING = Line(r"^(?:[nesw]-?[nesw]|u-?d|up|acc\w*|a?[xyz])(?![a-z])")
_ONE_HEADING = Line(r"^[a-z_]+\s*[(\[][^)\]]*[)\]]\s*$")
_IS_A_FIGURE = Line(r"[=:][\s\",]*[-+.]?\d")
_FACTOR = Line(rf"(?:scal(?:e|ing)[\s_]*factor|multiplier|multiply\s+by)\W*?({NUMBER})")
_UNITS_ALONE = Line(r"^\W*(?:(?:sec|m?s|%?m?g|gal|[cm]?m(?:/s[\w/^²]*)?)[\s,;()\[\]]*){2,12}$")
_VERTICAL = Line(r"\bvertical\b|\b(?:orientation|component)\W+(?:up|u-?d|z|v)\b")


def read(lines: Sequence[str]) -> list[Channel]:
    return channels_of(read_block(without_text_columns(lines)))


def channels_of(block: Block, names: Sequence[str] = ()) -> list[Channel]:
    """`names` are the columns' headings, where a format has them elsewhere than in the header's last line."""
    if not len(block.values):
        raise NotAcceleration("holds no rows of numbers")
    refuse_spectrum(block.header, block.values)
    block, leading_step = without_size(block._replace(header=_with_units_joined(block.header)))
    columns, headings, dt = _columns(block, names)
    stated = stated_step(block.header) or leading_step
    if dt and stated and not math.isclose(dt, stated, rel_tol=1e-3):
        raise InputError(f"its header gives a time step of {stated:g} s, but its times {dt:g} s")

    # A column's own heading outranks the text above it, and says nothing of another column.
    above = block.header[:-1] if any(headings) and not names else block.header
    series = [pair for pair in zip(columns, headings, strict=True) if not other_motion_in(pair[1])]
    if not series:
        refuse_other_motion(headings[0])
    refuse_described_motion([*above, *(heading for _, heading in series)])
    unit = unit_in(about_the_values(above)) or unit_of_the_peak(above, [values for values, _ in series])
    factor = _FACTOR.figure(above, 0, len(above)) or 1.0
    is_vertical = len(series) == 1 and _VERTICAL.is_near_top(block.header)
    return [
        Channel(
            values,
            unit_in(heading) or unit,
            stated or dt,
            "".join(above[:1]).strip("#% \t"),
            heading if len(series) > 1 else "",
            is_vertical=is_vertical or names_vertical(heading),
            warning=f"The header gives a scale factor of {factor:g}, which rsdra has not applied."
            * (factor != 1),
            is_uncorrected=is_called_uncorrected([*above, heading]),
        )
        for values, heading in series
    ]


def _with_units_joined(header: list[str]) -> list[str]:
    """A row of units belongs to the row of names above it."""
    if len(header) < 2 or not _UNITS_ALONE.match(header[-1][:60]):
        return header
    names, units = (
        re.split(r"\s*[,;\t]\s*" if re.search(r"[,;\t]", line) else r"\s+", line.strip("# \t,;"))
        for line in header[-2:]
    )
    joined = "\t".join(f"{name} ({unit.strip('()[]')})" for name, unit in zip(names, units, strict=False))
    return [*header[:-2], joined] if len(names) == len(units) else header


def _columns(block: Block, names: Sequence[str]) -> tuple[list[Floats], list[str], float | None]:
    """The series, a heading or nothing for each, and the step of a time column."""
    values, widths = block.values, block.widths
    width = int(np.bincount(widths).argmax()) if len(widths) > 2 else int(widths[0])
    columns = list(values[: len(values) // width * width].reshape(-1, width).T)
    headings = (
        list(names) if len(names) == width else _headings(block.header[-1] if block.header else "", width)
    )
    clocks = [i for i in range(width) if _is_clock(columns[i], headings[i], is_first=i == 0)]
    if width == 1:
        if clocks and _TIME_HEADING.match(headings[0]):
            raise InputError("holds times, but no accelerations")
        clocks = []
    is_table = bool(clocks) or (width > 1 and (all(headings) or _roughness_across(columns) > 1 / _SMOOTHER))
    odd = np.flatnonzero(widths != width)
    if len(odd) and (is_table or list(odd) != [len(widths) - 1] or widths[-1] > width):
        line, found = block.line_numbers[odd[0]], widths[odd[0]]
        raise InputError(f"line {line} has {found} values, where the other lines have {width}")
    if not is_table:
        return [values], headings if width == 1 else [""], None

    times = [i for i in clocks if _TIME_HEADING.match(headings[i]) or np.any(np.diff(columns[i]) != 1)]
    kept = [i for i in range(width) if i not in clocks]  # the other clocks are row numbers
    series = [columns[i] for i in kept]
    is_wrapped = len(series) > 2 and not all(headings) and _roughness_across(series) < 0.5 * _SMOOTHER
    if len(times) > 1 or not series or is_wrapped:
        raise InputError("its lines mix times or counters with several samples each; write one sample a line")
    if times and len(columns[0]) < 2:
        raise InputError("holds a single row")
    dt = even_step(columns[times[0]], block.line_numbers) * seconds_in(headings[times[0]]) if times else None
    return series, [headings[i] for i in kept], dt


def _is_clock(column: Floats, heading: str, is_first: bool) -> bool:
    """A column of times or of row numbers. A bare T may also be the transverse component."""
    if named := _TIME_HEADING.match(heading):
        return not (named[1] and unit_in(heading)) and (not named[1] or is_first or looks_like_time(column))
    if is_first:
        return looks_like_time(column)
    steps = np.diff(column)
    return len(column) >= _FEWEST_ROWS_TO_JUDGE and bool(steps.min() > 0.5 * steps.max() > 0) and not heading


def _headings(line: str, width: int) -> list[str]:
    """The last line of the header, if it names each column."""
    line = line.lstrip("#% ")
    if stated_step([line]) or _IS_A_FIGURE.match(line):
        return [""] * width
    if width == 1:
        return [line if _TIME_HEADING.match(line) or _ONE_HEADING.match(line) else ""]
    for delimiter in ";,\t":
        if len(fields := next(csv.reader([line], delimiter=delimiter), [])) == width:
            return [field.strip() for field in fields]
    # Any title has some number of words, so they are headings only if one is a time, a motion or a direction.
    for words in (re.split(r"\s{2,}", line.strip()), re.findall(r"[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?", line)):
        is_heading = any(
            _TIME_HEADING.match(w) or _COMPONENT_HEADING.match(w) or other_motion_in(w) for w in words
        )
        if (
            len(words) == width
            and is_heading
            and not re.search(r"(?i)[=:]|\b(?:in|of|series|history)\b", line)
        ):
            return words
    return [""] * width


def _roughness_across(columns: list[Floats]) -> float:
    """Over that down the columns: a record is smoothest along time, so this tells wrapped lines apart."""
    table = np.array(columns)
    if table.shape[1] < _FEWEST_ROWS_TO_JUDGE or not (down := np.abs(np.diff(table)).mean()):
        return 1.0
    return float(np.abs(np.diff(table, axis=0)).mean() / down)

"""This package reads plain text or CSV: one or many values per line, or columns, of which one may be time.

All the guessing about such files is in this folder. `text_columns` drops the columns of text, `sizes` finds
a count and a step among the first numbers, and `columns` tells series apart. Where the user says how the
file is laid out, `stated` reads it without them.
"""

import math
import re
from collections.abc import Sequence

import numpy as np

from rsdra.core.errors import InputError
from rsdra.motions.readers.channel import Channel, names_vertical
from rsdra.motions.readers.headers import LinePattern
from rsdra.motions.readers.layout import HOW_TO_SETTLE, Layout
from rsdra.motions.readers.numbers import NUMBER, Block, not_a_row, read_block
from rsdra.motions.readers.plain.columns import Series, Table, guessed_table, wrapped
from rsdra.motions.readers.plain.sizes import without_card_numbers, without_size
from rsdra.motions.readers.plain.stated import stated_column
from rsdra.motions.readers.plain.text_columns import without_text_columns
from rsdra.motions.readers.plausibility import is_like_a_spectrum, last_outlier, starts_with_a_jump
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
from rsdra.motions.readers.times import even_step, seconds_in, stated_step
from rsdra.motions.slips import slip_in

NAME = "plain text"

_FEWEST_ROWS = 20  # a shorter sheet is a note, whose figures may well have units
_FACTOR = LinePattern(rf"(?:scal(?:e|ing)[\s_]*factor|multiplier|multiply\s+by)\W*?({NUMBER})")
_UNITS_ALONE = LinePattern(r"^\W*(?:(?:sec|m?s|%?m?g|gal|[cm]?m(?:/s[\w/^²]*)?)[\s,;()\[\]]*){2,12}$")
_VERTICAL = LinePattern(r"\bvertical\b|\b(?:orientation|component)\W+(?:up|u-?d|z|v)\b")


def read(lines: Sequence[str]) -> list[Channel]:
    """Read a file by what its text and its numbers suggest."""
    try:
        return channels_of(read_block(without_text_columns(lines)))
    except InputError as error:
        # A slip in every row hides the numbers, and the refusal would then name only the symptom.
        middle = len(lines) // 2
        if len(lines) >= _FEWEST_ROWS and all(map(slip_in, lines[middle : middle + 5])):
            raise not_a_row(lines, middle) from None
        if isinstance(error, NotAcceleration):
            raise
        raise InputError(f"{error.cause}. If the file is sound, {HOW_TO_SETTLE}") from None


def read_as_stated(lines: Sequence[str], layout: Layout) -> list[Channel]:
    """Reads a file as the user says.

    Blank lines replace the skipped ones, so that line numbers stay right.
    """
    skipped = min(layout.skip_rows or 0, len(lines))
    lines = [*[""] * skipped, *lines[skipped:]]
    if isinstance(layout.column, int):
        header, table = stated_column(lines, layout.column)
        return _channels(table, header, stated_step(header))
    block = _with_numbers(read_block(lines if layout.column else without_text_columns(lines)))
    table = wrapped(without_card_numbers(block)) if layout.column else guessed_table(block, ())
    return _channels(table, block.header, stated_step(block.header))


def channels_of(block: Block, names: Sequence[str] = ()) -> list[Channel]:
    """Makes channels of a block.

    `names` are the columns' headings, if they are not in the header's last line.
    """
    refuse_spectrum(_with_numbers(block).header, block.values)
    block, leading_step, is_counted = without_size(block._replace(header=_with_units_joined(block.header)))
    table = guessed_table(block, names)
    stated = stated_step(block.header) or leading_step
    is_timed = stated or (table.times and table.times.heading)
    if not is_timed and all(is_like_a_spectrum(each.values) for each in table.series):
        raise NotAcceleration(
            "holds a spectrum, it seems, not a time history: its values never change sign, and die away. If "
            f"it is a record, {HOW_TO_SETTLE}"
        )
    doubt = "" if is_counted else _doubt_of_the_start(table)
    return _channels(table, block.header, stated, bool(names), doubt)


def _with_numbers(block: Block) -> Block:
    if not len(block.values):
        raise NotAcceleration("holds no rows of numbers")
    return block


def _doubt_of_the_start(table: Table) -> str:
    """Refuses first values that can hardly be data, and returns a warning's text for doubtful ones."""
    for values, _, line_numbers in table.series:
        outlier = last_outlier(values)
        if outlier is None and not (table.times is None and starts_with_a_jump(values)):
            continue
        place = outlier or 0
        finding = f"{values[place]:g} on line {line_numbers[place]} is far outside the values that follow"
        # A time beside it, or nothing but zeros after it, makes it likely to be a pulse.
        if outlier is not None and table.times is None and np.any(values[3:]):
            raise InputError(f"{finding}, so it may be a factor, a count or a step")
        return f"The value {finding}. If it is no acceleration, give `skip_rows`."
    return ""


def _channels(
    table: Table, header: list[str], stated: float | None, is_named_above: bool = False, doubt: str = ""
) -> list[Channel]:
    dt = _step_of(table.times) if table.times else None
    if dt and stated and not math.isclose(dt, stated, rel_tol=1e-3):
        raise InputError(f"its header gives a time step of {stated:g} s, but its times {dt:g} s")

    # A column's own heading outranks the text above it, and says nothing of another column.
    has_headings = any(each.heading for each in table.series) and not is_named_above
    above = header[:-1] if has_headings else header
    series = [each for each in table.series if not other_motion_in(each.heading)]
    if not series:
        refuse_other_motion(table.series[0].heading)
    refuse_described_motion([*above, *(each.heading for each in series)])
    unit = unit_in(about_the_values(above)) or unit_of_the_peak(above, [each.values for each in series])
    if (factor := _FACTOR.figure(above, 0, len(above)) or 1.0) != 1:
        doubt = f"The header gives a scale factor of {factor:g}, which rsdra has not applied. {doubt}".strip()
    is_vertical = len(series) == 1 and _VERTICAL.is_near_top(header)
    return [
        Channel(
            values,
            unit_in(heading) or unit,
            stated or dt,
            "".join(above[:1]).strip("#% \t"),
            heading if len(series) > 1 else "",
            is_vertical=is_vertical or names_vertical(heading),
            warning=doubt,
            is_uncorrected=is_called_uncorrected([*above, heading]),
        )
        for values, heading, _ in series
    ]


def _step_of(times: Series) -> float:
    if len(times.values) < 2:
        raise InputError("holds a single row")
    return even_step(times.values, times.line_numbers) * seconds_in(times.heading)


def _with_units_joined(header: list[str]) -> list[str]:
    """Join a row of units to the row of names above it."""
    if len(header) < 2 or not _UNITS_ALONE.match(header[-1][:60]):
        return header
    names, units = (
        re.split(r"\s*[,;\t]\s*" if re.search(r"[,;\t]", line) else r"\s+", line.strip("# \t,;"))
        for line in header[-2:]
    )
    joined = "\t".join(f"{name} ({unit.strip('()[]')})" for name, unit in zip(names, units, strict=False))
    return [*header[:-2], joined] if len(names) == len(units) else header

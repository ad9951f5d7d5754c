"""This module finds a plain file's own count of values, and a time step that stands beside it."""

import re
from typing import NamedTuple

import numpy as np

from rsdra.motions.readers.channel import counted, require_count
from rsdra.motions.readers.numbers import Block
from rsdra.motions.readers.times import stated_count

_SMALLEST_COUNT, _MOST_LEADING_ROWS = 10, 5
_NARROWEST_CARD = 6  # A table with fewer values per line has its row numbers in a column of its own.
_SPARE_ROWS = 2  # some recorders count neither end
_COUNT_THEN_TITLE = re.compile(r"\s*(\d{2,12})[\s,;]+(0?\.\d+)[\s,;]+[^\W\d]")


class Sized(NamedTuple):
    """This holds the data alone, the step that stood above them, and whether a count vouches for them."""

    block: Block
    dt: float | None
    is_counted: bool


def without_size(block: Block) -> Sized:
    """Take the count and the step off the top, and refuse data that are not as many as the file says."""
    count = stated_count(block.header)
    dt = None
    for rows in (2, 1):
        if len(block.widths) > rows + 1 and (size := _size_in(block, rows)):
            count, dt = size
            block = _from_row(block, rows)
            break
    else:
        if rows := _rows_up_to_count(block):
            block = _from_row(block, rows)
            count = len(block.values)
    block = without_card_numbers(block)
    for found in filter(None, map(_COUNT_THEN_TITLE.match, block.header)):
        if int(found[1]) in (len(block.values), len(block.widths)):
            dt = float(found[2])
    if count is None or count == len(block.values) or 0 <= len(block.widths) - count <= _SPARE_ROWS:
        return Sized(block, dt, count is not None)
    if abs(len(block.widths) - count) < abs(len(block.values) - count) and block.values[count:].any():
        require_count(len(block.widths), count)
    return Sized(counted(block, count), dt, True)


def without_card_numbers(block: Block) -> Block:
    """Drop the numbers 1, 2, 3… at the ends of wrapped lines, as SHAKE's punched cards had them."""
    ends = block.widths.cumsum() - 1
    is_numbered = np.array_equal(block.values[ends], np.arange(1, len(ends) + 1))
    if not is_numbered or len(ends) < _SMALLEST_COUNT or block.widths[:-1].min() < _NARROWEST_CARD:
        return block
    return block._replace(values=np.delete(block.values, ends), widths=block.widths - 1)


def _rows_up_to_count(block: Block) -> int:
    """Find how many rows come before the data, where the last of them is the data's count alone."""
    for rows in range(2, min(_MOST_LEADING_ROWS, len(block.widths) - _SMALLEST_COUNT) + 1):
        rest = _from_row(block, rows)
        count = block.values[block.widths[:rows].sum() - 1]
        stands_out = rest.widths[0] > 1 or (rest.values % 1).any()
        if block.widths[rows - 1] == 1 and count in (len(rest.values), len(rest.widths)) and stands_out:
            return rows
    return 0


def _from_row(block: Block, row: int) -> Block:
    return Block(
        block.header, block.values[block.widths[:row].sum() :], block.widths[row:], block.line_numbers[row:]
    )


def _size_in(block: Block, rows: int) -> tuple[int, float | None] | None:
    """Find the count and the step, in either order, if the first rows hold them."""
    head = block.values[: block.widths[:rows].sum()]
    rest = _from_row(block, rows)
    count = float(head[:2].max())
    others = np.delete(head[:2], head[:2].argmax())
    if not (_SMALLEST_COUNT < count < 1e12 and count.is_integer() and ((others > 0) & (others < 1)).all()):
        return None
    fits = count in (len(rest.values), len(rest.widths))
    is_two_lines = rows == 2 and len(head) == 2 and (rest.widths[0] > 1 or count != len(rest.widths) + 1)
    if rows == 2 and not (is_two_lines and (fits or rest.widths[0] > 1)):
        return None
    stands_out = count > 20 * np.abs(rest.values).max() and (rest.values % 1).any()
    is_shorter = len(others) and block.widths[0] != rest.widths[0]
    return (
        (int(count), float(others[0]) if len(others) else None) if fits or stands_out or is_shorter else None
    )

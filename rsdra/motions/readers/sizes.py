"""A plain file's own count of values, which may stand with the time step in a line of bare numbers."""

import re
from typing import NamedTuple

import numpy as np

from rsdra.motions.readers.channel import require_count
from rsdra.motions.readers.numbers import Block
from rsdra.motions.readers.times import stated_count

_SMALLEST_COUNT = 10
_SPARE_ROWS = 2  # some recorders count neither end
_COUNT_THEN_TITLE = re.compile(r"\s*(\d{2,12})[\s,;]+(0?\.\d+)[\s,;]+[^\W\d]")


class Sized(NamedTuple):
    """The data alone, and the step that stood above them."""

    block: Block
    dt: float | None


def without_size(block: Block) -> Sized:
    """Refuses data that are not as many as the file says."""
    count, dt = stated_count(block.header), None
    for rows in (2, 1):
        if len(block.widths) > rows + 1 and (size := _size_in(block, rows)):
            (count, dt), block = size, _from_row(block, rows)
            break
    for found in filter(None, map(_COUNT_THEN_TITLE.match, block.header)):
        if int(found[1]) in (len(block.values), len(block.widths)):
            dt = float(found[2])
    if count is None or count == len(block.values) or 0 <= len(block.widths) - count <= _SPARE_ROWS:
        return Sized(block, dt)
    # Some writers fill the last line up with zeros.
    if not 0 < (spare := len(block.values) - count) < block.widths[-1] or block.values[count:].any():
        require_count(min(len(block.values), len(block.widths), key=lambda found: abs(found - count)), count)
    widths = np.append(block.widths[:-1], block.widths[-1] - spare)
    return Sized(block._replace(values=block.values[:count], widths=widths), dt)


def _from_row(block: Block, row: int) -> Block:
    return Block(
        block.header, block.values[block.widths[:row].sum() :], block.widths[row:], block.line_numbers[row:]
    )


def _size_in(block: Block, rows: int) -> tuple[int, float | None] | None:
    """The count and the step, in either order, if the first rows hold them."""
    head, rest = block.values[: block.widths[:rows].sum()], _from_row(block, rows)
    count, others = float(head[:2].max()), np.delete(head[:2], head[:2].argmax())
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

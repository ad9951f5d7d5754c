"""Plain values: one or many a line, or columns, of which the first may be time."""

from collections.abc import Sequence

import numpy as np

from rsdra.arrays import Floats
from rsdra.errors import InputError
from rsdra.motions.readers.numbers import Block, read_block
from rsdra.motions.readers.reading import Reading, refuse_other_motions, unit_in

# How far, in steps, a time may lie from its place and still count as merely rounded.
_ROUNDING = 0.21
_FEWEST_ROWS_TO_JUDGE = 20


def read(lines: Sequence[str]) -> Reading:
    block = read_block(lines)
    header = "\n".join(block.header)
    refuse_other_motions(header)
    channels, dt = _channels_and_step(block)
    return Reading(channels, unit_in(header), dt, "".join(block.header[:1]))


def _channels_and_step(block: Block) -> tuple[list[Floats], float | None]:
    values, width = block.values, int(np.bincount(block.widths).argmax())
    width = max(width, int(block.widths[0])) if len(block.widths) == 2 else width
    if values[0] > _FEWEST_ROWS_TO_JUDGE and values[0] == len(values) - block.widths[0]:
        raise InputError(f"line {block.line_numbers[0]} looks like a count of values; remove it")
    odd = np.flatnonzero(block.widths != width)
    table = values[: len(values) // width * width].reshape(-1, width)
    is_timed = width > 1 and len(table) > 2 and np.mean(np.diff(table[:, 0]) > 0) > 0.9
    ends_early = list(odd) == [len(block.widths) - 1] and block.widths[-1] < width
    if len(odd) and (is_timed or not ends_early):
        line, found = block.line_numbers[odd[0]], block.widths[odd[0]]
        raise InputError(f"line {line} has {found} values, where the other lines have {width}")
    if is_timed:
        return list(table.T[1:]), _even_step(table[:, 0], block)
    if not ends_early and _runs_down_columns(table):
        return list(table.T), None
    return [values], None


def _runs_down_columns(table: Floats) -> bool:
    """A record is smoother along time than across it, which tells channels from wrapped lines."""
    if table.shape[1] == 1 or len(table) < _FEWEST_ROWS_TO_JUDGE:
        return False
    table = table / (np.abs(table).max() or 1.0)
    return bool(np.abs(np.diff(table, axis=0)).mean() < 0.8 * np.abs(np.diff(table.ravel())).mean())


def _even_step(times: Floats, block: Block) -> float:
    even, dt = np.linspace(times[0], times[-1], len(times), retstep=True)
    if not np.abs(times - even).max() <= _ROUNDING * dt:
        steps = np.diff(times)
        worst = int(np.argmax(np.abs(steps - np.median(steps))))
        raise InputError(
            f"the time steps are uneven: line {block.line_numbers[worst + 1]} comes "
            f"{steps[worst]:.6g} s after the last, where most steps are {np.median(steps):.6g} s"
        )
    # The shortest decimal that the times bear out: 0.02, not 0.0199999988.
    scatter = np.abs(times - even).max() / (len(times) - 1) + 1e-12 * dt
    roundings = (float(f"{dt:.{digits}g}") for digits in range(1, 18))
    return next(rounded for rounded in roundings if abs(rounded - dt) <= scatter)

"""This module finds signs, in the numbers alone, that a series is not all record, or no record at all."""

import numpy as np

from rsdra.core.arrays import Floats

_FEWEST_TO_JUDGE = 12
_LEADING = 3  # So many first values may be no data, but a factor, a count and a time step.
# These multiply the largest of all later values, and the largest of the next few.
_FAR_OUTSIDE, _A_JUMP = 3.0, 30.0
_NEXT_FEW = 10
_SETTLED = 0.1  # A spectrum ends within this share of its range from its least value.


def is_like_a_spectrum(values: Floats) -> bool:
    """Say whether the values stay above zero, and end near their least.

    A record with an offset ends in the middle of its range, and a pulse ends at zero.
    """
    if len(values) < _FEWEST_TO_JUDGE or values.min() < 0 or values[-1] <= 1e-6 * values.max():
        return False
    tail = float(np.median(values[-max(len(values) // 20, 1) :]))
    return bool(tail - values.min() < _SETTLED * np.ptp(values) and tail < 0.75 * values.max())


def last_outlier(values: Floats) -> int | None:
    """Find the last of the first few values that is far outside the rest."""
    if len(values) < _FEWEST_TO_JUDGE:
        return None
    outliers = np.flatnonzero(np.abs(values[:_LEADING]) > _FAR_OUTSIDE * np.abs(values[_LEADING:]).max())
    return int(outliers[-1]) if len(outliers) else None


def starts_with_a_jump(values: Floats) -> bool:
    """Say whether the first value is far above the quiet start that follows it, as a time step would be."""
    return (
        len(values) >= _FEWEST_TO_JUDGE and abs(values[0]) > _A_JUMP * np.abs(values[1 : 1 + _NEXT_FEW]).max()
    )

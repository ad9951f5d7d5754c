"""This module chooses between figures that are equal but for rounding, alike on every processor.

Symmetry makes such ties common, and the last digits that would settle them depend on the BLAS kernel.
"""

from collections.abc import Sequence

import numpy as np

from rsdra.core.arrays import Floats, Ints

_ROUNDING = 1e-9


def ascending(values: Sequence[float], tolerance: float) -> list[int]:
    """Give the indices that sort the values. Those within `tolerance` of each other keep their order."""
    order = np.argsort(values)
    ranks = np.empty(len(order), np.int64)
    ranks[order] = np.cumsum(np.diff(np.take(values, order), prepend=-np.inf) > tolerance)
    return np.argsort(ranks, kind="stable").tolist()


def first_lowest(values: Floats) -> Ints:
    """Find, along the last axis, the first value that is the lowest to within rounding."""
    lowest = values.min(axis=-1, keepdims=True)
    return (values <= lowest * (1.0 + np.copysign(_ROUNDING, lowest))).argmax(axis=-1)


def leading_digits(value: float) -> float:
    """Round a value to six figures, as a key by which near ties sort as exact ones."""
    return float(f"{value:.5e}")

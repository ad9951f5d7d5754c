"""This module filters a record without a shift in phase, so that the ground ends at rest where it began."""

import math

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.motions.intensity import running_integral

_ORDER = 4
_LONGEST_PAD = 10_000_000


def band_passed(acceleration: Floats, dt: float, low: float, high: float | None) -> Floats:
    """Run a Butterworth filter with these corners in Hz forwards and backwards, and keep the record's length.

    The filter rings before the record starts and after it ends. Were that just cut off, the ground would
    lack the velocity that it had gained by then, and drift for the whole record. So the first period of the
    low corner makes up for what came before, and the last one for what would have come after.
    """
    from scipy import signal  # slow to import

    corners, kind = (low, "highpass") if high is None else ([low, high], "bandpass")
    sections = signal.butter(_ORDER, corners, kind, fs=1 / dt, output="sos")
    pad = min(math.ceil(2 * _ORDER / (low * dt)), _LONGEST_PAD)
    whole = signal.sosfiltfilt(sections, np.pad(acceleration - acceleration.mean(), pad), padtype=None)
    kept = whole[pad:-pad].copy()
    count = min(math.ceil(1 / (low * dt)), len(kept) // 2)
    kept[:count] += _pulse(_end_state(whole[: pad + count], dt) - _end_state(kept[:count], dt), count, dt)
    kept[-count:] += _pulse(-_end_state(kept, dt), count, dt)
    return kept


def _end_state(acceleration: Floats, dt: float) -> Floats:
    """Give the velocity and the displacement that the acceleration leads to from rest."""
    velocity = running_integral(acceleration, dt)
    return np.array([velocity[-1], running_integral(velocity, dt)[-1]])


def _pulse(state: Floats, count: int, dt: float) -> Floats:
    """Makes `count` smooth accelerations, from zero to zero, that lead to this velocity and displacement."""
    shapes = np.sin(np.outer([1, 2], np.linspace(0, np.pi, count)))
    effects = np.column_stack([_end_state(shape, dt) for shape in shapes])
    return np.linalg.lstsq(effects, state, rcond=None)[0] @ shapes if count > 3 else np.zeros(count)

"""This module measures a record's intensity. The acceleration is taken as linear between its samples."""

import cmath
import math

import numpy as np
import scipy

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError
from rsdra.core.units import STANDARD_GRAVITY

PERIOD_RANGE = (1e-3, 1e3)

_SAMPLES_A_PERIOD = 40  # misses a peak by 0.3 % at most
_MOST_SUBDIVISIONS = 20
_STEPS_AT_ONCE = 2**15


def running_integral(values: Floats, dt: float) -> Floats:
    return np.append(0.0, np.cumsum(values[1:] + values[:-1]) * (0.5 * dt))


def arias_history(acceleration: Floats, dt: float) -> Floats:
    """Returns the Arias (1970) intensity up to each sample, in m/s, for accelerations in m/s²."""
    return math.pi / (2.0 * STANDARD_GRAVITY) * running_integral(acceleration**2, dt)


def significant_interval(acceleration: Floats, dt: float) -> tuple[float, float]:
    history = arias_history(acceleration, dt)
    start, end = dt * np.interp(history[-1] * np.array([0.05, 0.95]), history, np.arange(len(history)))
    return float(start), float(end)


def pseudo_acceleration(acceleration: Floats, dt: float, period: float, damping: float) -> float:
    """Returns ω² times the oscillator's peak displacement, during the record or after it."""
    if not 0 <= damping < 1:
        raise InputError(f"a damping ratio is a fraction from 0 up to 1 (5 % is 0.05), not {damping:g}")
    if period == 0:
        return float(np.abs(acceleration).max())
    if not PERIOD_RANGE[0] <= period <= PERIOD_RANGE[1]:
        raise InputError(
            f"a period is 0, or from {PERIOD_RANGE[0]:g} to {PERIOD_RANGE[1]:g} s, not {period:g}"
        )

    # With z' = root z + a, the displacement is -Im(z)/ω_d, and each step has an exact solution.
    omega = math.tau / period
    root = omega * complex(-damping, math.sqrt(1.0 - damping**2))
    parts = min(math.ceil(_SAMPLES_A_PERIOD * dt / period), _MOST_SUBDIVISIONS)
    h = dt / parts
    growth = complex(np.expm1(root * h))
    from_end = (growth / (root * h) - 1.0) / root
    from_start = growth / root - from_end

    peak, z = 0.0, 0j
    for first in range(0, len(acceleration) - 1, _STEPS_AT_ONCE):
        coarse = acceleration[first : first + _STEPS_AT_ONCE + 1]
        fine = np.interp(np.arange(parts * (len(coarse) - 1) + 1) / parts, np.arange(len(coarse)), coarse)
        forcing = from_start * fine[:-1] + from_end * fine[1:]
        forcing[0] += (1.0 + growth) * z
        # The steps z[k] - (1 + growth) z[k - 1] = forcing[k] are a bidiagonal system with a unit diagonal.
        band = np.full((2, len(forcing)), -1.0 - growth, order="F")
        states = scipy.linalg.blas.ztbsv(1, band, forcing, lower=True, diag=True)
        peak, z = max(peak, np.abs(states.imag).max()), states[-1]
    to_next_extreme = (-cmath.phase(root * z) % math.pi) / root.imag
    peak = max(peak, abs((z * cmath.exp(root * to_next_extreme)).imag))
    return float(peak * omega**2 / root.imag)

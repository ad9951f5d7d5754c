"""Reads the time step off a column of times."""

import numpy as np

from rsdra.arrays import Floats, Ints
from rsdra.errors import InputError

# Rounding this coarse, in steps, could not be told from a missing sample.
_COARSEST_ROUNDING = 0.45
_SINGLE_PRECISION = 2.5e-7


def looks_like_time(column: Floats) -> bool:
    steps = np.diff(column)
    return len(steps) > 0 and bool(np.mean(steps >= 0) > 0.9 and np.mean(steps > 0) >= 0.5)


def even_step(times: Floats, line_numbers: Ints) -> float:
    """Times may be rounded, but not uneven."""
    even, dt = np.linspace(times[0], times[-1], len(times), retstep=True)
    scatter, resolution = np.abs(times - even).max(), _resolution(times)
    rounding = 1.001 * resolution if resolution <= _COARSEST_ROUNDING * dt else 0.0
    allowed = min(max(rounding + _SINGLE_PRECISION * np.abs(times).max(), 2e-3 * dt), _COARSEST_ROUNDING * dt)
    if not (dt > 0 and scatter <= allowed):
        steps = np.diff(times)
        worst = int(np.argmax(np.abs(steps - np.median(steps))))
        raise InputError(
            f"the time steps are uneven: line {line_numbers[worst + 1]} comes {steps[worst]:.6g} s "
            f"after the last, where most steps are {np.median(steps):.6g} s"
        )
    # The plainest step that the times bear out: 0.02, not 0.0199999988, and 1/256, not 0.003906.
    doubt = 2 * scatter / (len(times) - 1) + 1e-12 * dt
    plain = (
        step
        for digits in range(1, 18)
        for step in (float(f"{dt:.{digits}g}"), 1 / float(f"{1 / dt:.{digits}g}"))
        if abs(step - dt) <= doubt
    )
    return next(plain, float(dt))


def _resolution(times: Floats) -> float:
    """The last decimal place that the largest times use."""
    largest = times[np.abs(times) >= 0.5 * np.abs(times).max()]
    for decimals in range(10):
        if np.allclose(np.round(largest, decimals), largest, rtol=1e-13, atol=0):
            return 10.0**-decimals
    return 0.0

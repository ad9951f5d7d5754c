"""This module fits a lognormal fragility curve by maximum likelihood, as a probit regression on ln x."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtr

from rsdra.core.arrays import Floats, Ints

_ITERATIONS, _LONGEST_STEP, _RIDGE = 100, 2.0, 1e-12


class Probit(NamedTuple):
    """A probit is the curve P = Φ(intercept + slope · ln x), or an array of such curves."""

    intercept: Floats
    slope: Floats

    @classmethod
    def of(cls, log_median: Floats, dispersion: Floats) -> "Probit":
        """Builds the curve from the logarithm of its median and its dispersion."""
        slope = 1.0 / np.maximum(dispersion, _RIDGE)
        return cls(np.asarray(-log_median * slope), np.asarray(slope))

    def at(self, intensities: Floats) -> Floats:
        return ndtr(self.intercept[..., None] + self.slope[..., None] * np.log(intensities))

    @property
    def median(self) -> Floats:
        with np.errstate(over="ignore"):
            return np.exp(-self.intercept * self.dispersion)

    @property
    def dispersion(self) -> Floats:
        return 1.0 / np.maximum(self.slope, _RIDGE)


def why_no_curve(levels: Floats, failures: Ints, trials: Ints | int) -> str | None:
    """Says why no curve can be fitted, or returns None.

    A rising curve needs failures and survivals to overlap.
    """
    failing, surviving = levels[failures > 0], levels[failures < trials]
    if not len(failing):
        return f"No analysis failed, up to {levels[-1]:g} g, so there is no curve. Raise the levels."
    if not len(surviving):
        return f"Every analysis failed, from {levels[0]:g} g up, so there is no curve. Lower the levels."
    if failing.min() >= surviving.max():
        return (
            f"Failures and survivals overlap at no two levels, so there is no curve. "
            f"Put more levels around {math.sqrt(failing.min() * surviving.max()):.3g} g."
        )
    if np.cov(np.log(levels), failures / trials)[0, 1] <= _RIDGE:
        return "Failures do not grow with the intensity, so there is no curve."
    return None


def fit(levels: Floats, shares: Floats, trials: Ints | int = 1) -> Probit:
    """Maximises the log-likelihood by Newton's method. At each level, `shares` of the `trials` fail."""
    centre, width = np.log(levels).mean(), np.log(levels).std()
    design = np.column_stack([np.ones(len(levels)), (np.log(levels) - centre) / width])
    weights = np.zeros((*shares.shape[:-1], 2))
    for _ in range(_ITERATIONS):
        z = weights @ design.T
        up, down = (np.exp(-0.5 * z * z - log_ndtr(sign * z)) / math.sqrt(math.tau) for sign in (1, -1))
        score = trials * (shares * up - (1 - shares) * down) @ design
        curvature = trials * (shares * up * (up + z) + (1 - shares) * down * (down - z))
        information = np.einsum("...l,li,lj->...ij", curvature, design, design) + _RIDGE * np.eye(2)
        step = np.linalg.solve(information, score[..., None])[..., 0]
        size = np.abs(step).max(axis=-1, keepdims=True)
        weights += step * _LONGEST_STEP / np.maximum(size, _LONGEST_STEP)
        if size.max() < 1e-10:
            break
    slope = weights[..., 1] / width
    return Probit(np.asarray(weights[..., 0] - slope * centre), np.asarray(slope))


def structural_share(levels: Floats, shares: Floats, samples: int) -> float | None:
    """Returns the structure's share of the variance of ln(capacity), the rest being the records'.

    `shares` has the share of failures under each record (a row) at each level (a column). For a lognormal
    curve, ∫ P (1 - P) d ln x is the dispersion over √π. So the ratio of that integral within records to the
    whole is one of dispersions, and its square one of variances.
    """
    if len(shares) < 2 or samples < 2:
        return None
    widths = np.gradient(np.log(levels))
    within = (shares * (1 - shares)).mean(axis=0) * samples / (samples - 1)
    between = shares.var(axis=0, ddof=1) - within / samples
    return min(float(within @ widths / ((within + between) @ widths)) ** 2, 1.0)

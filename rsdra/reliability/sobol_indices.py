"""This module estimates Sobol's indices from Saltelli's design, with their 95 % intervals."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from rsdra.core.arrays import Floats

FEWEST_CARRIERS = 15
"""With fewer points carrying the variance, the tail that was not sampled may hold most of it."""
_Z = 1.96


class Indices(NamedTuple):
    """These are one output's indices and the ends of their intervals. Row 0 is first-order, and row 1 total.

    `carriers` is the effective number of points that carry the variance. Below `FEWEST_CARRIERS`, the ends
    are NaN.
    """

    values: Floats
    low: Floats
    high: Floats
    carriers: float


def saltelli_design(dimension: int, samples: int, rng: np.random.Generator) -> Floats:
    """Returns standard normal points, as (k + 2, samples, k): A, B, and then A with each column from B."""
    from scipy.stats import qmc

    uniform = qmc.Sobol(2 * dimension, bits=52, seed=rng).random(samples)
    a, b = np.hsplit(ndtri(np.clip(uniform, 2.0**-53, 1 - 2.0**-53)), 2)
    return np.array([a, b, *(np.where(np.arange(dimension) == column, b, a) for column in range(dimension))])


def indices_of(values: Floats) -> Indices:
    """Estimate the indices of an output from its values at that design, which are not all alike.

    The first-order estimator is that of Saltelli et al. (2010), and the total one that of Jansen (1999).
    Their errors are those of independent points, which a Sobol sequence seldom exceeds.
    """
    if len(values) == 3:  # a lone variable causes all of the variance, however that is spread
        whole = np.ones((2, 1))
        return Indices(whole, whole, whole, math.inf)
    if not np.ptp(values[:2]):  # the mixed points alone show that it varies
        unknown = np.full((2, len(values) - 2), np.nan)
        return Indices(np.zeros_like(unknown), unknown, unknown, 0.0)
    values = (values - values[:2].mean()) / values[:2].std()
    a, b, changes = values[0], values[1], values[2:] - values[0]
    terms = np.array([b * changes, 0.5 * changes**2])
    indices = terms.mean(axis=-1)
    # The variance that divides the terms is itself an estimate.
    scatter = np.std(terms - indices[..., None] * 0.5 * (a**2 + b**2), axis=-1) / math.sqrt(len(a))
    reach = np.hypot(_Z * scatter, _largest_term(values) / len(a))
    # The mixed points see further into the tail, but they share their coordinates with A and B.
    carriers = min(_carriers(values[:2]), _carriers(values) * 2 / len(values))
    if carriers < FEWEST_CARRIERS:
        reach[:] = np.nan
    indices = indices.clip(0.0, 1.0)
    return Indices(indices, (indices - reach).clip(0.0, 1.0), (indices + reach).clip(0.0, 1.0), carriers)


def _largest_term(values: Floats) -> Floats:
    """Find what one more point could add for each variable, by pairing its largest change with an extreme.

    A skewed output's large terms are products of two rare values, so a sample misses most of them.
    """
    changes = np.abs(values[2:] - values[0]).max(axis=1)
    if np.any(values[0] == values[1]):
        # On a plateau the terms count rare events. A variable that changed nothing may yet matter, and the
        # interval of a small count reaches z²/2 events further, as Wilson's does.
        changes = np.where(changes == 0, changes.max(), changes) * _Z**2 / 2
    return changes * np.abs(values).max()


def _carriers(deviations: Floats) -> float:
    """Count the points that carry the variance, as Kish's effective size of the squared deviations."""
    return float(np.sum(deviations**2) ** 2 / np.sum(deviations**4))

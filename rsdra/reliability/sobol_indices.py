"""Sobol's indices from Saltelli's design, with their standard errors."""

import numpy as np
from scipy.special import ndtri

from rsdra.core.arrays import Floats


def saltelli_design(dimension: int, samples: int, rng: np.random.Generator) -> Floats:
    """Standard normal points, as (k + 2, samples, k): A, B, and then A with each column from B."""
    from scipy.stats import qmc  # slow to import

    uniform = qmc.Sobol(2 * dimension, bits=52, seed=rng).random(samples)
    a, b = np.hsplit(ndtri(np.clip(uniform, 2.0**-53, 1 - 2.0**-53)), 2)
    return np.array([a, b, *(np.where(np.arange(dimension) == column, b, a) for column in range(dimension))])


def indices_of(values: Floats) -> tuple[Floats, Floats]:
    """Of one output at that design. Returns the indices and their errors, each as (first-order or total, k).

    The errors are those of independent points, which a Sobol sequence seldom exceeds.
    """
    from scipy.stats import sobol_indices

    values = (values - values[:2].mean()) / values[:2].std()
    a, b, mixed = values[0], values[1], values[2:]
    found = sobol_indices(
        func={"f_A": a[None].copy(), "f_B": b[None].copy(), "f_AB": mixed[:, None].copy()}, n=len(a)
    )
    indices = np.array([np.ravel(found.first_order), np.ravel(found.total_order)])
    influences = np.array([b * (mixed - a), 0.5 * (mixed - a) ** 2]) - indices[..., None] * 0.5 * (
        a**2 + b**2
    )
    return indices, influences.std(axis=-1) / np.sqrt(len(a))

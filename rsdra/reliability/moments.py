"""This module finds means and covariances of functions from their Taylor series at the variables' means."""

from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.probability.marginals import normal_quadrature
from rsdra.probability.space import Space


class Statistics(NamedTuple):
    mean: Floats
    covariance: Floats


def perturbation_statistics(
    space: Space, values: Floats, gradients: Floats, hessians: Floats
) -> tuple[Statistics, Statistics]:
    """Returns the statistics to first and to second order, for functions along the first axis.

    The second order needs third and fourth moments. An independent variable brings its own; correlated
    ones are taken to have a normal's.
    """
    means, deviations = np.array([marginal.moments for marginal in space.marginals]).T
    slopes, bends = gradients * deviations, hessians * np.outer(deviations, deviations)
    first = slopes @ space.correlation @ slopes.T
    weighted = bends @ space.correlation

    z, weights = normal_quadrature()
    standardised = (space.physical_from_normal(np.outer(z, np.ones(space.dimension))) - means) / np.where(
        deviations > 0, deviations, 1.0
    )
    is_alone = np.count_nonzero(space.correlation, axis=0) == 1
    skewness, excess = is_alone * (weights @ standardised**3), is_alone * (weights @ standardised**4 - 3.0)
    squares = 0.5 * np.einsum("aii->ai", bends)
    skewed = slopes * skewness @ squares.T
    second = (
        first
        + 0.5 * np.einsum("aij,bji->ab", weighted, weighted)
        + skewed
        + skewed.T
        + squares * excess @ squares.T
    )
    return Statistics(values, first), Statistics(values + 0.5 * np.einsum("aii->a", weighted), second)

"""This module finds how the first-order β changes with each variable's mean and COV, without any analysis."""

import math
from collections.abc import Sequence

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.probability.changes import Change, changes_of
from rsdra.probability.space import Space
from rsdra.reliability.estimate import Sensitivity
from rsdra.reliability.search import Search


def sensitivities_at(space: Space, points: Sequence[Search]) -> dict[str, Sensitivity] | None:
    """Finds the sensitivities of the modes in series that have these design points.

    Only a variable that is given by its mean or its median has them, and none does if some are perfectly
    correlated.
    """
    if space.is_singular:
        return None
    betas, alphas = np.array([point.beta for point in points]), np.array([point.alpha for point in points])
    z = np.array([point.u for point in points]) @ space.root
    directions = np.linalg.solve(space.root, alphas.T).T
    weights = _weights_of_modes(betas, alphas)

    def slope(change: Change, index: int) -> float:
        """Differentiate β² = zᵀ R₀⁻¹ z of each mode, at the same physical point."""
        shifts = change.shift(z[:, index]) - betas * (directions @ change.of_correlations(space, index))
        return float(weights @ (directions[:, index] * shifts)) + 0.0

    found = {}
    for index, (name, variable) in enumerate(space.variables.items()):
        if changes := changes_of(variable):
            with np.errstate(all="ignore"):
                to_mean = slope(changes.mean, index)
                to_cov = slope(changes.cov, index) if changes.cov else None
            if math.isfinite(to_mean + (to_cov or 0.0)):
                found[name] = Sensitivity(to_mean, to_cov)
    return found


def _weights_of_modes(betas: Floats, alphas: Floats) -> Floats:
    """Finds how far the system's β moves with the β of each mode."""
    if len(betas) == 1:
        return np.ones(1)
    from rsdra.reliability.intersections import union_slopes

    # Where the origin fails, it is the safe regions that lie beyond the design points.
    return union_slopes(np.abs(betas), alphas)

"""This module finds the probability that several linear margins, β - α·u with unit α, all fail."""

import numpy as np
from scipy.optimize import nnls
from scipy.special import ndtr, ndtri

from rsdra.core.arrays import Floats
from rsdra.core.ties import ascending
from rsdra.probability.marginals import mean_beyond

_SAMPLES = 400_000
_MOST_SWEEPS = 200
_SAME_BETA = 1e-5
_PARALLEL = 1e-3  # the sine of the angle between two planes


def nearest_point(betas: Floats, alphas: Floats) -> Floats | None:
    """Returns the intersection's point nearest to the origin, or None if the intersection is empty.

    This is the least-distance method of Lawson and Hanson (1974).
    """
    matrix = np.vstack([alphas.T, betas])
    target = np.eye(len(matrix))[-1]
    weights, misfit = nnls(matrix, target, maxiter=50 * len(betas))
    residual = matrix @ weights - target
    return None if misfit < 1e-6 else -residual[:-1] / residual[-1]


def inner_point(betas: Floats, alphas: Floats) -> Floats:
    """Returns a point near the mean of a non-empty intersection. For independent margins it is exact.

    Each margin in turn moves it to the mean of a unit normal that is cut off at that margin.
    """
    point, pushes = np.zeros(alphas.shape[1]), np.zeros(len(betas))
    for _ in range(_MOST_SWEEPS):
        before = point
        for i, (beta, alpha) in enumerate(zip(betas, alphas, strict=True)):
            point = point - pushes[i] * alpha
            pushes[i] = mean_beyond(beta - alpha @ point)
            point = point + pushes[i] * alpha
        if np.linalg.norm(point - before) < 1e-4:
            break
    return point


def upper_bound(betas: Floats, alphas: Floats) -> float:
    """Bounds the intersection's probability.

    It is convex, so it lies beyond the plane at its nearest point.
    """
    if betas.max() <= 0:
        return float(ndtr(-betas.max()))
    nearest = nearest_point(betas, alphas)
    return 0.0 if nearest is None else float(ndtr(-np.linalg.norm(nearest)))


def union_probability(betas: Floats, alphas: Floats) -> float:
    """Find the probability that any margin fails, as the sum of each failing while the likelier ones hold."""
    order = ascending(betas.tolist(), _SAME_BETA)
    total = 0.0
    for count in range(1, len(order) + 1):
        signs = np.append(-np.ones(count - 1), 1.0)
        some = order[:count]
        total += joint_probability(signs * betas[some], signs[:, None] * alphas[some])
    return min(total, 1.0)


def union_slopes(betas: Floats, alphas: Floats) -> Floats:
    """Find the derivative of the union's index by each margin's β.

    A margin that moves changes the union only on the part of its plane where all the others hold.
    """
    exposed = np.empty(len(betas))
    for index, (beta, alpha) in enumerate(zip(betas, alphas, strict=True)):
        cosines = alphas @ alpha
        along = alphas - np.outer(cosines, alpha)
        sines = np.linalg.norm(along, axis=1)
        cuts = sines > _PARALLEL  # This also leaves out the margin itself.
        distances = (betas - cosines * beta)[cuts] / sines[cuts]
        exposed[index] = (
            joint_probability(-distances, -along[cuts] / sines[cuts, None]) if cuts.any() else 1.0
        )
    whole = -ndtri(union_probability(betas, alphas))
    return exposed * np.exp(0.5 * (whole**2 - betas**2))


def joint_probability(betas: Floats, alphas: Floats) -> float:
    """Returns the probability that all margins fail, usually to a few tenths of a per cent.

    It uses importance sampling in the space that the margins span.
    """
    if len(betas) == 1:
        return float(ndtr(-betas[0]))
    # Unlike a triangular root of their correlations, the symmetric one has no signs for a rounding to choose.
    turns, stretches, _ = np.linalg.svd(alphas, full_matrices=False)
    alphas = turns * stretches @ turns.T
    if (centre := nearest_point(betas, alphas)) is None:
        return 0.0
    offsets = np.random.default_rng(0).standard_normal((_SAMPLES // len(betas) * 2, len(centre)))
    inside = offsets[((centre + offsets) @ alphas.T >= betas).all(axis=1)]
    return float(np.exp(-inside @ centre - 0.5 * centre @ centre).sum() / len(offsets))

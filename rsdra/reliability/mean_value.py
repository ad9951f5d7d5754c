"""The mean-value first-order second-moment method: g's mean over its linearised deviation."""

import numpy as np
from scipy.special import ndtr

from rsdra.reliability.estimate import Estimate
from rsdra.reliability.problem import LimitState
from rsdra.reliability.search import JAGGED, SMOOTH, gradient_at
from rsdra.reliability.settings import Analysis


def mean_value(limit: LimitState, analysis: Analysis) -> Estimate:
    space = limit.space
    means, deviations = np.array([marginal.moments for marginal in space.marginals]).T
    if not np.isfinite(deviations).all():
        return Estimate.failed("mean-value", 0, "A variable has no finite variance.")
    difference = (JAGGED if limit.problem.is_jagged else SMOOTH).difference
    margin = limit.at(means[None])[0]
    slopes = gradient_at(lambda y: limit.at(means + deviations * y), 0.0 * means, difference)
    if not np.isfinite([margin, *slopes]).all():
        reason = "The limit state collapses or has no value at the means."
        return Estimate.failed("mean-value", limit.evaluations, reason)
    shares = slopes * (space.correlation @ slopes)
    deviation = np.sqrt(max(shares.sum(), 0.0))
    if not deviation > 1e-9 * abs(margin):
        reason = "The limit state has no slope at the means."
        return Estimate.failed("mean-value", limit.evaluations, reason)
    beta = float(margin / deviation)
    return Estimate(
        "mean-value",
        pf=float(ndtr(-beta)),
        beta=beta,
        converged=True,
        evaluations=limit.evaluations,
        importance=space.named(shares / shares.sum() + 0.0),
    )

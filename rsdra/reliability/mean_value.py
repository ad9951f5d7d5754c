"""The mean-value first-order second-moment method takes β as g's mean over its linearised deviation."""

import numpy as np
from scipy.special import ndtr

from rsdra.core.arrays import Floats
from rsdra.probability.space import Space
from rsdra.reliability.estimate import Estimate, Sensitivity
from rsdra.reliability.expansion import curvature_step, expand
from rsdra.reliability.problem import LimitState, central_differences
from rsdra.reliability.search import precision_for
from rsdra.reliability.settings import Analysis

_METHOD = "mean-value"
# Sensitivities to the means need second derivatives, which cost k² evaluations unless they are exact.
_MOST_FOR_DIFFERENCES = 30


def mean_value(limit: LimitState, analysis: Analysis) -> Estimate:
    space = limit.space
    means, deviations = np.array([marginal.moments for marginal in space.marginals]).T
    if not np.isfinite(deviations).all():
        return Estimate.failed(_METHOD, 0, "A variable has no finite variance.")
    margin, slopes, hessian = _at_means(limit, means, deviations)
    if not np.isfinite([margin, *slopes]).all():
        return Estimate.failed(
            _METHOD, limit.evaluations, "The limit state collapses or has no value at the means."
        )
    pulls = space.correlation @ slopes
    deviation = max(float(slopes @ pulls), 0.0) ** 0.5
    if not deviation > 1e-9 * abs(margin):
        return Estimate.failed(_METHOD, limit.evaluations, "The limit state has no slope at the means.")
    beta = float(margin / deviation)
    importance = slopes * pulls / deviation**2
    sensitivities = None
    if hessian is not None:
        shifts = (slopes - beta / deviation * hessian @ pulls) / (deviation * deviations)
        sensitivities = _sensitivities(space, shifts, -beta * importance / deviations)
    return Estimate(
        _METHOD,
        pf=float(ndtr(-beta)),
        beta=beta,
        converged=True,
        evaluations=limit.evaluations,
        alpha=space.named(-slopes / np.linalg.norm(slopes) + 0.0),
        importance=space.named(importance + 0.0),
        sensitivities=sensitivities,
    )


def _at_means(limit: LimitState, means: Floats, deviations: Floats) -> tuple[float, Floats, Floats | None]:
    """Returns g and its derivatives, per standard deviation of each variable."""
    if (exact := limit.exact_at(means, order=2)) and exact.second is not None:
        return float(exact.value), exact.first * deviations, exact.second * np.outer(deviations, deviations)

    def g(y: Floats) -> Floats:
        return limit.at(means + deviations * y)

    origin = np.zeros(len(means))
    margin = float(g(origin[None])[0])
    slopes = central_differences(g, origin, precision_for(limit).difference)
    is_affordable = len(means) <= _MOST_FOR_DIFFERENCES and limit.remaining > len(means) * (len(means) + 2)
    expansion = expand(g, origin, curvature_step(limit.problem.is_nonsmooth)) if is_affordable else None
    return margin, slopes, expansion.hessian if expansion else None


def _sensitivities(space: Space, to_means: Floats, to_deviations: Floats) -> dict[str, Sensitivity]:
    """Returns the sensitivities of the variables whose moments are as written, so not of truncated ones."""
    found = {}
    for (name, variable), to_mean, to_std in zip(
        space.variables.items(), to_means, to_deviations, strict=True
    ):
        mean, std = variable.marginal.moments
        if variable.mean is not None and np.isclose(mean, variable.mean, rtol=1e-9, atol=0):
            with_the_mean = 0.0 if variable.std else to_std * std / mean
            found[name] = Sensitivity(
                float(to_mean + with_the_mean), float(to_std * abs(mean)) if mean else None
            )
    return found

"""This module fits each named distribution to a mean and a standard deviation.

scipy.stats takes most of a second to import, so only the families that need it load it.
"""

import math
from collections.abc import Callable

from scipy.special import gammaln

from rsdra.core.errors import InputError
from rsdra.probability.marginals import Gumbel, Lognormal, Marginal, Normal, ScipyMarginal


def _from_scipy(name: str, *shapes: float, loc: float = 0.0, scale: float) -> Marginal:
    from scipy import stats

    return ScipyMarginal(getattr(stats, name)(*shapes, loc=loc, scale=scale))


def _exponent(cov: float, limit: float) -> float:
    """Returns the t between 0 and `limit` at which Γ(1 + 2t) / Γ(1 + t)² = 1 + cov²."""
    from scipy.optimize import brentq

    def excess(t: float) -> float:
        return float(gammaln(1 + 2 * t) - 2 * gammaln(1 + t) - math.log1p(cov * cov))

    if not 1e-4 <= cov <= 100:
        raise InputError(f"this distribution needs a COV from 0.0001 to 100, not {cov:g}")
    return float(brentq(excess, 0.0, limit, xtol=1e-15))


def _weibull(mean: float, std: float) -> Marginal:
    t = _exponent(std / mean, 20.0)
    return _from_scipy("weibull_min", 1 / t, scale=mean / math.gamma(1 + t))


def _frechet(mean: float, std: float) -> Marginal:
    t = _exponent(std / mean, -0.5 + 1e-12)
    return _from_scipy("invweibull", -1 / t, scale=mean / math.gamma(1 + t))


def _gamma(mean: float, std: float) -> Marginal:
    return _from_scipy("gamma", (mean / std) * (mean / std), scale=std * std / mean)


def _uniform(mean: float, std: float) -> Marginal:
    return _from_scipy("uniform", loc=mean - math.sqrt(3) * std, scale=math.sqrt(12) * std)


def _exponential(mean: float, std: float) -> Marginal:
    return _from_scipy("expon", loc=mean - std, scale=std)


def beta(mean: float, std: float, lower: float, upper: float) -> Marginal:
    if not lower < mean < upper:
        raise InputError(f"must lie between `lower` ({lower:g}) and `upper` ({upper:g})", "mean")
    widest = math.sqrt((mean - lower) * (upper - mean))
    if std >= widest:
        raise InputError(f"a beta variable with this mean and range has a `std` below {widest:g}")
    total = (widest / std) * (widest / std) - 1
    share = (mean - lower) / (upper - lower)
    return _from_scipy("beta", total * share, total * (1 - share), loc=lower, scale=upper - lower)


BY_MOMENTS: dict[str, Callable[[float, float], Marginal]] = {
    "normal": Normal,
    "lognormal": Lognormal,
    "gumbel": Gumbel,
    "frechet": _frechet,
    "weibull": _weibull,
    "gamma": _gamma,
    "uniform": _uniform,
    "exponential": _exponential,
}
POSITIVE = ("lognormal", "frechet", "weibull", "gamma")

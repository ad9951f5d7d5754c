"""How often a sampled sensitivity lies within 1.96 standard errors of the exact one, by family and method.

In each case a variable `a` sets the level that a normal load `w` must pass. Pf is then one integral, which is
worked here from SciPy's distributions, and differenced.
"""

import math
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import stats
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from rsdra import Study

_Z = np.linspace(-7.0, 7.0, 2801)
_WEIGHTS = stats.norm.pdf(_Z) / stats.norm.pdf(_Z).sum()
METHODS = {
    "importance sampling": {"surrogate": False},
    "surrogate": {"surrogate": True},
    "Monte Carlo": {"method": "monte-carlo", "samples": 200_000},
}


class Case(NamedTuple):
    """The loads `v` and `w` have a mean of 10 and a deviation of 1, and `rho` correlates `a` with `w`."""

    g: str
    a: dict[str, Any]
    level: Callable[[Any], Any] = lambda a: a
    whole: Callable[[float], float] = lambda pf: pf
    rho: float = 0.0

    def study(self) -> Study:
        """Make the study, whose limit state is named "g"."""
        load = {"distribution": "normal", "mean": 10, "std": 1}
        return Study(
            variables={"v": load, "w": load, "a": self.a},
            correlations=[("a", "w", self.rho)] if self.rho else [],
            limit_states={"g": self.g},
        )

    def exact(self) -> tuple[float, float]:
        """Find dβ/dmean and dβ/dCOV of `a`."""
        mean, cov, step = self.a["mean"], self.a["cov"], 1e-5
        return (
            (self._beta(mean + step, cov) - self._beta(mean - step, cov)) / (2 * step),
            (self._beta(mean, cov + step) - self._beta(mean, cov - step)) / (2 * step),
        )

    def _beta(self, mean: float, cov: float) -> float:
        a = _distribution(self.a, mean, cov * mean).ppf(ndtr(_Z))
        # Nataf's model: with a normal partner, the two correlations differ by the factor corr(a, z).
        rho = self.rho * math.sqrt(np.cov(a, aweights=_WEIGHTS, ddof=0)) / (_WEIGHTS @ (a * _Z))
        return -ndtri(self.whole(_WEIGHTS @ ndtr((10 + rho * _Z - self.level(a)) / math.sqrt(1 - rho**2))))


def _distribution(written: dict[str, Any], mean: float, std: float) -> Any:
    lower, upper = written.get("lower", -math.inf), written.get("upper", math.inf)
    match written["distribution"]:
        case "normal":
            return stats.truncnorm((lower - mean) / std, (upper - mean) / std, mean, std)
        case "uniform":
            low, high = max(mean - math.sqrt(3) * std, lower), min(mean + math.sqrt(3) * std, upper)
            return stats.uniform(low, high - low)
        case "exponential":
            return stats.expon(mean - std, std)
        case "beta":
            share = (mean - lower) / (upper - lower)
            total = (mean - lower) * (upper - mean) / std**2 - 1
            return stats.beta(total * share, total * (1 - share), lower, upper - lower)
        case "lognormal":
            variance = math.log1p((std / mean) ** 2)
            return stats.lognorm(math.sqrt(variance), scale=mean * math.exp(-variance / 2))
        case "gamma":
            return stats.gamma((mean / std) ** 2, scale=std**2 / mean)
        case "gumbel":
            scale = std * math.sqrt(6) / math.pi
            return stats.gumbel_r(mean - np.euler_gamma * scale, scale)
    family = {"weibull": stats.weibull_min, "frechet": stats.invweibull}[written["distribution"]]
    shape = brentq(lambda shape: family.std(shape) / family.mean(shape) - std / mean, 2.1, 100)
    return family(shape, scale=mean / family.mean(shape))


def _variable(distribution: str, mean: float, cov: float, **ends: float) -> dict[str, Any]:
    return {"distribution": distribution, "mean": mean, "cov": cov, **ends}


def _in_series(pf: float) -> float:
    return 1 - (1 - pf) * ndtr(3)


CASES = {
    "uniform": Case("a - w", _variable("uniform", 14.5, 0.1)),
    "uniform, as a load": Case("29.5 - a - w", _variable("uniform", 15, 0.1), lambda a: 29.5 - a),
    "uniform, narrow": Case("a - w", _variable("uniform", 13, 0.02)),
    "uniform, truncated": Case("a - w", _variable("uniform", 13, 0.1, lower=12)),
    "uniform, in series": Case(
        "min(13 - v, a + 0.1 - w)", _variable("uniform", 15, 0.1), lambda a: a + 0.1, _in_series
    ),
    "uniform, in a hidden mode": Case(
        "13 - v + 50 * (a - w) - sqrt((13 - v - 50 * (a - w))**2)",  # twice the smaller of the two
        _variable("uniform", 14.5, 0.1),
        whole=_in_series,
    ),
    "uniform, in parallel": Case(
        "max(11 - v, a - w)", _variable("uniform", 13.5, 0.1), whole=lambda pf: pf * ndtr(-1)
    ),
    "uniform, against the load": Case("a - w", _variable("uniform", 15, 0.1), rho=-0.5),
    "uniform, with the load": Case("a - w", _variable("uniform", 13, 0.1), rho=0.5),
    "exponential": Case("a - w", _variable("exponential", 13.5, 0.1)),
    "exponential, as a load": Case("23 - a - w", _variable("exponential", 3, 0.6), lambda a: 23 - a),
    "exponential, against the load": Case("a - w", _variable("exponential", 14, 0.1), rho=-0.3),
    "beta, in series": Case(
        "min(13 - v, a - w)", _variable("beta", 15, 0.13, lower=12, upper=17), whole=_in_series
    ),
    "truncated normal, against the load": Case("a - w", _variable("normal", 15, 0.1, lower=12.5), rho=-0.4),
    "lognormal, correlated": Case("28 - a - w", _variable("lognormal", 4, 0.6), lambda a: 28 - a, rho=0.6),
    "gamma": Case("a - w", _variable("gamma", 16, 0.12)),
    "weibull": Case("a - w", _variable("weibull", 18, 0.12)),
    "gumbel": Case("20 - a - w", _variable("gumbel", 4, 0.25), lambda a: 20 - a),
    "frechet": Case("22 - a - w", _variable("frechet", 4, 0.25), lambda a: 22 - a),
}


def main(seeds: int) -> None:
    print("Case | Method | Given | Covered | Root mean square error of dβ/dmean, and of dβ/dCOV")
    for name, case in CASES.items():
        study, exact = case.study(), np.array(case.exact())
        for method, options in METHODS.items():
            answers = [study.run(seed=seed, jobs=1, **options).limit_states["g"] for seed in range(seeds)]
            found = [each.sensitivities["a"] for each in answers if "a" in (each.sensitivities or {})]
            misses = np.array([(each.mean, each.cov) for each in found]).reshape(-1, 2) - exact
            errors = np.array([(each.mean_error, each.cov_error) for each in found]).reshape(-1, 2)
            of_mean, of_cov = np.sqrt(np.mean((misses / exact) ** 2, axis=0))
            covered = np.mean(np.abs(misses) <= 1.96 * errors)
            print(
                f"{name} | {method} | {len(found)} | {covered:.0%} | {of_mean:.1%}, {of_cov:.1%}", flush=True
            )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 40)

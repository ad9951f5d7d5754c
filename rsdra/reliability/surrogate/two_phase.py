"""An unbiased estimate from many free points and few analyses.

The surrogate gives each point of a weighted pool a chance p of failing, and Σ w p is the first guess.
Analyses at points that are drawn from the pool then measure Σ w (failed - p), which corrects it whatever
the surrogate is like.
"""

import math

import numpy as np
from scipy.special import ndtr

from rsdra.core.arrays import Floats
from rsdra.reliability.importance.mixture import Mixture
from rsdra.reliability.intervals import Mean
from rsdra.reliability.problem import LimitState, fails
from rsdra.reliability.sampled_point import Failures
from rsdra.reliability.surrogate.belief import Belief

_AUDITED = 0.25  # the share of the analyses that goes where the surrogate is sure
_ENOUGH_TO_JUDGE = 600  # analyses, for their own scatter to be believed
_CAUTION = 1.5  # its errors are taken to be this many times what it believes


class Pool:
    """Points of a density, with their weights and what the surrogate makes of them."""

    def __init__(self, belief: Belief, density: Mixture, size: int, rng: np.random.Generator) -> None:
        self.u = density.draw(size, rng)
        self.log_weights = -density.log_ratio(self.u) - math.log(size)
        self.weights, self.scores = np.exp(self.log_weights), belief.scores(self.u)
        self.chances = p = ndtr(-self.scores)
        cautious = ndtr(-self.scores / _CAUTION)
        self.doubts = self.weights * np.sqrt(cautious * (1 - p) ** 2 + (1 - cautious) * p**2)
        self.guess = float(self.weights @ p)
        self.variance = float(np.var(self.weights * p)) * size + float(self.weights**2 @ (p * (1 - p)))
        # An audit goes by weight, up to that of a typical failure, where a surprise would matter.
        audits = (
            np.minimum(self.weights, 3.0 * float((self.weights * p) @ self.weights) / max(self.guess, 1e-300))
            + 1e-300
        )
        doubts = self.doubts + 1e-300
        self.draws = (1 - _AUDITED) * doubts / doubts.sum() + _AUDITED * audits / audits.sum()
        self.expected_variance = float(np.sum(self.doubts**2 / self.draws))
        """Of one analysis's term."""

    def analyses_for(self, cov: float) -> float:
        """How many the correction would take to have this coefficient of variation."""
        return self.expected_variance / (cov * self.guess) ** 2 if self.guess > 1e-150 else math.inf

    def analyses_without_surrogate(self, cov: float) -> float:
        """The same for plain sampling from the density."""
        return self.variance * len(self.u) / (cov * self.guess) ** 2 if self.guess > 1e-150 else math.inf


class Correction:
    """The analyses of one pool."""

    def __init__(self, pool: Pool) -> None:
        self.pool, self._rows, self._g = pool, np.empty(0, np.int64), np.empty(0)

    def __len__(self) -> int:
        return len(self._rows)

    def extend(self, limit: LimitState, count: int, rng: np.random.Generator) -> None:
        """Draws with replacement, so that the terms are independent."""
        rows = rng.choice(len(self.pool.u), count, p=self.pool.draws)
        new, known = np.setdiff1d(rows, self._rows), np.empty(len(self.pool.u))
        known[self._rows], known[new] = self._g, limit(self.pool.u[new]) if len(new) else ()
        self._rows, self._g = np.append(self._rows, rows), np.append(self._g, known[rows])

    def _terms(self) -> Floats:
        pool, rows = self.pool, self._rows
        return pool.weights[rows] * (fails(self._g) - pool.chances[rows]) / pool.draws[rows]

    def term_variance(self) -> float:
        """Few analyses can miss the surrogate's rarer errors, so it leans toward the expected."""
        seen = float(self._terms().var(ddof=1))
        return seen + max(self.pool.expected_variance - seen, 0.0) * math.exp(-len(self) / _ENOUGH_TO_JUDGE)

    def probability(self) -> Mean:
        """With the error of both phases."""
        error = math.sqrt(self.pool.variance + self.term_variance() / len(self))
        return Mean(max(self.pool.guess + float(self._terms().mean()), 0.0), error, len(self) - 1)

    def unresolved(self) -> float:
        """The probability of an unknown outcome."""
        return float(np.mean(self.pool.weights[self._rows] * np.isnan(self._g) / self.pool.draws[self._rows]))

    def failures(self) -> Failures:
        """A correction's weight may be negative."""
        pool, counts = self.pool, self.pool.chances > 1e-6
        weights = np.append((pool.weights * pool.chances)[counts], self._terms() / len(self))
        return Failures(np.vstack([pool.u[counts], pool.u[self._rows]]), weights)

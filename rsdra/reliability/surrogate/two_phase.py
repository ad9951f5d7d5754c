"""This module makes an unbiased estimate of Pf from many surrogate points and few analyses.

The surrogate gives each point of a weighted pool a chance p of failing, and Σ w p is the first guess.
Analyses at points that are drawn from the pool then measure Σ w (failed - p), which corrects it whatever
the surrogate is like.
"""

import math

import numpy as np
from scipy.special import ndtr

from rsdra.core.arrays import Bools, Floats
from rsdra.reliability.importance.mixture import Mixture
from rsdra.reliability.intervals import Mean
from rsdra.reliability.problem import LimitState, fails
from rsdra.reliability.sampled_point import Failures
from rsdra.reliability.surrogate.posterior import Posterior

_AUDITED = 0.25  # the share of the analyses that goes where the surrogate is sure
_ENOUGH_TO_JUDGE = 600  # The analyses' own scatter is believed once there are this many.
_CAUTION = 1.5  # The surrogate's errors are taken to be this many times what it believes.


class Pool:
    """A pool holds points of a density, with their weights and the surrogate's predictions.

    `learning_function` is the deviation of what each point's analysis would change in Pf.
    """

    def __init__(self, posterior: Posterior, density: Mixture, size: int, rng: np.random.Generator) -> None:
        self.u = density.draw(size, rng)
        self.weights = np.exp(-density.log_ratio(self.u)) / size
        scores, self.unknown_shares = posterior.predict(self.u)
        self.chances = p = ndtr(-scores)
        cautious = ndtr(-scores / _CAUTION)
        misfit = np.sqrt(cautious * (1 - p) ** 2 + (1 - cautious) * p**2)
        self.learning_function = self.weights * misfit + 1e-300
        self.guess = float(self.weights @ p)
        self.variance = self.variance_of(p)
        where_unsure = (1 - _AUDITED) * self.learning_function / self.learning_function.sum()
        self.draws = where_unsure + _AUDITED * self._audits()
        self.term_variance = float(np.sum(self.learning_function**2 / self.draws))

    def variance_of(self, chances: Floats) -> float:
        """Find the variance that the pool's own scatter gives to the probability of an event."""
        between = float(np.var(self.weights * chances)) * len(chances)
        return between + float(self.weights**2 @ (chances * (1 - chances)))

    def _audits(self) -> Floats:
        """Share the audits among the points, whatever the surrogate believes of them.

        Half go to points that weigh like the failures. The others go equally to each decade of the heavier
        ones, of which a single failure would upset the estimate.
        """
        typical = float((self.weights * self.chances) @ self.weights) / max(self.guess, 1e-300) + 1e-300
        ordinary = np.minimum(self.weights, typical) + 1e-300
        decades = np.ceil(np.log10(np.maximum(self.weights / typical, 1.0)) - 1e-9).astype(np.int64)
        heavy = (decades > 0) / np.bincount(decades)[decades]
        audits = ordinary / ordinary.sum() + heavy / max(heavy.sum(), 1.0)
        return audits / audits.sum()

    def analyses_for(self, cov: float) -> float:
        """Find how many analyses the correction would take to have this coefficient of variation."""
        return self.term_variance / (cov * self.guess) ** 2 if self.guess > 1e-150 else math.inf

    def analyses_without_surrogate(self, cov: float) -> float:
        """Find how many analyses plain sampling from the same density would take."""
        return self.variance * len(self.u) / (cov * self.guess) ** 2 if self.guess > 1e-150 else math.inf


class Correction:
    """A correction holds the true analyses of points that are drawn from one pool."""

    def __init__(self, pool: Pool) -> None:
        self.pool = pool
        self._rows, self._g = np.empty(0, np.int64), np.empty(0)

    def __len__(self) -> int:
        return len(self._rows)

    def extend(self, limit: LimitState, count: int, rng: np.random.Generator) -> None:
        """Analyse more points. They are drawn with replacement, so that the terms are independent."""
        rows = rng.choice(len(self.pool.u), count, p=self.pool.draws)
        new = np.setdiff1d(rows, self._rows)
        known = np.empty(len(self.pool.u))
        known[self._rows], known[new] = self._g, limit(self.pool.u[new])
        self._rows, self._g = np.append(self._rows, rows), np.append(self._g, known[rows])

    def failed(self) -> Mean:
        """Estimate Pf, in which an unknown outcome counts as a failure."""
        return self._probability(fails(self._g), self.pool.chances, self.pool.term_variance)

    def resolved(self) -> Mean:
        """Estimate the probability of a failure whose outcome is known."""
        pool, shares = self.pool, self.pool.unknown_shares
        of_outcome = np.sum(pool.weights**2 * pool.chances * shares * (1 - shares) / pool.draws)
        return self._probability(self._g <= 0, pool.chances * (1 - shares), pool.term_variance + of_outcome)

    def _probability(self, happened: Bools, chances: Floats, expected_variance: float) -> Mean:
        """Estimate an event's probability, with the error of both phases."""
        terms = self._terms(happened, chances)
        # Few analyses can miss the surrogate's rarer errors, so their variance leans towards the expected.
        seen = float(terms.var(ddof=1))
        variance = seen + max(expected_variance - seen, 0.0) * math.exp(-len(self) / _ENOUGH_TO_JUDGE)
        error = math.sqrt(self.pool.variance_of(chances) + variance / len(self))
        return Mean(max(float(self.pool.weights @ chances + terms.mean()), 0.0), error, len(self) - 1)

    def _terms(self, happened: Bools, chances: Floats) -> Floats:
        rows = self._rows
        return self.pool.weights[rows] * (happened - chances[rows]) / self.pool.draws[rows]

    def failures(self) -> Failures:
        """List the weighted failures. A correction's weight may be negative."""
        pool = self.pool
        counts = pool.chances > 1e-6
        corrections = self._terms(fails(self._g), pool.chances) / len(self)
        weights = np.append((pool.weights * pool.chances)[counts], corrections)
        return Failures(np.vstack([pool.u[counts], pool.u[self._rows]]), weights)

"""This module trains the surrogate where it is unsure, and fits a density to its predicted failures."""

import math

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.reliability.exploration.regions import FEW_DIMENSIONS, first_order_shares, nearest_of
from rsdra.reliability.exploration.sweeps import Exploration
from rsdra.reliability.importance.fitting import first_guess, refit
from rsdra.reliability.importance.mixture import blend, widened
from rsdra.reliability.problem import LimitState
from rsdra.reliability.surrogate.posterior import Posterior
from rsdra.reliability.surrogate.two_phase import Pool

POOL_SIZE = 2500
FEWEST_SCORED = 96

_BATCH, _MOST_BATCHES = 32, 12
# This is the variance of one analysis over Pf² that plain sampling from a fitted density seldom exceeds.
_LARGEST_VARIANCE = 8.0


class ActiveLearning:
    """This trains one limit state's surrogate on the known regions, with a density and a small pool."""

    def __init__(
        self, limit: LimitState, exploration: Exploration, pf: float, rng: np.random.Generator
    ) -> None:
        self._rng = rng
        self._candidates = exploration.candidates(pf)
        self._fit = first_guess(self._candidates, limit.space.dimension)
        self._wide = widened(limit.space.dimension, max(2.0, 0.7 * nearest_of(self._candidates)))
        # Beyond this distance, the samples weigh nothing.
        farthest = max(float(point @ point) for point in self._candidates)
        self._radius = math.sqrt(farthest + limit.space.dimension) + 3.0
        self.posterior = Posterior(limit, exploration.regions)
        limit(self._first_batch(exploration, limit))
        self.relearn()

    def train(self, limit: LimitState, cov: float) -> bool:
        """Add analyses while they save more than they cost. Say whether the surrogate then pays."""
        history = [self.pool.analyses_for(cov)]
        while len(history) <= _MOST_BATCHES and history[-1] > FEWEST_SCORED + _BATCH:
            has_stalled = len(history) > 3 and not history[-3] - history[-1] >= 2 * _BATCH
            # Giving up costs far more analyses than the batches that are left.
            if (has_stalled and self._pays(cov)) or limit.remaining < _BATCH + 2 * FEWEST_SCORED:
                break
            limit(self._enrichment_batch())
            self.relearn()
            history.append(self.pool.analyses_for(cov))
        return self._pays(cov)

    def relearn(self) -> None:
        """Fit the surrogate to the analyses so far, and the density to the surrogate."""
        self.posterior.learn(self._radius)
        exploring = blend((0.9, self._fit.density.components), (0.1, self._wide.components))
        self.pool = Pool(self.posterior, exploring, POOL_SIZE, self._rng)
        log_weights = np.log(self.pool.weights * self.pool.chances + 1e-300)
        self._fit = refit(self.pool.u, log_weights, self._fit, self._candidates)
        self.density = blend((0.97, self._fit.density.components), (0.03, self._wide.components))

    def _pays(self, cov: float) -> bool:
        plain = min(self.pool.analyses_without_surrogate(cov), _LARGEST_VARIANCE / cov**2)
        return self.pool.analyses_for(cov) <= max(FEWEST_SCORED, plain)

    def _first_batch(self, exploration: Exploration, limit: LimitState) -> Floats:
        """Draw points on the plane of each region that matters, or without any, from the first density."""
        shares = first_order_shares(exploration.regions)
        regions = [each for each, share in zip(exploration.regions, shares, strict=True) if share > 0.01]
        size = min(max(_BATCH, limit.space.dimension), limit.remaining // (3 * len(regions) + 3))
        batches = []
        for region in regions:
            u = self._rng.standard_normal((size, limit.space.dimension))
            batches.append(region.point + u - 0.8 * np.outer(u @ region.alpha, region.alpha))
        if limit.space.dimension <= FEW_DIMENSIONS:  # these show the valleys of g that lead to slivers
            batches.append(self._wide.draw(min(2 * _BATCH, limit.remaining // 3), self._rng))
        return np.vstack(batches) if batches else self._fit.density.draw(size, self._rng)

    def _enrichment_batch(self) -> Floats:
        """Draw the next analyses by the learning function, without replacement (Gumbel's trick)."""
        keys = np.log(self.pool.learning_function) + self._rng.gumbel(size=len(self.pool.u))
        return self.pool.u[np.argsort(-keys)[:_BATCH]]

"""This module trains a surrogate on the known failure regions, and scores it with fresh analyses."""

import math
from dataclasses import replace

import numpy as np

from rsdra.reliability.estimate import Estimate, TracePoint
from rsdra.reliability.exploration.sweeps import Exploration
from rsdra.reliability.intervals import sampling_estimate
from rsdra.reliability.problem import LimitState
from rsdra.reliability.sampled_point import with_sampled_point
from rsdra.reliability.settings import Analysis
from rsdra.reliability.surrogate.active_learning import FEWEST_SCORED, POOL_SIZE, ActiveLearning
from rsdra.reliability.surrogate.posterior import can_follow
from rsdra.reliability.surrogate.two_phase import Correction, Pool

_MOST_VARIABLES = 60
_LARGEST_POOL, _MOST_VALUES = 200_000, 15_000_000  # The first holds at a COV of 2 %.
_MOST_ATTEMPTS = 4
# The pool takes this share of the target COV, and the correction the rest of the variance.
_POOLS_SHARE = 0.5
_CORRECTIONS_SHARE = math.sqrt(1 - _POOLS_SHARE**2)


class SurrogateSampler:
    """This estimates one limit state's Pf.

    Asked again for a smaller COV, it goes on from what it has learnt.
    """

    def __init__(self, exploration: Exploration, rng: np.random.Generator) -> None:
        self._exploration, self._rng = exploration, rng
        self._learning: ActiveLearning | None = None
        self._pf = 1.0

    def estimate(self, limit: LimitState, analysis: Analysis) -> Estimate | None:
        """Estimates Pf with the surrogate, or returns None where a surrogate would not pay."""
        if limit.space.dimension > _MOST_VARIABLES or not can_follow(limit.problem.cut_sets[limit.name]):
            return None
        target = analysis.target_cov
        for _ in range(_MOST_ATTEMPTS):
            if not self._exploration.candidates() or limit.remaining < 2 * FEWEST_SCORED:
                break
            limit.problem.announce("Training the surrogate")
            learning = self._learning or ActiveLearning(limit, self._exploration, self._pf, self._rng)
            self._learning = learning
            pays = learning.train(limit, _CORRECTIONS_SHARE * target)
            if self._finds_another_region(limit, learning.pool.guess):
                continue
            if not pays:
                break
            estimate = self._score(limit, learning, analysis)
            if self._finds_another_region(limit, learning.pool.guess):
                continue
            if estimate:
                return estimate
            learning.relearn()
        return None

    def _finds_another_region(self, limit: LimitState, pf: float) -> bool:
        """Have the true model explain every failure so far. A new region calls for a new surrogate."""
        self._pf = pf or 1.0
        if has_found := self._exploration.search(limit, pf=self._pf):
            self._learning = None
        return has_found

    def _score(self, limit: LimitState, learning: ActiveLearning, analysis: Analysis) -> Estimate | None:
        """Estimates Pf from fresh analyses, or returns None if the density or the surrogate is too poor."""
        target = analysis.target_cov
        if learning.pool.analyses_without_surrogate(0.8 * target) > _largest_pool(limit, target):
            return None
        # Where the fewest analyses are more than the correction needs, the pool may have more of the error.
        share = _POOLS_SHARE if learning.pool.analyses_for(_POOLS_SHARE * target) > FEWEST_SCORED else 0.75
        size = np.clip(
            learning.pool.analyses_without_surrogate(share * target), POOL_SIZE, _largest_pool(limit, target)
        )
        pool = Pool(learning.posterior, learning.density, int(size), self._rng)
        if pool.guess <= 1e-150 or pool.variance > 0.8 * (target * pool.guess) ** 2:
            return None
        planned = max(pool.term_variance / ((target * pool.guess) ** 2 - pool.variance), FEWEST_SCORED)
        correction = Correction(pool)
        wanted = planned
        trace: list[TracePoint] = []
        while True:
            step = min(wanted - len(correction), 200 + max(planned / 8, len(correction) / 2))
            count = min(8 * math.ceil(step / 8), limit.remaining)
            if wanted > 4 * planned + 200 or count + len(correction) < 2:
                return None
            limit.problem.announce("Importance sampling", count)
            correction.extend(limit, count, self._rng)
            failed = correction.failed()
            if not failed.value:  # the correction outweighs the surrogate's whole guess
                return None
            trace.append((limit.evaluations, failed.value, *failed.interval()))
            if failed.cov <= target or not limit.remaining:
                break
            room = (target * failed.value) ** 2 - pool.variance
            excess = (failed.error**2 - pool.variance) / room if room > 0 else math.inf
            wanted = len(correction) * max(excess, 1.1)
        resolved = correction.resolved()
        interval = (min(resolved.interval()[0], failed.interval()[0]), failed.interval()[1])
        estimate = sampling_estimate(
            "importance-sampling",
            failed,
            resolved.value,
            interval,
            limit.evaluations,
            analysis,
            failed.cov < 0.3,
        )
        estimate = with_sampled_point(
            estimate, limit.space, correction.failures(), self._exploration.design_points()
        )
        return replace(estimate, surrogate=True, trace=tuple(trace))


def _largest_pool(limit: LimitState, target_cov: float) -> float:
    return min(_LARGEST_POOL * max(0.02 / target_cov, 1.0) ** 2, _MOST_VALUES / limit.space.dimension)

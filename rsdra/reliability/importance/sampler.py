"""This module searches for the failure regions, and then samples them, on a surrogate where that pays."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.special import stdtrit

from rsdra.core.arrays import Floats
from rsdra.core.warnings import any_critical
from rsdra.reliability.estimate import Estimate
from rsdra.reliability.exploration.sweeps import Exploration
from rsdra.reliability.importance.fitting import first_guess
from rsdra.reliability.importance.plain import METHOD, PlainSampler, estimate_from
from rsdra.reliability.importance.pool import draw_round, hits_in
from rsdra.reliability.intervals import Mean, sampling_estimate
from rsdra.reliability.problem import LimitState, Problem
from rsdra.reliability.sampled_point import on_limit_surface
from rsdra.reliability.settings import Analysis
from rsdra.reliability.surrogate.sampler import SurrogateSampler

_ROUGH_SAMPLES = 64


def importance_sampling(
    problem: Problem, analysis: Analysis, guides: Mapping[str, Estimate]
) -> dict[str, Estimate]:
    """Estimate each Pf. `guides` are approximations, which have spent part of each limit state's budget."""
    rng = np.random.default_rng(analysis.seed)
    plain = PlainSampler(rng)
    estimates = {}
    for name, guide in guides.items():
        budget = analysis.samples or max(analysis.max_evaluations - guide.evaluations, 1)
        sampler = ImportanceSampler(LimitState(problem, name, budget), guide.candidates, plain, rng)
        estimate = sampler.estimate(analysis)
        estimates[name] = estimate if analysis.samples else on_limit_surface(estimate, sampler.limit)
    return estimates


class ImportanceSampler:
    """This samples one limit state. Asked again for a smaller COV, it goes on from what it has learnt."""

    def __init__(
        self, limit: LimitState, guesses: Sequence[Floats], plain: PlainSampler, rng: np.random.Generator
    ) -> None:
        self.limit, self._plain, self._rng = limit, plain, rng
        self.exploration = Exploration(limit.problem, limit.name, rng)
        self._surrogate: SurrogateSampler | None = SurrogateSampler(self.exploration, rng)
        # The guesses are rounded, so that another CPU samples the same points and can reuse stored ones.
        self.exploration.search(limit, [np.round(guess, 3) for guess in guesses])

    def estimate(self, analysis: Analysis) -> Estimate:
        """Sample until the estimate has the analysis's `target_cov`, or its budget is spent."""
        is_wanted = self.limit.problem.is_costly if analysis.surrogate is None else analysis.surrogate
        estimate = None
        if self._surrogate and is_wanted and not analysis.samples:
            estimate = self._surrogate.estimate(self.limit, analysis)
        if estimate is None:
            self._surrogate = None
            estimate = replace(self._plain.estimate(self.limit, self.exploration, analysis), surrogate=False)
        return self._finished(estimate)

    def rough_estimate(self, analysis: Analysis) -> Estimate:
        """Take one small sample around the regions, which tells whether Pf is worth more analyses.

        Without a failure, the bound is that of the half-spaces which the search leaves possible.
        """
        limit = self.limit
        candidates = self.exploration.candidates()
        if not limit.remaining:
            return Estimate.failed(METHOD, limit.evaluations, "`max_evaluations` allows no sample.")
        size = min(_ROUGH_SAMPLES, limit.remaining)
        if candidates:
            limit.problem.announce("Importance sampling", size)
            density = first_guess(candidates, limit.space.dimension).density
            hits = hits_in([draw_round(limit, density, size, self._rng)], limit.name)
            if len(hits.g):
                estimate = estimate_from(hits, limit, self.exploration, analysis.replace(samples=size), True)
                # So few weights tell little of their own variance, which Student's factor allows for.
                failed = hits.probability()
                cov = failed.cov * float(stdtrit(failed.freedom, 0.975)) / 1.96
                return self._finished(replace(estimate, cov=cov))
        bound = (0.0, min(self.exploration.first_order_pf(), 1.0))
        return self._finished(sampling_estimate(METHOD, Mean(0.0, 0.0, 0.0), 0.0, bound, 0, analysis))

    def _finished(self, estimate: Estimate) -> Estimate:
        of_search = self.exploration.warnings()
        return replace(
            estimate,
            evaluations=self.limit.evaluations,
            converged=estimate.converged and not any_critical(of_search),
            warnings=(*estimate.warnings, *of_search),
        )

"""Searches for the failure regions, and then samples them, on a surrogate where that pays."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.warnings import any_critical
from rsdra.reliability.estimate import Estimate
from rsdra.reliability.exploration.sweeps import Exploration
from rsdra.reliability.importance.plain import PlainSampler
from rsdra.reliability.problem import LimitState, Problem
from rsdra.reliability.sampled_point import on_limit_surface
from rsdra.reliability.settings import Analysis
from rsdra.reliability.surrogate.sampler import SurrogateSampler


def importance_sampling(
    problem: Problem, analysis: Analysis, guides: Mapping[str, Estimate]
) -> dict[str, Estimate]:
    """Estimate each Pf. `guides` are approximations, which have spent part of each limit state's budget."""
    problem.seen.end_designs()
    rng = np.random.default_rng(analysis.seed)
    plain, estimates = PlainSampler(rng), {}
    for name, guide in guides.items():
        budget = analysis.samples or max(analysis.max_evaluations - guide.evaluations, 1)
        sampler = ImportanceSampler(LimitState(problem, name, budget), guide.candidates, plain, rng)
        estimate = sampler.estimate(analysis)
        estimates[name] = estimate if analysis.samples else on_limit_surface(estimate, sampler.limit)
    return estimates


class ImportanceSampler:
    """Samples one limit state. Asked again for a smaller COV, it goes on from what it has learnt."""

    def __init__(
        self, limit: LimitState, guesses: Sequence[Floats], plain: PlainSampler, rng: np.random.Generator
    ) -> None:
        self.limit, self._plain = limit, plain
        self.exploration = Exploration(limit.problem, limit.name, rng)
        self._surrogate: SurrogateSampler | None = SurrogateSampler(self.exploration, rng)
        # Rounded, so that another CPU samples the same points, and a folder's are reused.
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
        of_search = self.exploration.warnings()
        return replace(
            estimate,
            evaluations=self.limit.evaluations,
            converged=estimate.converged and not any_critical(of_search),
            warnings=(*estimate.warnings, *of_search),
        )

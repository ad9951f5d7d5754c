"""This module samples one record of a suite, step by step.

The suite decides how many steps a record takes, but no step depends on another record. So a shard analyses
the very points that the whole run would.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rsdra.analyses.reliability.problem import StudyProblem
from rsdra.analyses.reliability.suite import record_estimate
from rsdra.reliability.between_records import RecordEstimate
from rsdra.reliability.estimate import Estimate
from rsdra.reliability.importance.plain import PlainSampler
from rsdra.reliability.importance.sampler import ImportanceSampler
from rsdra.reliability.methods import Answer, approximations, sampled_answer
from rsdra.reliability.monte_carlo import MonteCarlo
from rsdra.reliability.problem import LimitState
from rsdra.reliability.sampled_point import on_limit_surface
from rsdra.reliability.settings import Analysis, derived_seed

LOOSEST_COV = 0.1

_ROUGH_COV = 0.3


class RecordSampling:
    """This holds one record's latest estimate of each limit state. `analysis` has the record's own seed."""

    def __init__(self, problem: StudyProblem, analysis: Analysis, recording: str) -> None:
        self.problem, self._analysis, self._recording = problem, analysis, recording
        self.estimates: dict[str, Estimate] = {}
        sampling = analysis.sampling if analysis.method == "monte-carlo" else "random"
        self._sample = MonteCarlo(problem, problem.names, sampling, np.random.default_rng(analysis.seed))
        self._guides: dict[str, Estimate] = {}
        self._samplers: dict[str, ImportanceSampler] = {}
        self._refined: set[str] = set()

    def sample_plainly(self, size: int) -> None:
        """Grow the Monte Carlo sample, which all limit states share, to this size."""
        if self._sample.size:
            with self.problem.seen.leaving_out():
                self._sample.grow_to(size)
        else:
            self._sample.grow_to(size)
        self.estimates = self._sample.estimates(self._analysis.replace(samples=size))

    def explore(self, names: Sequence[str], with_approximation: bool) -> None:
        """Search for the failure regions of these limit states, and estimate each Pf roughly."""
        if with_approximation:
            self._guides = approximations(self.problem, self._analysis, {})
        for name in names:
            # Each has its own numbers, since the suite may take one further than another.
            rng = np.random.default_rng(derived_seed(self._analysis.seed, self.problem.names.index(name)))
            guide = self._guides.get(name)
            spent = self._sample.size + (guide.evaluations if guide else 0)
            limit = LimitState(self.problem, name, max(self._analysis.max_evaluations - spent, 1))
            guesses = guide.candidates if guide else ()
            self._samplers[name] = ImportanceSampler(limit, guesses, PlainSampler(rng), rng)
            self.estimates[name] = self._samplers[name].rough_estimate(self._analysis)

    def refine(self, name: str) -> None:
        """Halve the estimate's coefficient of variation, or better."""
        sampler = self._samplers[name]
        reached = self.estimates[name].cov if name in self._refined else None
        cov = max(min(0.5 * (reached or 1.0), LOOSEST_COV), self._analysis.target_cov)
        estimate = sampler.estimate(self._analysis.replace(target_cov=cov))
        self.estimates[name] = on_limit_surface(estimate, sampler.limit)
        self._refined.add(name)

    def can_refine(self, name: str) -> bool:
        """Say whether more analyses are allowed, and could tell more."""
        estimate, sampler = self.estimates[name], self._samplers[name]
        if name in self._refined and (estimate.cov or 0.0) <= self._analysis.target_cov:
            return False
        return sampler.limit.remaining > 0 and bool(sampler.exploration.candidates())

    def doubt(self, name: str) -> float:
        """Give the standard error of Pf. A rough sample may have missed much of its region."""
        estimate = self.estimates[name]
        error = (estimate.pf or 0.0) * (estimate.cov or 0.0)
        if name in self._refined or name not in self._samplers:
            return error
        return max(
            error, _ROUGH_COV * max(estimate.pf or 0.0, self._samplers[name].exploration.first_order_pf())
        )

    def summary(self, name: str) -> RecordEstimate:
        """Give what the interval between records needs."""
        return record_estimate(self._recording, self.estimates[name], self.problem, name)

    def answers(self) -> dict[str, Answer]:
        """Give each limit state's answer as it stands."""
        answers = {}
        for name, estimate in self.estimates.items():
            if name in self._samplers:
                estimate = replace(estimate, evaluations=estimate.evaluations + self._sample.size)
            answers[name] = sampled_answer(self.problem, name, estimate, self._guides.get(name))
        return answers

"""Scout, learn a sampling density, then score with fresh samples that had no part in the learning."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.warnings import critical
from rsdra.reliability.estimate import Estimate, TracePoint
from rsdra.reliability.importance.fitting import Fit, first_guess, refit
from rsdra.reliability.importance.pool import Hits, Round, draw_round, hits_in
from rsdra.reliability.importance.scouting import Scout, relevant
from rsdra.reliability.intervals import Mean, samples_needed, sampling_estimate
from rsdra.reliability.modes import candidates_of_modes
from rsdra.reliability.monte_carlo import sample_crudely
from rsdra.reliability.problem import LimitState, Problem, ranked
from rsdra.reliability.sampled_point import Failures, on_limit_surface, with_sampled_point
from rsdra.reliability.settings import Analysis
from rsdra.reliability.surrogate.assistant import Assistant

_METHOD = "importance-sampling"
_PILOT_SIZE, _PILOT_SIZE_A_VARIABLE, _PILOT_SIZE_A_CANDIDATE = 400, 8, 60
_MOST_PILOTS = 15
_ELITE_SHARE = 0.1
_HITS_TO_AIM_AT_FAILURE, _HITS_TO_STOP_LEARNING = 12.0, 100.0
_FIRST_SCORING_ROUND = 1000
_MOST_VALUES_AT_ONCE = 2**21
_FEWEST_RELIABLE_HITS = 20.0
# From here up, weights only add noise.
_COMMON_FAILURE = 0.3
_SAMPLES_FOR_A_BOUND = 10_000
_CUT_SHORT = (
    "The search for failure regions ran out after {}, while it was still finding more, so Pf may be too low. "
    "Raise `max_evaluations`, or write the modes as a system."
)


def importance_sampling(
    problem: Problem, analysis: Analysis, guides: Mapping[str, Estimate]
) -> dict[str, Estimate]:
    """`guides` are approximations, which have spent part of each limit state's budget."""
    sampler, estimates = _Sampler(problem, analysis), {}
    leans = (problem.is_costly if analysis.surrogate is None else analysis.surrogate) and not analysis.samples
    assistant = Assistant(problem, analysis) if leans else None
    for name, guide in guides.items():
        limit = LimitState(
            problem, name, analysis.samples or max(analysis.max_evaluations - guide.evaluations, 1)
        )
        # Rounded, so that another CPU samples the same points, and a folder's are reused.
        known = [np.round(candidate, 3) for candidate in guide.candidates]
        estimate, candidates = assistant.estimate(limit, known) if assistant else (None, known)
        estimate = estimate or replace(sampler.estimate(limit, candidates), surrogate=False)
        estimates[name] = estimate if analysis.samples else on_limit_surface(estimate, limit)
    return estimates


class _Sampler:
    """Keeps its rounds from one limit state to the next, since every analysis tells of them all."""

    def __init__(self, problem: Problem, analysis: Analysis) -> None:
        self.problem, self.analysis = problem, analysis
        self.rng = np.random.default_rng(analysis.seed)
        self.scout = Scout(problem.space.dimension, self.rng)
        self.pilots: list[Round] = []
        self.scoring: list[Round] = []
        self.trace: list[TracePoint] = []

    def estimate(self, limit: LimitState, known: Sequence[Floats]) -> Estimate:
        self.problem.announce("Looking for failure regions")
        self.trace = []
        scouting, cut_sets = (
            LimitState(self.problem, limit.name, limit.remaining // 4),
            self.problem.cut_sets[limit.name],
        )
        modes = candidates_of_modes(scouting, cut_sets) if cut_sets != [[limit.name]] else []
        known = [
            *known,
            *(mode for mode in modes if all(np.linalg.norm(mode - other) > 0.3 for other in known)),
        ]
        found, is_cut_short = self.scout.find_candidates(scouting, known)
        limit.evaluations += scouting.evaluations
        self.problem.announce("Fitting the sampling density")
        fit, pf = self._learn(limit, candidates := relevant(found))
        if len(relevant(found, pf)) > len(candidates):
            fit, pf = self._learn(limit, candidates := relevant(found, pf))
        if pf >= _COMMON_FAILURE or (not pf and (self.pilots or not candidates)):
            return self._sample_crudely(limit, has_seen_failure=pf > 0)
        hits = self._score(limit, fit, candidates)
        if not len(hits.g):
            reason = "Importance sampling met no failure, so it has no estimate and no bound."
            return Estimate.failed(_METHOD, limit.evaluations, reason)
        failed, resolved = hits.probability(), hits.probability(resolved_only=True)
        interval = (resolved.interval()[0], failed.interval()[1])
        is_reliable = hits.effective_size >= _FEWEST_RELIABLE_HITS
        estimate = sampling_estimate(
            _METHOD, failed, resolved.value, interval, limit.evaluations, self.analysis, is_reliable
        )
        if is_cut_short:
            estimate = replace(
                estimate,
                converged=False,
                warnings=(
                    *estimate.warnings,
                    critical("search-cut-short", _CUT_SHORT.format(len(candidates))),
                ),
            )
        estimate = with_sampled_point(estimate, limit.space, Failures(hits.u, np.exp(hits.log_weights)))
        return replace(estimate, trace=tuple(self.trace))

    def _traced(self, limit: LimitState, hits: Hits) -> Mean:
        if (so_far := hits.probability()).value:
            self.trace.append((limit.evaluations, so_far.value, *so_far.interval()))
        return so_far

    def _learnt(self, name: str, level: float = 0.0) -> Hits:
        return hits_in([*self.scout.sweeps.values(), *self.pilots], name, level)

    def _learn(self, limit: LimitState, candidates: list[Floats]) -> tuple[Fit, float]:
        """The cross-entropy method: fit to the failures, or to the lowest g while those are few."""
        dimension = limit.space.dimension
        size = max(_PILOT_SIZE, _PILOT_SIZE_A_VARIABLE * dimension, _PILOT_SIZE_A_CANDIDATE * len(candidates))
        size = min(size, limit.budget // 6)
        fit, pf = first_guess(candidates, dimension), 0.0
        for _ in range(_MOST_PILOTS):
            if not size or limit.evaluations + size > limit.budget // 2:
                break
            self.pilots.append(draw_round(limit, fit.density, size, self.rng))
            hits = failures = self._learnt(limit.name)
            pf = self._traced(limit, failures).value
            if failures.effective_size < _HITS_TO_AIM_AT_FAILURE:
                latest = np.sort(ranked(self.pilots[-1].margins[limit.name]))
                level = latest[int(_ELITE_SHARE * size)]
                is_flat = level == latest[size // 2]
                hits = failures if is_flat else self._learnt(limit.name, max(level, 0.0))
            if len(hits.g):
                fit = refit(hits.u, hits.log_weights, fit, candidates)
            if failures.effective_size >= max(_HITS_TO_STOP_LEARNING, 2 * dimension, 20 * len(fit.centres)):
                break
        return fit, pf

    def _score(self, limit: LimitState, fit: Fit, candidates: list[Floats]) -> Hits:
        analysis = self.analysis
        own: list[Round] = []
        most = max(_MOST_VALUES_AT_ONCE // limit.space.dimension, 1)
        size = refit_after = _FIRST_SCORING_ROUND
        while True:
            size = min(limit.remaining if analysis.samples else size, limit.remaining)
            self.problem.announce("Importance sampling", size)
            for start in range(0, size, most):
                own.append(draw_round(limit, fit.density, min(most, size - start), self.rng).failures_only())
            hits = hits_in(self.scoring + own, limit.name)
            cov, taken = self._traced(limit, hits).cov, sum(round_.size for round_ in own)
            is_precise = cov <= analysis.target_cov and hits.effective_size >= _FEWEST_RELIABLE_HITS
            if is_precise or not limit.remaining:
                self.scoring += own
                return hits
            needed = samples_needed(taken, cov, analysis.target_cov)
            size = math.ceil(min(max(needed - taken, 0.1 * taken), 3 * taken))
            # Far from done, these samples do more good in a better density than in the estimate.
            if len(hits.g) and taken >= refit_after and min(needed, limit.remaining) > 8 * taken:
                self.pilots += own
                if len((learnt := self._learnt(limit.name)).g):
                    fit = refit(learnt.u, learnt.log_weights, fit, candidates)
                own, size, refit_after = [], taken, 3 * taken

    def _sample_crudely(self, limit: LimitState, has_seen_failure: bool) -> Estimate:
        """Where failure is common, or none can be found and only a bound is to be had."""
        count = limit.remaining if has_seen_failure else min(limit.remaining, _SAMPLES_FOR_A_BOUND)
        key = "samples" if self.analysis.samples else "max_evaluations"
        analysis = self.analysis.replace(
            sampling="random", **{key: limit.remaining if key == "samples" else count}
        )
        estimate = sample_crudely(self.problem, [limit.name], analysis, self.rng)[limit.name]
        return replace(estimate, method=_METHOD, evaluations=limit.evaluations + estimate.evaluations)

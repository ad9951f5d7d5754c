"""This module learns a sampling density, and then estimates Pf from fresh samples of it."""

import math
from dataclasses import replace

import numpy as np
from scipy.special import softmax

from rsdra.core.arrays import Floats
from rsdra.reliability.estimate import Estimate, TracePoint
from rsdra.reliability.exploration.sweeps import Exploration
from rsdra.reliability.importance.fitting import Fit, effective_size, first_guess, refit
from rsdra.reliability.importance.mixture import widened
from rsdra.reliability.importance.pool import Hits, Round, draw_round, hits_in
from rsdra.reliability.intervals import Mean, samples_needed, sampling_estimate
from rsdra.reliability.monte_carlo import sample_crudely
from rsdra.reliability.problem import LimitState, ranked
from rsdra.reliability.sampled_point import Failures, with_sampled_point
from rsdra.reliability.settings import Analysis

METHOD = "importance-sampling"

_PILOT_SIZE, _PILOT_SIZE_PER_VARIABLE, _PILOT_SIZE_PER_CANDIDATE = 400, 8, 60
_MOST_PILOTS = 15
_ELITE_SHARE, _WEIGHTY = 0.1, 0.05
_HITS_TO_AIM_AT_FAILURE, _HITS_TO_STOP_LEARNING = 12.0, 100.0
_FIRST_SCORING_ROUND = 1000
_MOST_VALUES_AT_ONCE = 2**21
_FEWEST_RELIABLE_HITS = 20.0
_COMMON_FAILURE = 0.3  # from here up, weights only add noise
_COV_OF_AN_INVALID_ANSWER = 0.1
_SAMPLES_FOR_A_BOUND = 10_000


class PlainSampler:
    """This sampler keeps its rounds between limit states, since every analysis serves them all."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng
        self._pilots: list[Round] = []
        self._scoring: list[Round] = []
        self._trace: list[TracePoint] = []

    def estimate(self, limit: LimitState, exploration: Exploration, analysis: Analysis) -> Estimate:
        """Sample around the regions that the exploration has found, and any more that turn up."""
        self._trace = []
        candidates = exploration.candidates()
        fit, pf = self._learn(limit, candidates)
        if pf and (exploration.search(limit, pf=pf) or len(exploration.candidates(pf)) > len(candidates)):
            candidates = exploration.candidates(pf)
            fit, pf = self._learn(limit, candidates)
        if pf and hits_in(self._pilots, limit.name).probability(resolved_only=True).value < 0.25 * pf:
            # Unknown outcomes spoil the answer, and precision would not mend it.
            analysis = analysis.replace(target_cov=max(analysis.target_cov, _COV_OF_AN_INVALID_ANSWER))
        with limit.problem.seen.leaving_out():
            if pf >= _COMMON_FAILURE or (not pf and (self._pilots or not candidates)):
                return self._sample_crudely(limit, analysis, has_seen_failure=pf > 0)
            hits = self._score(limit, analysis, fit, candidates)
        if not len(hits.g):
            reason = "Importance sampling met no failure, so it has no estimate and no bound."
            return Estimate.failed(METHOD, limit.evaluations, reason)
        estimate = estimate_from(
            hits, limit, exploration, analysis, hits.effective_size >= _FEWEST_RELIABLE_HITS
        )
        return replace(estimate, trace=tuple(self._trace))

    def _traced(self, limit: LimitState, hits: Hits) -> Mean:
        if (so_far := hits.probability()).value:
            self._trace.append((limit.evaluations, so_far.value, *so_far.interval()))
        return so_far

    def _learn(self, limit: LimitState, candidates: list[Floats]) -> tuple[Fit, float]:
        """Fit the density by cross-entropy: to the failures, or to the lowest g while those are few."""
        limit.problem.announce("Fitting the sampling density")
        dimension = limit.space.dimension
        size = max(
            _PILOT_SIZE, _PILOT_SIZE_PER_VARIABLE * dimension, _PILOT_SIZE_PER_CANDIDATE * len(candidates)
        )
        size = min(size, limit.budget // 6)
        fit = first_guess(candidates, dimension)
        pf = 0.0
        for _ in range(_MOST_PILOTS):
            if not size or limit.evaluations + size > limit.budget // 2:
                break
            # A wide round weighs failures of any shape, such as a time history's slivers.
            if not self._pilots:
                wide = min(3 * size if limit.problem.is_nonsmooth else size, limit.remaining // 3)
                self._pilots.append(draw_round(limit, widened(dimension, 2.5), max(wide, 1), self._rng))
            self._pilots.append(draw_round(limit, fit.density, size, self._rng))
            hits = failures = hits_in(self._pilots, limit.name)
            pf = self._traced(limit, failures).value
            if failures.effective_size < _HITS_TO_AIM_AT_FAILURE:
                latest = np.sort(ranked(self._pilots[-1].margins[limit.name]))
                level = latest[int(_ELITE_SHARE * size)]
                is_flat = level == latest[size // 2]
                hits = failures if is_flat else hits_in(self._pilots, limit.name, max(level, 0.0))
            if len(hits.g):
                fit = refit(hits.u, hits.log_weights, fit, candidates)
            if _has_learnt(failures, fit):
                break
        return fit, pf

    def _score(self, limit: LimitState, analysis: Analysis, fit: Fit, candidates: list[Floats]) -> Hits:
        own: list[Round] = []
        most = max(_MOST_VALUES_AT_ONCE // limit.space.dimension, 1)
        size = refit_after = _FIRST_SCORING_ROUND
        while True:
            size = min(limit.remaining if analysis.samples else size, limit.remaining)
            limit.problem.announce("Importance sampling", size)
            for start in range(0, size, most):
                own.append(draw_round(limit, fit.density, min(most, size - start), self._rng).failures_only())
            hits = hits_in(self._scoring + own, limit.name)
            so_far = self._traced(limit, hits)
            taken = sum(round_.size for round_ in own)
            # A variance that rests on a few heavy weights is too small until heavier ones turn up.
            cov = so_far.cov * max(_FEWEST_RELIABLE_HITS / max(so_far.freedom, 2.0), 1.0) ** 0.5
            is_precise = cov <= analysis.target_cov and hits.effective_size >= _FEWEST_RELIABLE_HITS
            if is_precise or not limit.remaining:
                self._scoring += own
                return hits
            needed = samples_needed(taken, cov, analysis.target_cov)
            size = math.ceil(min(max(needed - taken, 0.1 * taken), 3 * taken))
            # Far from done, these samples do more good in a better density than in the estimate.
            if len(hits.g) and taken >= refit_after and min(needed, limit.remaining) > 8 * taken:
                self._pilots += own
                learnt = hits_in(self._pilots, limit.name)
                if len(learnt.g):
                    fit = refit(learnt.u, learnt.log_weights, fit, candidates)
                own, size, refit_after = [], taken, 3 * taken

    def _sample_crudely(self, limit: LimitState, analysis: Analysis, has_seen_failure: bool) -> Estimate:
        """Sample without weights, where failure is common, or none is found and only a bound is to be had."""
        if analysis.samples:
            analysis = analysis.replace(sampling="random", samples=limit.remaining)
        else:
            most = limit.remaining if has_seen_failure else min(limit.remaining, _SAMPLES_FOR_A_BOUND)
            analysis = analysis.replace(sampling="random", max_evaluations=most)
        estimate = sample_crudely(limit.problem, [limit.name], analysis, self._rng)[limit.name]
        limit.evaluations += estimate.evaluations
        return replace(estimate, method=METHOD)


def _has_learnt(failures: Hits, fit: Fit) -> bool:
    """Say whether there are failures enough for the density's shape, in all and in each weighty cluster."""
    if not len(failures.g) or failures.effective_size < max(_HITS_TO_STOP_LEARNING, 20 * len(fit.centres)):
        return False
    centres = np.array(fit.centres)
    weights = softmax(failures.log_weights)
    owners = np.argmax(failures.u @ centres.T - 0.5 * (centres**2).sum(axis=1), axis=1)
    clusters = (weights[owners == owner] for owner in np.unique(owners))
    return all(effective_size(own) >= 2 * centres.shape[1] for own in clusters if own.sum() > _WEIGHTY)


def estimate_from(
    hits: Hits, limit: LimitState, exploration: Exploration, analysis: Analysis, is_reliable: bool
) -> Estimate:
    """Make the estimate of these weighted failures."""
    failed, resolved = hits.probability(), hits.probability(resolved_only=True)
    interval = (resolved.interval()[0], failed.interval()[1])
    estimate = sampling_estimate(
        METHOD, failed, resolved.value, interval, limit.evaluations, analysis, is_reliable
    )
    return with_sampled_point(
        estimate, limit.space, Failures(hits.u, np.exp(hits.log_weights)), exploration.design_points()
    )

"""Sweeps for remote failures, trains the surrogate where it is unsure, and scores with fresh analyses."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.reliability.estimate import Estimate, TracePoint
from rsdra.reliability.importance.fitting import Fit, effective_size, first_guess, refit
from rsdra.reliability.importance.mixture import blend
from rsdra.reliability.importance.scouting import REACH, is_new, relevant, unexplained, widened
from rsdra.reliability.intervals import sampling_estimate
from rsdra.reliability.problem import LimitState, Problem, fails
from rsdra.reliability.sampled_point import with_sampled_point
from rsdra.reliability.search import ROUGH, boundary_towards_origin, search_from
from rsdra.reliability.settings import Analysis, derived_seed
from rsdra.reliability.surrogate.belief import Belief, can_follow
from rsdra.reliability.surrogate.two_phase import Correction, Pool

_MOST_VARIABLES = 60

_LEAST_BUDGET = 300
_SWEEP_SIZE, _SWEEP_WIDTHS = 96, (2.5, 3.75, 5.5)
_POOL_SIZE, _LARGEST_POOL = 2500, 200_000  # the second at a COV of 2 %
_MOST_VALUES = 15_000_000
_LESSON, _MOST_LESSONS = 32, 12
_FEWEST_SCORED, _MOST_ATTEMPTS = 96, 3
_POOLS_SHARE = 0.5  # of the target COV; the correction has the rest of the variance
_CORRECTIONS_SHARE = math.sqrt(1 - _POOLS_SHARE**2)
_WORTHWHILE = 1.5  # times the analyses of plain sampling, since the surrogate overrates its own errors
_LARGEST_VARIANCE = 8.0  # of one analysis, over Pf²; plain sampling from a fitted density seldom has more
_MOST_SEARCHES = 6


class Assistant:
    """Its analyses serve every limit state, since the run remembers them all."""

    def __init__(self, problem: Problem, analysis: Analysis) -> None:
        self.problem, self.analysis = problem, analysis
        self.rng, self._swept = np.random.default_rng(derived_seed(analysis.seed, 1, 1)), 0

    def estimate(
        self, limit: LimitState, known: Sequence[Floats]
    ) -> tuple[Estimate | None, Sequence[Floats]]:
        """None where a surrogate would not pay; the candidate design points then guide plain sampling."""
        if (
            limit.space.dimension > _MOST_VARIABLES
            or not can_follow(self.problem.cut_sets[limit.name])
            or limit.remaining < _LEAST_BUDGET
            or not self._sweep(limit)
        ):
            return None, known
        pupil = _Pupil(limit, known, self.rng)
        for _ in range(_MOST_ATTEMPTS):
            self.problem.announce("Training the surrogate")
            if not pupil.study(_CORRECTIONS_SHARE * self.analysis.target_cov):
                break
            if estimate := self._score(limit, pupil):
                return estimate, known
        return None, [*known, *pupil.new_candidates(known)]

    def _sweep(self, limit: LimitState) -> bool:
        """Widens until it reaches the nearest failure, and says whether there is one."""
        self.problem.announce("Looking for failure regions")
        nearest = self.problem.seen.nearest_failure
        while self._swept < len(_SWEEP_WIDTHS) and limit.remaining >= 3 * _SWEEP_SIZE:
            width = _SWEEP_WIDTHS[self._swept - 1] if self._swept else 1.0
            # In many dimensions a failing sample lies further out than its region's nearest point.
            if (
                self._swept
                and nearest[limit.name] ** 2 - 0.5 * (limit.space.dimension - 1) * width**2
                <= (REACH * width) ** 2
            ):
                break
            limit(
                widened(limit.space.dimension, width, _SWEEP_WIDTHS[self._swept]).draw(_SWEEP_SIZE, self.rng)
            )
            self._swept += 1
        return math.isfinite(nearest[limit.name])

    def _score(self, limit: LimitState, pupil: "_Pupil") -> Estimate | None:
        """None if the analyses surprise it so much that more training is the cheaper way."""
        target, trace = self.analysis.target_cov, list[TracePoint]()
        # Where the fewest analyses are more than the correction needs, the pool may have more of the error.
        share = _POOLS_SHARE if pupil.pool.analyses_for(_POOLS_SHARE * target) > _FEWEST_SCORED else 0.75
        largest = min(
            max(_LARGEST_POOL * (0.02 / target) ** 2, _LARGEST_POOL), _MOST_VALUES / limit.space.dimension
        )
        size = int(np.clip(pupil.pool.analyses_without_surrogate(share * target), _POOL_SIZE, largest))
        correction = Correction(pool := Pool(pupil.belief, pupil.density, size, self.rng))
        if pool.guess <= 1e-150 or pool.variance > 0.8 * (target * pool.guess) ** 2:
            return None
        planned = max(pool.expected_variance / ((target * pool.guess) ** 2 - pool.variance), _FEWEST_SCORED)
        wanted = planned
        while True:
            step = min(wanted - len(correction), 200 + max(planned / 8, len(correction) / 2))
            count = min(8 * math.ceil(step / 8), limit.remaining)
            if wanted > 4 * planned + 200 or count + len(correction) < 2:
                return None
            self.problem.announce("Importance sampling", count)
            correction.extend(limit, count, self.rng)
            found = correction.probability()
            trace.append((limit.evaluations, found.value, *found.interval()))
            if found.cov <= target or not limit.remaining:
                break
            room = (target * found.value) ** 2 - pool.variance
            wanted = max(correction.term_variance() / room if room > 0 else math.inf, 1.1 * len(correction))
        resolved = found._replace(value=max(found.value - correction.unresolved(), 0.0))
        interval = (resolved.interval()[0], found.interval()[1])
        estimate = sampling_estimate(
            "importance-sampling",
            found,
            resolved.value,
            interval,
            limit.evaluations,
            self.analysis,
            found.cov < 0.3,
        )
        return replace(
            with_sampled_point(estimate, limit.space, correction.failures()),
            surrogate=True,
            trace=tuple(trace),
        )


class _Pupil:
    """The surrogate of one limit state, and a sampling density that follows it."""

    def __init__(self, limit: LimitState, known: Sequence[Floats], rng: np.random.Generator) -> None:
        self.limit, self.rng, self.belief = limit, rng, Belief(limit)
        self._candidates, self._fit = list(known), Fit(widened(limit.space.dimension, 1.0, 1.0), [])
        self._remote: list[Floats] = []
        self._pf = 1.0

    def new_candidates(self, known: Sequence[Floats]) -> list[Floats]:
        return [each for each in self._candidates if is_new(each, known)]

    def study(self, cov: float) -> bool:
        """Adds analyses while they save more than they cost. Says whether the surrogate then pays."""
        history: list[float] = []
        for lesson in range(_MOST_LESSONS + 1):
            self.belief.learn()
            self._follow_belief(is_first=not self._fit.centres)
            history.append(needed := self.pool.analyses_for(cov))
            size = 8 * int(np.clip(needed / 80, _LESSON / 8, 4 * _LESSON / 8))
            is_stalled = lesson >= 3 and history[-3] - needed < 2 * size and math.isfinite(needed)
            if (lesson and needed <= _FEWEST_SCORED + _LESSON) or is_stalled or lesson == _MOST_LESSONS:
                break
            if lesson >= 2 and min(history) * cov**2 > 10 * _LARGEST_VARIANCE:
                break
            if self.limit.remaining < size + 2 * _FEWEST_SCORED:
                break
            self.limit(self._most_doubtful(size))
        plain = min(_WORTHWHILE * self.pool.analyses_without_surrogate(cov), _LARGEST_VARIANCE / cov**2)
        return needed <= max(_FEWEST_SCORED, plain)

    def _follow_belief(self, is_first: bool) -> None:
        dimension = self.limit.space.dimension
        self._find_candidates(self.belief.u[fails(self.belief.g)])
        if is_first:
            self._fit = first_guess(self._candidates, dimension)
        for _ in range(3 if is_first else 1):
            reach = max([2.0, *(float(np.linalg.norm(each)) / REACH for each in self._candidates[:1])])
            self.density = blend(
                (0.9, self._fit.density.components), (0.1, widened(dimension, 1.0, reach).components)
            )
            self.pool = pool = Pool(self.belief, self.density, _POOL_SIZE, self.rng)
            self._pf = pool.guess
            log_weights = np.log(pool.weights * pool.chances + 0.3 * pool.doubts + 1e-300)
            counts = log_weights > log_weights.max() - 14.0
            self._fit = refit(pool.u[counts], log_weights[counts], self._fit, self._candidates)
            if effective_size(np.exp(log_weights - log_weights.max())) > 0.05 * _POOL_SIZE:
                break
        self.density = blend(
            (0.97, self._fit.density.components), (0.03, widened(dimension, 1.0, reach).components)
        )

    def _find_candidates(self, hits: Floats) -> None:
        """Searches the surrogate from each failure that the candidates do not explain."""
        margin, origin = self.belief.margin, np.zeros((1, self.limit.space.dimension))
        if margin(origin)[0] <= 0:
            self._candidates = []
            return

        def is_borne_out(point: Floats) -> bool:
            return bool(margin(point[None] * (1 + 0.5 / np.linalg.norm(point)))[0] <= 0)

        candidates = list(filter(is_borne_out, self._candidates + self._remote))
        for mode in filter(is_borne_out, self.belief.modes()):
            candidates += [mode] * is_new(mode, candidates)
        hits = hits[np.argsort(np.linalg.norm(hits, axis=1))]
        for _ in range(_MOST_SEARCHES):
            if not len(hits := unexplained(hits, candidates)):
                break
            crossing = boundary_towards_origin(margin, hits[0])
            ended = search_from(margin, crossing, ROUGH).u
            found = ended if np.linalg.norm(ended) < np.linalg.norm(crossing) else crossing
            if np.linalg.norm(found) > 0.1 and is_new(found, candidates):
                candidates.append(found)
            hits = hits[1:]
        candidates.sort(key=lambda each: float(each @ each))
        self._candidates = relevant(candidates, self._pf)
        self._remote = candidates[len(self._candidates) :]

    def _most_doubtful(self, count: int) -> Floats:
        """Drawn by their doubt, and then thinned so that they do not crowd."""
        pool = self.pool
        keys = np.log(pool.doubts + 1e-300) + self.rng.gumbel(size=len(pool.u))
        u = pool.u[np.argsort(-keys)[: 3 * count]]
        chosen, gaps = [0], np.linalg.norm(u - u[0], axis=1)
        while len(chosen) < count:
            chosen.append(int(gaps.argmax()))
            gaps = np.minimum(gaps, np.linalg.norm(u - u[chosen[-1]], axis=1))
        return u[chosen]

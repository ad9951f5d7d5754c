"""This module does Monte Carlo with random, Latin hypercube or Sobol points, which all limit states share."""

import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from rsdra.core.arrays import Bools, Floats, Ints
from rsdra.reliability.estimate import Estimate, TracePoint
from rsdra.reliability.intervals import Mean, binomial_interval, samples_needed, sampling_estimate
from rsdra.reliability.problem import Problem, fails
from rsdra.reliability.sampled_point import Failures, with_sampled_point
from rsdra.reliability.settings import Analysis, Sampling

_FIRST_ROUND = 2048
_MOST_VALUES_AT_ONCE = 2**21
_MOST_VALUES_KEPT = 2**18
# Stratified points are not independent, so their error comes from independent replicates.
_REPLICATES = 32
_FEWEST_FAILURES_A_REPLICATE = 5
_TRACED_AT = np.geomspace(100, 1e9, 43).astype(np.int64)

_Stream = Callable[[int], Floats]


def monte_carlo(problem: Problem, analysis: Analysis) -> dict[str, Estimate]:
    rng = np.random.default_rng(analysis.seed)
    return sample_crudely(problem, problem.names, analysis, rng)


def sample_crudely(
    problem: Problem, names: Sequence[str], analysis: Analysis, rng: np.random.Generator
) -> dict[str, Estimate]:
    """Take the analysis's `samples`, or else as many as its `target_cov` needs."""
    sample = MonteCarlo(problem, names, analysis.sampling, rng)
    budget = analysis.samples or analysis.max_evaluations
    goal = analysis.samples or min(_FIRST_ROUND, budget)
    while sample.size < goal:
        sample.grow_to(goal)
        if (cov := sample.worst_cov()) > analysis.target_cov:
            is_random = analysis.sampling == "random"
            needed = samples_needed(goal, cov, analysis.target_cov) if is_random else 2 * goal
            goal = math.ceil(min(needed, 8 * goal, budget))
    return sample.estimates(analysis)


class MonteCarlo:
    """This is one Monte Carlo sample of a problem, which can grow."""

    def __init__(
        self, problem: Problem, names: Sequence[str], sampling: Sampling, rng: np.random.Generator
    ) -> None:
        self.size = 0
        self._problem = problem
        self._streams = _streams(sampling, problem.space.dimension, rng)
        self._sizes = np.zeros(len(self._streams), np.int64)
        self._tallies = {name: _Tally(len(self._streams), problem.space.dimension) for name in names}

    def grow_to(self, goal: int) -> None:
        """Analyse more points, until there are `goal` of them."""
        problem, streams = self._problem, self._streams
        problem.announce("Monte Carlo", goal - self.size)
        while self.size < goal:
            upto = min(goal, self.size + max(_MOST_VALUES_AT_ONCE // problem.space.dimension, 1))
            owners = np.sort(np.arange(self.size, upto) % len(streams))
            shares = np.bincount(owners, minlength=len(streams))
            u = np.concatenate([draw(n) for draw, n in zip(streams, shares, strict=True) if n])
            margins = problem.margins(problem.space.to_physical(u))
            for name, tally in self._tallies.items():
                tally.add(u, margins[name], owners, self.size)
            self._sizes, self.size = self._sizes + shares, upto
        for tally in self._tallies.values():
            so_far, interval = _share(tally.failed, self._sizes)
            tally.trace.append((self.size, so_far.value, *interval))

    def worst_cov(self) -> float:
        """Find the largest coefficient of variation of any limit state's Pf."""
        return max(_share(tally.failed, self._sizes)[0].cov for tally in self._tallies.values())

    def estimates(self, analysis: Analysis) -> dict[str, Estimate]:
        """Estimate each Pf from the points so far."""
        estimates = {}
        for name, tally in self._tallies.items():
            failed, (_, high) = _share(tally.failed, self._sizes)
            resolved, (low, _) = _share(tally.resolved, self._sizes)
            estimate = sampling_estimate(
                "monte-carlo", failed, resolved.value, (low, high), self.size, analysis
            )
            weights = np.full(len(tally.failing), failed.value / max(len(tally.failing), 1))
            estimate = with_sampled_point(estimate, self._problem.space, Failures(tally.failing, weights))
            estimates[name] = replace(estimate, trace=tuple(tally.trace))
        return estimates


class _Tally:
    """A tally counts one limit state's failures in each stream: all of them, and those of known outcome."""

    def __init__(self, streams: int, dimension: int) -> None:
        self.failed, self.resolved = np.zeros((2, streams), np.int64)
        self.failing = np.empty((0, dimension))
        self.trace: list[TracePoint] = []

    def add(self, u: Floats, g: Floats, owners: Ints, samples_before: int) -> None:
        if (room := _MOST_VALUES_KEPT // u.shape[1] - len(self.failing)) > 0:
            found = u[fails(g)]
            self.failing = np.vstack([self.failing, found[:: max(len(found) // room, 1)]])
        if len(self.failed) == 1:
            self.trace += _on_the_way(fails(g), int(self.failed.sum()), samples_before)
        self.failed += np.bincount(owners[fails(g)], minlength=len(self.failed))
        self.resolved += np.bincount(owners[g <= 0], minlength=len(self.failed))


def _on_the_way(failed: Bools, failures_before: int, samples_before: int) -> list[TracePoint]:
    counts = _TRACED_AT[(samples_before < _TRACED_AT) & (samples_before + len(failed) > _TRACED_AT)]
    failures = failures_before + np.cumsum(failed)[counts - samples_before - 1]
    pairs = zip(failures.tolist(), counts.tolist(), strict=True)
    return [(n, k / n, *binomial_interval(k, n)) for k, n in pairs]


def _share(hits: Ints, sizes: Ints) -> tuple[Mean, tuple[float, float]]:
    total, samples, replicates = int(hits.sum()), int(sizes.sum()), len(sizes)
    p = total / samples
    if replicates == 1 or min(total, samples - total) < _FEWEST_FAILURES_A_REPLICATE * replicates:
        binomial = Mean(p, math.sqrt(p * (1 - p) / samples), math.inf)
        return binomial, binomial_interval(total, samples)
    # A count is whole, so replicates that all agree still leave its last unit in doubt.
    variance = np.var(hits / sizes, ddof=1) + 1 / (12 * sizes.mean() ** 2)
    mean = Mean(p, math.sqrt(variance / replicates), replicates - 1)
    return mean, mean.interval()


def _streams(sampling: Sampling, dimension: int, rng: np.random.Generator) -> list[_Stream]:
    if sampling == "random":
        return [lambda n: rng.standard_normal((n, dimension))]
    from scipy.stats import qmc

    def stream() -> _Stream:
        seed = rng.spawn(1)[0]
        is_sobol = sampling == "sobol"
        engine = (
            qmc.Sobol(dimension, bits=52, seed=seed) if is_sobol else qmc.LatinHypercube(dimension, seed=seed)
        )

        def draw(n: int) -> Floats:
            with warnings.catch_warnings():
                # A count that is no power of two costs Sobol some balance, but adds no bias.
                warnings.filterwarnings("ignore", "The balance properties")
                return ndtri(np.clip(engine.random(n), 2.0**-53, 1 - 2.0**-53))

        return draw

    return [stream() for _ in range(_REPLICATES)]

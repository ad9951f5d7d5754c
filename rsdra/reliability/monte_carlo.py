"""Monte Carlo: random, Latin hypercube or scrambled Sobol points, shared by all limit states."""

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
    dimension = problem.space.dimension
    streams = _streams(analysis.sampling, dimension, rng)
    sizes = np.zeros(len(streams), np.int64)
    counts = {name: np.zeros((2, len(streams)), np.int64) for name in names}  # failed, resolved
    traces: dict[str, list[TracePoint]] = {name: [] for name in names}
    failing = {name: np.empty((0, dimension)) for name in names}
    budget = analysis.samples or analysis.max_evaluations
    taken, goal = 0, analysis.samples or min(_FIRST_ROUND, budget)
    while taken < goal:
        problem.announce("Monte Carlo", goal - taken)
        while taken < goal:
            upto = min(goal, taken + max(_MOST_VALUES_AT_ONCE // dimension, 1))
            owners = np.sort(np.arange(taken, upto) % len(streams))
            shares = np.bincount(owners, minlength=len(streams))
            u = np.concatenate([draw(n) for draw, n in zip(streams, shares, strict=True) if n])
            margins = problem.margins(problem.space.to_physical(u))
            for name in names:
                if (room := _MOST_VALUES_KEPT // dimension - len(failing[name])) > 0:
                    found = u[fails(margins[name])]
                    failing[name] = np.vstack([failing[name], found[:: max(len(found) // room, 1)]])
                if len(streams) == 1:
                    traces[name] += _on_the_way(fails(margins[name]), int(counts[name][0].sum()), taken)
                for row, hit in enumerate((fails(margins[name]), margins[name] <= 0)):
                    counts[name][row] += np.bincount(owners[hit], minlength=len(streams))
            sizes, taken = sizes + shares, upto
        for name in names:
            so_far, interval = _share(counts[name][0], sizes)
            traces[name].append((taken, so_far.value, *interval))
        cov = max(_share(count[0], sizes)[0].cov for count in counts.values())
        if cov > analysis.target_cov:
            needed = 2 * taken if len(streams) > 1 else samples_needed(taken, cov, analysis.target_cov)
            goal = math.ceil(min(needed, 8 * taken, budget))

    estimates = {}
    for name, count in counts.items():
        (failed, (_, high)), (resolved, (low, _)) = (_share(row, sizes) for row in count)
        estimate = sampling_estimate("monte-carlo", failed, resolved.value, (low, high), taken, analysis)
        weights = np.full(len(failing[name]), failed.value / max(len(failing[name]), 1))
        estimate = with_sampled_point(estimate, problem.space, Failures(failing[name], weights))
        estimates[name] = replace(estimate, trace=tuple(traces[name]))
    return estimates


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
    from scipy.stats import qmc  # slow to import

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

"""This module repeats subset simulation (Au and Beck 2001), so that its error can be measured.

The usual error formula ignores the dependence between levels and comes out too small.
"""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.reliability.estimate import Estimate
from rsdra.reliability.importance.fitting import effective_size
from rsdra.reliability.intervals import Mean, binomial_interval, sampling_estimate
from rsdra.reliability.problem import LimitState, OutOfEvaluations, Problem, fails, ranked
from rsdra.reliability.settings import Analysis

_SURVIVING_SHARE = 0.125
_LARGEST_LEVEL, _SMALLEST_LEVEL = 1024, 64
_MOST_LEVELS = 25
_FEWEST_REPLICATES, _FEWEST_EFFECTIVE = 10, 5
_TARGET_ACCEPTANCE = 0.4
_POINTS_TRACED = 50


class _Stalled(Exception):
    """No level reaches failure."""


def subset(problem: Problem, analysis: Analysis, budget: int) -> dict[str, Estimate]:
    return {name: _replicate(LimitState(problem, name, budget), analysis) for name in problem.names}


def _replicate(limit: LimitState, analysis: Analysis) -> Estimate:
    limit.problem.announce("Subset simulation", limit.budget)
    rng = np.random.default_rng(analysis.seed)
    size = int(np.clip(limit.budget // 100, _SMALLEST_LEVEL, _LARGEST_LEVEL))
    runs: list[tuple[float, float]] = []
    stalled = 0
    trace = []
    with suppress(OutOfEvaluations):
        while stalled < _FEWEST_REPLICATES or stalled < len(runs):
            # Starting only what is likely to finish keeps the long runs from being the lost ones.
            if runs and limit.remaining < 1.3 * limit.evaluations / len(runs):
                break
            try:
                runs.append(_descend(limit, size, rng))
            except _Stalled:
                runs.append((0.0, 0.0))
                stalled += 1
            so_far = _mean(runs, 0)
            trace.append((limit.evaluations, so_far.value, *so_far.interval()))
            is_precise = so_far.cov <= analysis.target_cov
            if is_precise and len(runs) >= 2 * _FEWEST_REPLICATES and analysis.samples is None:
                break
    if not runs:
        reason = f"{limit.budget:,} evaluations are too few for one run of subset simulation."
        return Estimate.failed("subset", limit.evaluations, reason)
    failed, resolved = _mean(runs, 0), _mean(runs, 1)
    # Without a failure, only the first levels, which are plain samples, bound anything.
    high = failed.interval()[1] if failed.value else binomial_interval(0, size * len(runs))[1]
    is_reliable = effective_size(np.array(runs)[:, 0]) >= _FEWEST_EFFECTIVE
    interval = (resolved.interval()[0], high)
    estimate = sampling_estimate(
        "subset", failed, resolved.value, interval, limit.evaluations, analysis, is_reliable
    )
    return replace(estimate, trace=tuple(trace[2 :: 1 + len(trace) // _POINTS_TRACED]))


def _mean(runs: list[tuple[float, float]], column: int) -> Mean:
    values = np.array(runs)[:, column]
    # One run alone says nothing of its error, beyond the size of the value itself.
    error = values.std(ddof=1) / math.sqrt(len(values)) if len(values) > 1 else values[0]
    return Mean(float(values.mean()), float(error), len(values) - 1)


def _descend(limit: LimitState, size: int, rng: np.random.Generator) -> tuple[float, float]:
    """Returns one run's Pf, with and without the samples of unknown outcome."""
    u = rng.standard_normal((size, limit.space.dimension))
    g = limit(u)
    probability = 1.0
    step_size = 0.6
    for _ in range(_MOST_LEVELS):
        # Survivors lie strictly below the level, which keeps the product unbiased despite ties.
        level = np.sort(ranked(g))[int(_SURVIVING_SHARE * size)]
        survives = ranked(g) < level
        if level <= 0 or (fails(g).any() and not survives.any()):
            return probability * float(fails(g).mean()), probability * float(np.mean(g <= 0))
        if not survives.any():
            break
        probability *= float(survives.mean())
        u, g, step_size = _repopulate(limit, u[survives], g[survives], level, size, step_size, rng)
    raise _Stalled


def _repopulate(
    limit: LimitState,
    u: Floats,
    g: Floats,
    level: float,
    size: int,
    step_size: float,
    rng: np.random.Generator,
) -> tuple[Floats, Floats, float]:
    """Runs a Markov chain from each survivor. Its proposal keeps the standard normal invariant."""
    order = rng.permutation(len(u))
    states, margins = [u[order]], [g[order]]
    while (missing := size - sum(map(len, margins))) > 0:
        u, g = states[-1][:missing], margins[-1][:missing]
        proposed = math.sqrt(1 - step_size**2) * u + step_size * rng.standard_normal(u.shape)
        proposed_g = limit(proposed)
        accepted = ranked(proposed_g) < level
        states.append(np.where(accepted[:, None], proposed, u))
        margins.append(np.where(accepted, proposed_g, g))
        step_size = min(step_size * math.exp(accepted.mean() - _TARGET_ACCEPTANCE), 1.0)
    return np.concatenate(states), np.concatenate(margins), step_size

"""Design questions: what a change does to β, and which mean reaches a target β."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from rsdra.errors import InputError
from rsdra.probability.variable import Variable
from rsdra.reliability.estimate import Estimate, generalised_index
from rsdra.reliability.methods import UNVERIFIED, Answer
from rsdra.study.results import Result, Serialisable

_MOST_TRIALS = 25
_EXACT_ENOUGH = 1e-4
_LONGEST_MOVE = 3.0  # in deviations at first; it doubles while the target stays out of reach


@dataclass(frozen=True)
class Change:
    """β before and after, both by the unverified approximation, and two linear predictions of the second."""

    beta: float | None
    predicted: float | None
    predicted_by_mean_value: float | None
    reanalysed: float | None


@dataclass(frozen=True)
class Redesign(Serialisable):
    title: str
    limit_states: Mapping[str, Change]
    trustworthy: bool
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Trial:
    mean: float
    beta: float | None


@dataclass(frozen=True)
class Solution(Serialisable):
    """`mean` is None unless the target was reached. `answer` is that of the last trial."""

    variable: str
    limit_state: str
    target_beta: float
    mean: float | None
    trials: tuple[Trial, ...]
    answer: Answer
    warnings: tuple[str, ...]


def compare(
    before: Result, by_mean_value: Result, after: Result, changes: Mapping[str, tuple[float, float]]
) -> Redesign:
    """`changes` holds each changed variable's step in its mean and in its COV."""

    def predicted(beta: float | None, estimate: Estimate) -> float | None:
        slopes = estimate.sensitivities or {}
        if beta is None or not slopes.keys() >= changes.keys():
            return None
        return beta + sum(
            slopes[n].mean * mean + (slopes[n].cov or 0.0) * cov for n, (mean, cov) in changes.items()
        )

    limit_states = {}
    for name, answer in before.limit_states.items():
        estimates = (
            result.limit_states[name].estimates[result.limit_states[name].basis]
            for result in (before, by_mean_value)
        )
        own, by_means = (predicted(answer.beta, estimate) for estimate in estimates)
        limit_states[name] = Change(answer.beta, own, by_means, after.limit_states[name].beta)
    warnings = [
        f"{name}: {warning}"
        for result in (before, after)
        for name, a in result.limit_states.items()
        for warning in a.warnings
        if warning != UNVERIFIED
    ]
    trustworthy = before.trustworthy and after.trustworthy
    return Redesign(
        before.title, limit_states, trustworthy, tuple(dict.fromkeys([*before.warnings, *warnings]))
    )


def solve_for_mean(
    run_at: Callable[[float], Result], name: str, variable: Variable, limit_state: str, target: float
) -> Solution:
    """Secants until the target is bracketed, then false position. Each trial uses the same seed."""
    mean, reach = variable.mean or 0.0, _LONGEST_MOVE * variable.marginal.moments[1]
    trials: list[Trial] = []
    misses: list[tuple[float, float]] = []
    result = run_at(mean)
    while True:
        answer = result.limit_states[limit_state]
        beta = answer.beta if answer.trustworthy else None
        trials.append(Trial(mean, beta))
        if beta is not None and abs(beta - target) <= _tolerance(answer):
            return Solution(
                name, limit_state, target, mean, tuple(trials), answer, result.warnings + answer.warnings
            )
        if beta is not None:
            misses.append((mean, beta - target))
        if not misses or len(trials) == _MOST_TRIALS:
            break
        # A trial without an answer went too far.
        wanted = (
            0.5 * (mean + misses[-1][0]) if beta is None else _next_mean(misses, _slope(answer, name), reach)
        )
        if wanted is None:
            break
        reach *= 2.0 if abs(wanted - mean) >= 0.999 * reach else 1.0
        mean, result = _nearest_valid(run_at, mean, wanted)
    warning = f"No mean of {name} was found that gives β = {target:g}; `trials` shows what was tried."
    return Solution(
        name, limit_state, target, None, tuple(trials), answer, (*result.warnings, *answer.warnings, warning)
    )


def _tolerance(answer: Answer) -> float:
    """Half of β's own uncertainty, where it was sampled."""
    ends = [beta for beta in map(generalised_index, answer.interval or ()) if beta is not None]
    return max(0.25 * (ends[0] - ends[-1]), _EXACT_ENOUGH) if ends else _EXACT_ENOUGH


def _slope(answer: Answer, name: str) -> float | None:
    tables = (estimate.sensitivities or {} for estimate in answer.estimates.values())
    return next((table[name].mean for table in tables if name in table), None)


def _next_mean(misses: list[tuple[float, float]], slope: float | None, reach: float) -> float | None:
    mean, miss = misses[-1]
    if opposite := [other for other in misses if other[1] * miss < 0]:
        other, other_miss = min(opposite, key=lambda other: abs(other[0] - mean))
        # Halving the far end's miss each time that it is kept stops false position from creeping.
        other_miss *= 0.5 ** max(len(misses) - 2 - misses.index((other, other_miss)), 0)
        return mean + (other - mean) * miss / (miss - other_miss)
    if len(misses) > 1 and misses[-2][0] != mean:
        slope = (miss - misses[-2][1]) / (mean - misses[-2][0])
        if not slope:
            return None
    if not slope:
        return mean + reach / _LONGEST_MOVE
    return mean + math.copysign(min(abs(miss / slope), reach), -miss / slope)


def _nearest_valid(run_at: Callable[[float], Result], valid: float, wanted: float) -> tuple[float, Result]:
    """A mean may leave its distribution's range, or make the model unphysical."""
    for _ in range(30):
        try:
            return wanted, run_at(wanted)
        except InputError:
            wanted = 0.5 * (valid + wanted)
    return valid, run_at(valid)

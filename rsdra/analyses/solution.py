"""This module finds the mean of one variable at which a limit state reaches a target β."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from rsdra.analyses.reliability.analysis import reliability_of
from rsdra.analyses.reliability.result import Result
from rsdra.core.errors import InputError, require_known
from rsdra.core.schema import refuse_text
from rsdra.core.serialising import Serialisable
from rsdra.core.warnings import CodedWarning, any_critical, critical
from rsdra.probability.variable import Variable
from rsdra.reliability.estimate import generalised_index
from rsdra.reliability.methods import Answer
from rsdra.runs.session import ExecutionOptions
from rsdra.study.tables import StudyTables, in_file_of, limit_state_names, with_other_means

_LARGEST_TARGET = 30
_MOST_TRIALS = 25
_EXACT_ENOUGH = 1e-4
_CLEAR_SLOPE = 3.0  # standard errors
_LONGEST_MOVE = 3.0  # in deviations at first; it doubles while the target stays out of reach
# Where β shows no slope, as when another mode governs, means this many deviations away are tried.
_BLIND_MOVES = (1.0, -3.0, 3.0, -9.0, 9.0)


@dataclass(frozen=True)
class Trial:
    """This is one run on the way to a solution.

    Attributes
    ----------
    mean
        The variable's mean, in its own unit.
    beta
        The reliability index there; None if the answer was not trustworthy.
    """

    mean: float
    beta: float | None


@dataclass(frozen=True)
class Solution(Serialisable):
    """This is the mean of one variable at which a limit state has a target reliability index.

    Attributes
    ----------
    variable, limit_state, target_beta
        The question.
    mean
        The solution, in the variable's own unit; None if the target was not reached.
    trials
        Each mean that was tried, in order.
    answer
        The limit state's `Answer` at the last trial.
    warnings
        Warnings about the model and that answer.
    """

    variable: str
    limit_state: str
    target_beta: float
    mean: float | None
    trials: tuple[Trial, ...]
    answer: Answer
    warnings: tuple[CodedWarning, ...]

    @property
    def trustworthy(self) -> bool:
        """Says whether the solution has no critical warning. It has one if no mean was found."""
        return not any_critical(self.warnings)


def solution_of(
    study: StudyTables, variable: str, beta: float, limit_state: str | None, options: ExecutionOptions
) -> Solution:
    """Solves for the mean that gives `beta`.

    `study` must hold its records, and every option of the analysis.
    """
    refuse_text(beta, "beta")
    names = limit_state_names(study)
    if options.get("out") is not None:
        raise InputError("keeps one model's points, and each trial of `solve` is another model", "out")
    with in_file_of(study):
        require_known("variable", variable, study.variables)
        study.variables[variable].with_mean(study.variables[variable].nominal)
        if limit_state is None and len(names) != 1:
            raise InputError(f"the study has {len(names)} limit states; name the one to solve for")
        name = limit_state or names[0]
        require_known("limit state", name, names)
        if not abs(beta) <= _LARGEST_TARGET:
            raise InputError(
                f"the target β must be from -{_LARGEST_TARGET} to {_LARGEST_TARGET}, not {beta:g}"
            )

    def run_at(mean: float) -> Result:
        return reliability_of(with_other_means(study, {variable: mean}), [name], options)

    return _search(run_at, variable, study.variables[variable], name, beta)


def _search(
    run_at: Callable[[float], Result], name: str, variable: Variable, limit_state: str, target: float
) -> Solution:
    """Takes secant steps until the target is bracketed, then uses false position. All trials share a seed."""
    mean = variable.median or variable.mean or 0.0
    deviation = variable.marginal.moments[1] or 0.1 * abs(mean) or 1.0
    reach = _LONGEST_MOVE * deviation
    blind = iter([mean + move * deviation for move in _BLIND_MOVES])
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
        if beta is None:  # a trial without an answer went too far
            wanted: float | None = 0.5 * (mean + misses[-1][0])
        else:
            wanted = _next_mean(misses, _slope(answer, name, deviation), reach, _tolerance(answer))
        if wanted is None:
            tried = [trial.mean for trial in trials]
            wanted = next((each for each in blind if not min(tried) <= each <= max(tried)), None)
        if wanted is None:
            break
        reach *= 2.0 if abs(wanted - mean) >= 0.999 * reach else 1.0
        mean, result = _nearest_valid(run_at, mean, wanted)
    warning = critical(
        "no-solution",
        f"No mean of {name} was found that gives β = {target:g}; `trials` shows what was tried.",
    )
    return Solution(
        name, limit_state, target, None, tuple(trials), answer, (*result.warnings, *answer.warnings, warning)
    )


def _tolerance(answer: Answer) -> float:
    """Returns how near β must come to the target: half of its own uncertainty, where it was sampled."""
    ends = [beta for beta in map(generalised_index, answer.interval or ()) if beta is not None]
    return max(0.25 * (ends[0] - ends[-1]), _EXACT_ENOUGH) if ends else _EXACT_ENOUGH


def _slope(answer: Answer, name: str, deviation: float) -> float | None:
    """Give dβ/dmean, unless its sign may be that of a rounding or of sampling's scatter."""
    if (found := (answer.sensitivities or {}).get(name)) is None:
        return None
    noise = max(_CLEAR_SLOPE * (found.mean_error or 0.0), _EXACT_ENOUGH / deviation)
    return found.mean if abs(found.mean) > noise else None


def _next_mean(
    misses: list[tuple[float, float]], slope: float | None, reach: float, tolerance: float
) -> float | None:
    """Choose the next mean to try; None if neither the last two trials nor `slope` show the way."""
    mean, miss = misses[-1]
    if opposite := [other for other in misses if other[1] * miss < 0]:
        other, other_miss = min(opposite, key=lambda other: abs(other[0] - mean))
        # Halving the far end's miss each time that it is kept stops false position from creeping.
        other_miss *= 0.5 ** max(len(misses) - 2 - misses.index((other, other_miss)), 0)
        return mean + (other - mean) * miss / (miss - other_miss)
    if len(misses) > 1 and abs(miss - misses[-2][1]) > tolerance:
        slope = (miss - misses[-2][1]) / (mean - misses[-2][0])
    if slope is None:
        return None
    return mean + math.copysign(min(abs(miss / slope), reach), -miss / slope)


def _nearest_valid(run_at: Callable[[float], Result], valid: float, wanted: float) -> tuple[float, Result]:
    """Runs at the wanted mean, and halves the move while that mean is out of range or not physical."""
    for _ in range(30):
        try:
            return wanted, run_at(wanted)
        except InputError:
            wanted = 0.5 * (valid + wanted)
    return valid, run_at(valid)

"""Measures the error of the time step, and warns of it where it matters to the answer."""

import math
from collections.abc import Callable

import numpy as np

from rsdra.analyses.history_checks.effects import (
    MEDIAN,
    PF,
    both_completed,
    changed_outcome,
    confirmed,
    effect_in_words,
    factor_between,
)
from rsdra.analyses.history_checks.places import Comparison, Place, Target
from rsdra.core.step_error import StepError
from rsdra.core.warnings import CodedWarning, caution, critical
from rsdra.structures.responses import Response

# Newmark's error falls with the square of the step, so a quarter of it shows 15/16 of that error.
_PARTS = 4
# An answer's error matters if it is wider than its interval. Whatever that is, it does not matter below the
# first of these factors, does above the second, and is gross above the third. A rate of failure goes with
# about the cube of the median, so the two rows are alike.
_FACTORS = {PF: (1.05, 1.15, 1.5), MEDIAN: (1.02, 1.05, 1.15)}
# A response's error matters above these. What is left at the end is a small difference of large excursions.
_RESPONSE_ERROR, _ERROR_AT_THE_END = 0.03, 0.06
_LEAST_SCALE = 0.05  # of a response's peak, since a residual or a minimum may lie next to zero
_NEGLIGIBLE_ROTATION, _ROUNDING = 1e-3, 1e-9  # in radians, and in any unit


def step_error_at(
    place: Place, read: set[str], named: Callable[[str], str] = str
) -> tuple[StepError, list[CodedWarning]]:
    """Repeat the place's analyses with a finer step.

    `read` are the responses that the answer rests on, and `named` gives the name by which the user knows one.
    """
    found = confirmed(place, place.model.refined(_PARTS), _factor_that_matters)
    step, finer_step = float(found.own.time_step.max()), float(found.varied.time_step.max())
    errors = _response_errors(place, found)
    responses = {named(name): error for name, error in errors.items()}
    start = f"integration.time_step: with {finer_step:.3g} s in place of {step:.3g} s,"
    remedy = f"Set `time_step = {finer_step:.3g}`."

    if (target := place.target) and found.value is not None:
        error = target.value / found.value - 1.0 if found.value else math.inf
        measured = StepError(step, finer_step, place.where, responses, target.figure, error, found.value)
        factor = factor_between(target, found.value)
        message = f"{start} {effect_in_words(target, found.value)}. The interval leaves that out. {remedy}"
        if factor > _FACTORS[target.figure][2]:
            return measured, [critical("time-step-error", message)]
        if factor > _factor_that_matters(target):
            return measured, [caution("time-step-error", message)]
        return measured, []

    measured = StepError(step, finer_step, place.where, responses)
    wrong = [
        f"{named(name)} is {100 * abs(error):.2g} % too {'large' if error > 0 else 'small'}"
        for name, error in sorted(errors.items(), key=lambda item: -abs(item[1]))
        if name in read and abs(error) > _error_that_matters(place.model.study.responses[name])
    ]
    # A margin of next to nothing changes its sign with any error, and that is no finding.
    if (outcome := changed_outcome(found)) and (wrong or not responses):
        return measured, [critical("time-step-error", f"{start} {outcome}. {remedy}")]
    if wrong:
        message = (
            f"integration.time_step: {place.where}, {_listed(wrong)}, as {finer_step:.3g} s in place of "
            f"{step:.3g} s shows. {remedy}"
        )
        return measured, [caution("time-step-error", message)]
    return measured, []


def _factor_that_matters(target: Target) -> float:
    least, most, _ = _FACTORS[target.figure]
    low, high = target.interval or (0.0, 0.0)
    return min(max(high / low, least), most) if low else most


def _error_that_matters(response: Response) -> float:
    return _ERROR_AT_THE_END if response.take in ("final", "residual") else _RESPONSE_ERROR


def _response_errors(place: Place, found: Comparison) -> dict[str, float]:
    """Finds the error of each response's magnitude, on average over the points."""
    errors, completed = dict[str, float](), both_completed(found)
    if not completed.any():
        return errors
    for name, peaks in found.varied.peaks.items():
        own, finer = (trial.responses[name][completed] for trial in (found.own, found.varied))
        is_rotation = place.model.study.responses[name].kind == "plastic_rotation"
        scale = max(
            np.abs(finer).mean(),
            _LEAST_SCALE * peaks[completed].mean(),
            _NEGLIGIBLE_ROTATION if is_rotation else _ROUNDING,
        )
        errors[name] = float(np.mean((own - finer) * np.copysign(1.0, finer)) / scale)
    return errors


def _listed(clauses: list[str], most: int = 3) -> str:
    more = f", and {len(clauses) - most} more are off" if len(clauses) > most else ""
    return ", ".join(clauses[:most]) + more

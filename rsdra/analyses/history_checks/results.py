"""Makes the checks that each kind of result needs, and puts their findings into it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from rsdra.analyses.history_checks.effects import MEDIAN, PF, read_by
from rsdra.analyses.history_checks.places import (
    MOST_RECORDS,
    AtDesignPoint,
    GivenPoints,
    Median,
    Place,
    Target,
    nominal_points,
    spread_over,
)
from rsdra.analyses.history_checks.swing import swing_warnings
from rsdra.analyses.history_checks.time_step import step_error_at
from rsdra.analyses.reliability.problem import with_fixed
from rsdra.analyses.reliability.result import Result
from rsdra.core.step_error import StepError
from rsdra.core.warnings import CodedWarning, any_critical
from rsdra.models.formula import FormulaModel
from rsdra.models.suite import Suite
from rsdra.models.trial import HistoryModel, history_model
from rsdra.reliability.methods import Answer
from rsdra.reliability.seen import Seen
from rsdra.study.tables import fixed_variables, space_of

if TYPE_CHECKING:
    from rsdra.analyses.collapse.result import Collapse
    from rsdra.analyses.fragility.result import Fragility, FragilityCurve

_Answer = TypeVar("_Answer", Answer, "FragilityCurve")


def checked_run(result: Result, models: Mapping[str, FormulaModel], seen: Seen | None = None) -> Result:
    """Check each answer at its design point; a suite's under the record that adds most to its Pf.

    `models` has one for each record. An answer without a design point is checked at the likeliest failure
    that the run has `seen`, or failing that at the means.
    """
    answers, errors = dict(result.limit_states), {}
    for name, answer in answers.items():
        record = max(models, key=lambda each: (result.records[each][name].pf or 0.0) if result.records else 0)
        if not (model := history_model(models[record])):
            return result
        own = result.records[record][name] if result.records else answer
        place = _place_of(model, name, answer, own, seen)
        if result.records:
            place.where += f" under {record}"
        errors[name], found = _findings(place, read_by(model.study, name))
        answers[name] = _warned(answer, found)
    return replace(result, limit_states=answers, time_step_errors=errors)


def checked_fragility(result: "Fragility", suite: Suite) -> "Fragility":
    """Check each curve at its median, or without one at the highest level."""
    curves, errors = dict(result.limit_states), {}
    for name, curve in curves.items():
        place = _place_in(suite, name, curve.median, curve.median_interval, result.levels[-1])
        errors[name], found = _findings(place, read_by(suite.model.study, name))
        curves[name] = _warned(curve, found)
    return replace(result, limit_states=curves, time_step_errors=errors)


def checked_collapse(result: "Collapse", suite: Suite) -> "Collapse":
    """Check the median collapse intensity, if there is one."""
    if not result.median:
        return result
    error, found = _findings(_place_in(suite, None, result.median, result.median_interval, 0.0), set())
    return replace(
        result,
        warnings=(*result.warnings, *found),
        sound=result.sound and not any_critical(found),
        time_step_errors={"collapse": error},
    )


def _warned(answer: _Answer, found: list[CodedWarning]) -> _Answer:
    is_trusted = answer.trustworthy and not any_critical(found)
    return replace(answer, warnings=(*answer.warnings, *found), trustworthy=is_trusted)


def _findings(place: Place, read: set[str]) -> tuple[StepError, list[CodedWarning]]:
    error, warnings = step_error_at(place, read)
    return error, [*swing_warnings(place, read), *warnings]


def _place_of(
    model: HistoryModel, name: str, answer: Answer, own: Answer, seen: Seen | None
) -> AtDesignPoint | GivenPoints:
    """Finds where to check an answer.

    `own` is the record's answer, which is `answer` itself unless that is a suite's.
    """
    space = space_of(model.study, without=fixed_variables(model.study))
    u = np.zeros(space.dimension)
    if own.design_point:
        u = space.to_standard(np.array([[own.design_point[each] for each in space.names]]))[0]
    elif seen:
        points, margins = seen.analyses([name])
        failing = points[(margins[:, 0] <= 0) & points.any(axis=1)]
        u = failing[np.linalg.norm(failing, axis=1).argmin()] if len(failing) else u
    if answer.pf and own.pf and own.pf < 1 and u.any():
        return AtDesignPoint(model, name, u, own.pf, Target(PF, answer.pf, answer.interval))
    return GivenPoints(model, "at the means", with_fixed(model.study, space.nominal[None]))


def _place_in(
    suite: Suite, name: str | None, median: float | None, interval: tuple[float, float] | None, level: float
) -> Place:
    records = spread_over(range(len(suite.records)), MOST_RECORDS)
    if median:
        return Median(suite.model, name, records, Target(MEDIAN, median, interval))
    return GivenPoints(
        suite.model, f"at {level:.3g} g", nominal_points(suite.model, records, np.array(level))
    )

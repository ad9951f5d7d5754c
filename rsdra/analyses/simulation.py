"""One deterministic analysis of a study."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from rsdra.analyses import plausibility
from rsdra.analyses.history_checks.places import GivenPoints
from rsdra.analyses.history_checks.swing import swing_warnings
from rsdra.analyses.history_checks.time_step import step_error_at
from rsdra.core.arrays import Columns, Floats
from rsdra.core.errors import InputError
from rsdra.core.serialising import Serialisable
from rsdra.core.step_error import StepError
from rsdra.core.warnings import CodedWarning, any_critical, caution, critical, note
from rsdra.models.formula import FormulaModel
from rsdra.models.margins import margins_at
from rsdra.models.records import first_model
from rsdra.models.trial import history_model
from rsdra.study.tables import StudyTables, nominal_point

_MOST_STEPS_CHECKED = 5_000_000  # a finer step would pass the limit on any analysis's steps


@dataclass(frozen=True)
class Simulation(Serialisable):
    """It holds the outcome of one deterministic analysis.

    Attributes
    ----------
    title
        The study's title.
    status
        "completed", "collapsed" or "unconverged".
    variables
        The value of each variable, in its own unit.
    periods
        The first three of the unloaded elastic frame, in seconds.
    responses
        By name, in the study's units. If the analysis did not complete, they are those up to `end_time`.
    limit_states
        The margin g of each: -inf after a collapse, and NaN if the analysis did not converge.
    time_step, end_time
        In seconds; None for a static study.
    warnings
        About the model, and where it did not hold in this analysis.
    histories
        If they were asked for, an array for each column of `rsdra simulate --history`, by its heading.
    time_step_error
        A `StepError`, from the same analysis with a finer step; None for a static study.
    """

    title: str
    status: Literal["completed", "collapsed", "unconverged"]
    variables: Mapping[str, float]
    periods: tuple[float, ...]
    responses: Mapping[str, float]
    limit_states: Mapping[str, float]
    time_step: float | None
    end_time: float | None
    warnings: tuple[CodedWarning, ...]
    histories: Mapping[str, Floats] = field(default_factory=dict, repr=False)
    time_step_error: StepError | None = None

    @property
    def trustworthy(self) -> bool:
        """Says whether it converged, and stayed where its model holds."""
        return self.status != "unconverged" and not any_critical(self.warnings)


def simulation_of(study: StudyTables, values: Mapping[str, float] | None, with_histories: bool) -> Simulation:
    """Analyses the study once, with the variables at `values` or else at their means."""
    point = nominal_point(study, values)
    findings = plausibility.in_properties(study)
    model, warnings = first_model(study, point)
    found = simulation_with(study, model, point, with_histories)
    warnings = [*findings, *warnings, *found.warnings]
    error = None
    if model.steps > _MOST_STEPS_CHECKED:
        message = (
            f"integration.time_step: with over {_MOST_STEPS_CHECKED:,} steps, its error is not measured."
        )
        warnings.append(note("time-step-unchecked", message))
    elif (histories := history_model(model)) and found.end_time:
        row = np.array([[found.variables[name] for name in model.variables]])
        place = GivenPoints(histories, "in this analysis", row, is_the_answer=True)
        read = set(model.responses)
        error, of_step = step_error_at(place, read)
        warnings += [*swing_warnings(place, read), *of_step]
    return replace(found, warnings=tuple(warnings), time_step_error=error)


def simulation_with(
    study: StudyTables, model: FormulaModel, point: Columns, with_histories: bool
) -> Simulation:
    """Analyses a model that is already built, without the checks of its time step and its swing."""
    if with_histories and not model.is_dynamic:
        raise InputError("histories need a frame with a ground motion or forces")
    analysed = model.analyse_one(point, with_histories)
    status: Any = analysed.status.name.lower()
    lost = None if status == "completed" else np.array([-math.inf if status == "collapsed" else math.nan])
    margins = _floats(margins_at(study, {**point, **analysed.responses}, 1, lost))
    warnings = [*model.warnings, *analysed.warnings]
    if status != "completed" and not study.model:
        event = "frame collapsed" if status == "collapsed" else "analysis stopped converging"
        when = f"at {analysed.end_time:.4g} s" if analysed.end_time else "under the static loads"
        message = f"The {event} {when}. The responses are those up to then."
        if analysed.has_gone_on:
            message = (
                f"The {event} on its way to rest, after the time history had ended {when}. A residual is "
                "where it then stood."
            )
        warnings.append(
            caution("collapsed", message) if status == "collapsed" else critical("unconverged", message)
        )
    return Simulation(
        title=study.title,
        status=status,
        variables=_floats(point),
        periods=tuple(model.periods),
        responses=_floats({name: analysed.responses[name] for name in model.responses}),
        limit_states=margins,
        time_step=model.time_step,
        end_time=analysed.end_time if model.is_dynamic else None,
        warnings=tuple(warnings),
        histories=analysed.histories,
    )


def _floats(point: Columns) -> dict[str, float]:
    return {name: value.item() + 0.0 for name, value in point.items()}

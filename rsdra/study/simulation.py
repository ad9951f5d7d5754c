"""One deterministic analysis of a study."""

import math
from typing import Any

from rsdra.arrays import Columns, Floats
from rsdra.errors import InputError
from rsdra.outcomes import Status
from rsdra.study.definition import Definition
from rsdra.study.margins import margins_at
from rsdra.study.mechanics import Mechanics
from rsdra.study.results import Simulation


def simulate(study: Definition, model: Mechanics | None, point: Columns, with_histories: bool) -> Simulation:
    linear, kernel = (model.linear, model.nonlinear) if model else (None, None)
    is_dynamic = bool(model and model.is_dynamic)
    if with_histories and not is_dynamic:
        raise InputError("histories need a frame with a ground motion or forces")
    responses: dict[str, Floats] = {}
    histories: dict[str, Floats] = {}
    doubts: list[str] = []
    outcome, end_time = Status.COMPLETED, 0.0
    if linear:
        outcomes = linear(point, 1)
        responses, outcome = dict(outcomes.responses), Status(outcomes.status.item())
    if kernel:
        from rsdra.dynamics.doubts import doubts_about  # these bring in Numba
        from rsdra.dynamics.histories import analyse_with_histories

        analysed, histories = (
            analyse_with_histories(kernel) if with_histories else (kernel.analyse(point, 1), {})
        )
        responses |= analysed.responses
        doubts = doubts_about(kernel, analysed)
        outcome, end_time = max(outcome, Status(analysed.status.item())), analysed.end_time.item()

    status: Any = outcome.name.lower()
    margins, warnings = (
        _floats(margins_at(study, {**point, **responses}, 1)),
        [*(model.warnings if model else ()), *doubts],
    )
    if status != "completed":
        margins = dict.fromkeys(margins, -math.inf if status == "collapsed" else math.nan)
        event = "frame collapsed" if status == "collapsed" else "analysis stopped converging"
        when = f"at {end_time:.4g} s" if end_time else "under the static loads"
        warnings.append(f"The {event} {when}. The responses are those up to then.")
    return Simulation(
        title=study.title,
        status=status,
        variables=_floats(point),
        periods=tuple(model.periods if model else ()),
        responses=_floats({name: responses[name] for name in study.responses}),
        limit_states=margins,
        time_step=kernel.schedule.time_step if kernel and is_dynamic else None,
        end_time=end_time if is_dynamic else None,
        warnings=tuple(warnings),
        histories=histories,
    )


def _floats(point: Columns) -> dict[str, float]:
    return {name: value.item() + 0.0 for name, value in point.items()}

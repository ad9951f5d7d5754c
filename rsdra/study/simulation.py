"""One deterministic analysis of a study."""

import math
from typing import TYPE_CHECKING, Any

from rsdra.arrays import Columns, Floats
from rsdra.errors import InputError
from rsdra.outcomes import Status
from rsdra.study.definition import Definition
from rsdra.study.limit_states import margin_of
from rsdra.study.results import Simulation

if TYPE_CHECKING:
    from rsdra.dynamics.model import FrameModel


def simulate(
    study: Definition, model: "FrameModel | None", point: Columns, with_histories: bool
) -> Simulation:
    if model is None:
        if with_histories:
            raise InputError("is required for histories", "frame")
        margins = _margins(study, point)
        return Simulation(study.title, "completed", _floats(point), (), {}, margins, None, None, ())
    from rsdra.dynamics.histories import analyse_with_histories  # brings in Numba

    histories: dict[str, Floats] = {}
    if with_histories:
        analysed, histories = analyse_with_histories(model)
    else:
        analysed = model.analyse(point, 1)
    status: Any = Status(analysed.status.item()).name.lower()
    end_time, warnings = analysed.end_time.item(), list(model.warnings)
    margins = _margins(study, {**point, **analysed.responses})
    if status != "completed":
        margins = dict.fromkeys(margins, -math.inf if status == "collapsed" else math.nan)
        event = "frame collapsed" if status == "collapsed" else "analysis stopped converging"
        when = f"at {end_time:.4g} s" if end_time else "before any shaking, under the static loads"
        warnings.append(f"The {event} {when}. The responses are those up to then.")
    is_dynamic = model.schedule.steps > 0
    return Simulation(
        title=study.title,
        status=status,
        variables=_floats(point),
        periods=tuple(model.periods),
        responses=_floats(analysed.responses),
        limit_states=margins,
        time_step=model.schedule.time_step if is_dynamic else None,
        end_time=end_time if is_dynamic else None,
        warnings=tuple(warnings),
        histories=histories,
    )


def _margins(study: Definition, values: Columns) -> dict[str, float]:
    margins = {name: margin_of(source, values, 1) for name, source in study.limit_states.items()}
    for name, system in study.systems.items():
        margins[name] = system.margin(margins)
    return _floats(margins)


def _floats(point: Columns) -> dict[str, float]:
    return {name: value.item() + 0.0 for name, value in point.items()}

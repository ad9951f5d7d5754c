"""The order in which a pushed frame's hinges, links and panel zones yield and lose strength."""

import math

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.warnings import CodedWarning
from rsdra.dynamics.events import EVENTS, HingeEvent
from rsdra.dynamics.inspection import recorded_in, watch_warnings
from rsdra.dynamics.pushover import Curves, PushedFrame
from rsdra.dynamics.responses.plan import in_element

_ROUNDING = 1e-9  # of the largest deformation


def traced(frame: PushedFrame) -> tuple[Curves, list[HingeEvent], list[CodedWarning]]:
    """Returns the nominal frame's curve, its events in their order, and where the model did not hold."""
    model = frame.model
    hinges, watches = model.hinges(frame.elastic.nominal), model.watches()
    laws = {link.name: link.behaviour.traits(model.nominal_values) for link in model.nonlinear_links}
    laws = {name: law for name, law in laws.items() if math.isfinite(law.yield_force)}
    probes = [in_element(hinge.element, hinge.path) for hinge in hinges]
    probes += [in_element(name, path) for name in laws for path in ("deformation", "force")]
    probes += [probe for watch in watches for probe in watch.probes]
    program = frame.program(probes)
    history = recorded_in(program.packed, len(probes), len(program.curve.offsets))
    curves = frame.analyse(model.nominal_values, 1, program)

    points = curves.points.item()
    columns = iter(history[:points].T)
    plastic = [(hinge.name, next(columns), hinge.limits) for hinge in hinges]
    for name, law in laws.items():
        deformation, force = next(columns), next(columns)
        limits = [_ROUNDING * np.abs(deformation).max(), law.softens_at, law.ruptures_at]
        plastic.append((name, deformation - force / law.stiffness, limits))
    found = [
        (step, place, event)
        for place, values, own_limits in plastic
        for event, limit in zip(EVENTS, own_limits, strict=False)
        if (step := _step_past(np.abs(values), limit)) is not None
    ]

    def at(step: float, curve: Floats) -> float:
        return float(np.interp(step, np.arange(points), curve[:points, 0]))

    events = [
        HingeEvent(place, event, at(step, curves.roof_drift), at(step, curves.base_shear))
        for step, place, event in sorted(found, key=lambda each: round(each[0], 6))
    ]
    return curves, events, watch_warnings(watches, [float(column.max()) for column in columns], True)


def _step_past(values: Floats, limit: float) -> float | None:
    """Finds the step, with a fraction, at which the values first pass the limit.

    The fraction comes from the pace of the step after, since a hinge is rigid for a part of its first.
    """
    if not (values > limit).any():
        return None
    step = int((values > limit).argmax())
    pace = np.diff(values[max(step - 1, 0) : step + 2]).max(initial=0.0)
    return max(step - (values[step] - limit) / pace, 0.0) if step else 0.0

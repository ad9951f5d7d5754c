"""The order in which a pushed frame's hinges, links and panel zones yield and lose strength."""

from collections.abc import Iterator

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.warnings import CodedWarning
from rsdra.dynamics.elements.group import Samples
from rsdra.dynamics.events import Event, HingeEvent
from rsdra.dynamics.kernel.state import Reading
from rsdra.dynamics.pushover import Curves, PushedFrame
from rsdra.dynamics.responses.plan import in_element
from rsdra.dynamics.responses.plastic_rotation import HINGE_ROTATIONS
from rsdra.dynamics.validity import failed_checks, validity_checks
from rsdra.structures.backbones import backbones_of, degrading_elements

EVENTS: tuple[Event, ...] = ("yields", "softens", "ruptures")
_ROUNDING = 1e-9  # of the largest deformation


def traced(frame: PushedFrame) -> tuple[Curves, list[HingeEvent], list[CodedWarning]]:
    """The curve of the nominal frame, its events in their order, and where the model did not hold."""
    hinges, links = (
        list(hinges_in(frame.elastic.nominal)),
        [each for each in frame.structure.nonlinear_links if each.behaviour.yields],
    )
    probes = [in_element(element, path) for _, element, path, _ in hinges]
    probes += [in_element(link.name, path) for link in links for path in ("deformation", "force")]
    checks = validity_checks(frame.structure)
    program = frame.program(probes := [*probes, *(check.probe for check in checks)])
    packed, history = program.packed, np.zeros((len(program.curve.offsets), len(probes)))
    readings = packed.table(Reading, [{"value": probe["final"]} for probe in packed.probes])
    packed.block.set(packed.frame, {"recorded": readings, "history": history})
    curves = frame.analyse(frame.structure.nominal_values, 1, program)

    columns = iter(history[: curves.points.item()].T)
    plastic = [(place, next(columns), limits) for place, _, _, limits in hinges]
    for link in links:
        quantities, deformation, force = link.behaviour.quantities, next(columns), next(columns)
        k, *limits = frame.elastic.nominal.evaluate(
            [quantities.get(key, np.inf) for key in ("k", "theta_p", "theta_u")]
        )[:, 0]
        plastic.append((link.name, deformation - force / k, [_ROUNDING * np.abs(deformation).max(), *limits]))
    found = [
        (step, place, event)
        for place, values, limits in plastic
        for event, limit in zip(EVENTS, limits, strict=False)
        if (step := _step_past(np.abs(values), limit)) is not None
    ]
    steps, (drift, shear) = (
        np.arange(curves.points.item()),
        (c[: curves.points.item(), 0] for c in curves[1:3]),
    )
    events = [
        HingeEvent(place, event, float(np.interp(step, steps, drift)), float(np.interp(step, steps, shear)))
        for step, place, event in sorted(found, key=lambda each: round(each[0], 6))
    ]
    return curves, events, failed_checks(checks, [float(column.max()) for column in columns])


def hinges_in(nominal: Samples) -> Iterator[tuple[str, int, str, list[float]]]:
    """Of one sample: each one's name, element, field, and the plastic deformations of its events."""
    structure = nominal.structure
    degrading = degrading_elements(structure)
    backbones = backbones_of(
        structure, degrading, nominal.at, nominal.variables, nominal.compression
    ).parameters
    for name, elements in structure.mesh.elements_of.items():
        for part, element in enumerate(elements, 1):
            section = structure.section_of(element)
            limits = [
                0.0,
                *(
                    backbones[key][degrading.index(element), 0]
                    for key in ("theta_p", "theta_u")
                    if section.hinge
                ),
            ]
            if section.yields and not section.bends:
                yield name, element, "hinges.plastic.axial", limits
            for end, path in enumerate(HINGE_ROTATIONS, 1) if section.yields and section.bends else ():
                is_outer = element == (elements[0] if end == 1 else elements[-1])
                yield f"{name}:{end}" if is_outer else f"{name}/{part}:{end}", element, path, limits


def _step_past(values: Floats, limit: float) -> float | None:
    """With a fraction, from the pace of the step after, since a hinge is rigid for a part of its first."""
    if not (values > limit).any():
        return None
    step = int((values > limit).argmax())
    pace = np.diff(values[max(step - 1, 0) : step + 2]).max(initial=0.0)
    return max(step - (values[step] - limit) / pace, 0.0) if step else 0.0

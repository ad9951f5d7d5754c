"""This module measures each kind of response in a linear frame."""

from collections.abc import Callable, Mapping
from functools import reduce

import numpy as np

from rsdra.core.errors import InputError, located
from rsdra.core.expressions import parse
from rsdra.core.jets import Values
from rsdra.dynamics.elements.links import Bar
from rsdra.dynamics.model import PERIODS_REPORTED
from rsdra.dynamics.nodes import X, Y
from rsdra.statics.beam import Beam
from rsdra.statics.elements import dot, stretching
from rsdra.statics.frames import LinearFrame
from rsdra.statics.linear import LinearStatics, Measure, displacement, reaction
from rsdra.statics.states import State
from rsdra.structures.places import (
    end_of,
    freedom_of,
    held_in_x,
    link_of,
    require_measurable,
    springs_under,
    storeys_of,
    tie_warnings,
)
from rsdra.structures.responses import LARGEST, Response


def statics_of(frame: LinearFrame, responses: Mapping[str, Response]) -> LinearStatics:
    """Builds the frame's linear model, with a measure for each response."""
    structure = frame.structure
    measures = {}
    for name, response in responses.items():
        with located(f"responses.{name}"):
            if response.kind not in _KINDS:
                raise InputError("cannot be measured in a linear frame", response.kind)
            require_measurable(response, structure)
            measures[name] = _KINDS[response.kind](response, frame)
    nominal = State(frame.system, structure.nominal_values)
    modes = range(1, min(structure.mode_count, PERIODS_REPORTED) + 1)
    periods = [frame.period(nominal, mode).item() for mode in modes]
    return LinearStatics(
        frame.system, measures, structure.keeps_shape, periods, tie_warnings(responses, structure)
    )


def _value(quantity: float | str, state: State) -> Values:
    return parse(quantity).apply(state.variables)


def _reaction(response: Response, frame: LinearFrame) -> Measure:
    freedom = freedom_of(response, frame.structure)
    if freedom >= frame.structure.mesh.equations:
        return reaction(frame.system, freedom)
    springs = springs_under(freedom, frame.structure)
    return lambda state: (
        -sum(_value(each.behaviour.stiffness, state) for each in springs) * displacement(freedom)(state)
    )


def _base_shear(response: Response, frame: LinearFrame) -> Measure:
    reactions = [reaction(frame.system, freedom) for freedom in held_in_x(frame.structure)]
    return lambda state: -sum(measure(state) for measure in reactions)


def _drift_between(frame: LinearFrame, *nodes: str) -> Measure:
    freedoms = np.array([frame.structure.mesh.at_node[node][X] for node in nodes])
    lower, upper = (frame.structure.frame.all_nodes[node][Y] for node in nodes)

    def measure(state: State) -> Values:
        sways = state.displacements(freedoms)
        return (sways[1] - sways[0]) / (_value(upper, state) - _value(lower, state))

    return measure


def _storey_drift(response: Response, frame: LinearFrame) -> Measure:
    drifts = [_drift_between(frame, *nodes) for nodes in storeys_of(response, frame.structure)]
    if response.place != LARGEST:
        return drifts[0]
    return lambda state: reduce(np.maximum, (np.abs(drift(state)) for drift in drifts))


def _in_link(response: Response, frame: LinearFrame) -> Measure:
    link = link_of(response, frame.structure)
    factor = link.behaviour.stiffness if response.kind == "link_force" else 1.0
    if not isinstance(link, Bar):
        return lambda state: (
            _value(factor, state) * (displacement(link.second)(state) - displacement(link.first)(state))
        )
    row = [frame.structure.mesh.bars.index(link)]

    def measure(state: State) -> Values:
        stretch, _ = stretching(state.parameters(frame.bars, row))
        return _value(factor, state) * dot(stretch, state.displacements(frame.bars.freedoms[row]))[0]

    return measure


def _forces_in(frame: LinearFrame, element: int, state: State) -> tuple[Beam, Values, Values, Values]:
    part = Beam(state.parameters(frame.beams, [element]))
    return part, *part.forces(state.displacements(frame.beams.freedoms[[element]]))


def _at_end(response: Response, frame: LinearFrame) -> Measure:
    element, sign = end_of(response, frame.structure)
    formulas: dict[str, Callable[..., Values]] = {
        "axial": lambda part, tension, first, second: tension + 0.5 * sign * part.length * part.load_along,
        "shear": lambda part, _, first, second: (
            sign * (first + second) / part.length - 0.5 * part.length * part.load_across
        ),
        "moment": lambda part, _, first, second: first if sign > 0 else second,
    }
    return lambda state: formulas[response.kind](*_forces_in(frame, element, state))[0]


def _stress(response: Response, frame: LinearFrame) -> Measure:
    structure = frame.structure
    outer, sign = end_of(response, structure)
    elements = structure.mesh.elements_of[response.place]
    section = structure.section_of(outer).quantities(structure.units)

    def stresses(element: int, state: State) -> list[Values]:
        part, tension, first, second = _forces_in(frame, element, state)
        places: list[Values] = [0.0, 1.0] if response.end is None else [float(sign < 0)]
        if response.end is None and structure.nominal.load_across[element].any():
            places.append(
                np.minimum(np.maximum(0.5 + (first + second) / (12.0 * part.fixed_end_moment), 0.0), 1.0)
            )
        return [
            np.abs(tension + (0.5 - at) * part.length * part.load_along) / _value(section["A"], state)
            + np.abs((second + 6.0 * part.fixed_end_moment * (1.0 - at)) * at - first * (1.0 - at))
            / _value(section.get("S", 1.0), state)
            for at in places
        ]

    measured = elements if response.end is None else [outer]
    return lambda state: reduce(
        np.maximum, (each for element in measured for each in stresses(element, state))
    )[0]


def _nothing(response: Response, frame: LinearFrame) -> Measure:
    """Measures zero, since a linear frame at rest neither accelerates nor yields."""
    return lambda state: np.zeros(1)


_KINDS: dict[str, Callable[[Response, LinearFrame], Measure]] = {
    "displacement": lambda response, frame: displacement(freedom_of(response, frame.structure)),
    "reaction": _reaction,
    "base_shear": _base_shear,
    "drift": lambda response, frame: _drift_between(frame, *response.place),
    "storey_drift": _storey_drift,
    **dict.fromkeys(("link_force", "link_deformation"), _in_link),
    **dict.fromkeys(("axial", "shear", "moment"), _at_end),
    "stress": _stress,
    **dict.fromkeys(("acceleration", "plastic_rotation"), _nothing),
    "period": lambda response, frame: lambda state: frame.period(state, response.place),
    "buckling": lambda response, frame: lambda state: frame.buckling_load(state, response.place),
}

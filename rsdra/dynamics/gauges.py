"""Turns each response into the probe that the kernel reads."""

from collections.abc import Callable
from dataclasses import dataclass

from rsdra.arrays import Columns, Floats
from rsdra.dynamics.kernel import layout
from rsdra.structures.responses import Response
from rsdra.structures.structure import Properties, Structure

_Term = Callable[[Properties, Columns], Floats | float]


@dataclass(frozen=True)
class Gauge:
    """The response is `factor` times the probe, plus `offset`; both may vary with the sample."""

    kind: int
    first: int
    second: int = 0
    factor: _Term = lambda properties, variables: 1.0
    offset: _Term = lambda properties, variables: 0.0


def gauge_for(response: Response, structure: Structure) -> Gauge:
    if response.drift:
        return _drift(structure, *response.drift)
    if response.direction:
        return _at_freedom(response, structure, structure.freedom_of(response))
    return _in_member(response, structure)


def _drift(structure: Structure, lower: str, upper: str) -> Gauge:
    def height(properties: Properties, variables: Columns) -> Floats:
        return structure.height_between(lower, upper, variables, properties.nodal_mass.shape[1])

    first, second = (int(structure.mesh.at_node[node][0]) for node in (lower, upper))
    return Gauge(layout.MOTION, first, second, factor=lambda *sample: 1.0 / height(*sample))


def _at_freedom(response: Response, structure: Structure, freedom: int) -> Gauge:
    ground = structure.mesh.ground
    if response.kind == "displacement":
        return Gauge(layout.MOTION, ground, freedom)
    if response.kind == "acceleration":
        return Gauge(layout.ACCELERATION, freedom)
    if freedom >= structure.mesh.equations:
        return Gauge(layout.REACTION, freedom, offset=lambda at, _: -at.nodal_load[freedom])
    spring = structure.spring_under(freedom)
    return Gauge(layout.MOTION, freedom, ground, lambda at, _: at.spring_stiffness[spring])


def _in_member(response: Response, structure: Structure) -> Gauge:
    elements = structure.mesh.elements_of[response.place]
    if response.kind == "utilisation":
        return Gauge(layout.UTILISATION, elements[0], elements[-1])
    end = response.end or 1
    element, sign = (elements[0], 1.0) if end == 1 else (elements[-1], -1.0)

    # An element's own forces hold at its middle; its load makes up the rest at the ends.
    def half(at: Properties, load: Floats) -> Floats:
        return 0.5 * at.length[element] * load[element]

    if response.kind == "axial":
        return Gauge(layout.AXIAL, element, offset=lambda at, _: sign * half(at, at.load_along))
    if response.kind == "shear":
        return Gauge(layout.SHEAR, element, 0, lambda *_: sign, lambda at, _: -half(at, at.load_across))
    if response.kind == "moment":
        return Gauge(layout.MOMENT, element, end)
    return Gauge(layout.END_ROTATION, element, int(sign) * len(elements))

"""A member's highest stress, and AISC 360's check H1 with its strength in buckling."""

from collections.abc import Sequence

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.dynamics.elements.beam_column import Beam
from rsdra.dynamics.elements.group import Samples
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes, broadcast, maximum, select
from rsdra.dynamics.kernel.probes import Probe
from rsdra.dynamics.kernel.rows import Ref, Row, Table
from rsdra.dynamics.kernel.state import Frame
from rsdra.dynamics.laws.hinges import aisc_interaction
from rsdra.dynamics.responses.plan import ProbePlan, Values
from rsdra.structures.places import end_of
from rsdra.structures.responses import Response
from rsdra.structures.structure import Structure

_ENDS, _EXTREME = (0.0, 1.0), -1.0


class _Station(Row):
    """A fraction of an element's length; or, if negative, wherever its moment is extreme."""

    beam: Ref[Beam]
    place: float


class _Check(Probe):
    stations: Table[_Station]
    is_h1: int
    per_tension: Lanes
    per_compression: Lanes
    per_moment: Lanes

    @inlined
    def measure(self, frame: Frame) -> Lanes:
        highest = broadcast(0.0)
        for station in self.stations:
            place = (
                station.beam.place_of_extreme_moment() if station.place < 0.0 else broadcast(station.place)
            )
            axial, moment, _ = station.beam.forces_at(place)
            n, m = (
                abs(axial) * select(axial < 0.0, self.per_compression, self.per_tension),
                abs(moment) * self.per_moment,
            )
            highest = maximum(highest, aisc_interaction(n, m) if self.is_h1 else n + m)
        return highest


def stress(response: Response, structure: Structure) -> ProbePlan:
    """|N|/A + |M|/S."""
    element, sign = end_of(response, structure)
    section = structure.section_of(element).quantities(structure.units)

    def values(samples: Samples) -> dict[str, Floats]:
        per_area, per_modulus = 1.0 / samples.evaluate([section["A"], section.get("S", 1.0)])
        return {"per_tension": per_area, "per_compression": per_area, "per_moment": per_modulus}

    stations = [(element, float(sign < 0))] if response.end else _along(response, structure)
    return _plan(stations, False, values)


def h1(response: Response, structure: Structure) -> ProbePlan:
    """With nominal strengths. Buckling is flexural, in the frame's plane, by section E3."""
    elements = structure.mesh.elements_of[response.place]

    def values(samples: Samples) -> dict[str, Floats]:
        section, first = samples.at.section, elements[0]
        length = samples.evaluate([response.length_factor or 1.0])[0] * sum(
            samples.at.line.length[e] for e in elements
        )
        squash, euler = section.squash_load[first], (np.pi / length) ** 2 * section.bending_rigidity[first]
        buckling = np.where(squash <= 2.25 * euler, 0.658 ** (squash / euler) * squash, 0.877 * euler)
        return {
            "per_tension": 1.0 / squash,
            "per_compression": 1.0 / buckling,
            "per_moment": 1.0 / section.plastic_moment[first],
        }

    return _plan(_along(response, structure), True, values)


def _along(response: Response, structure: Structure) -> list[tuple[int, float]]:
    return [
        (element, place)
        for element in structure.mesh.elements_of[response.place]
        for place in (*_ENDS, _EXTREME)
    ]


def _plan(stations: Sequence[tuple[int, float]], is_h1: bool, values: Values) -> ProbePlan:
    return ProbePlan(
        _Check,
        lambda places: {
            "stations": places.table(
                _Station, [{"beam": places.element(e), "place": place} for e, place in stations]
            ),
            "is_h1": is_h1,
        },
        values,
    )

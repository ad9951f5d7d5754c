"""How much of its section's strength a member uses, where that is most."""

from collections.abc import Sequence
from typing import Any

from rsdra.dynamics.elements.beam_column import Beam
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes, broadcast, maximum, select
from rsdra.dynamics.kernel.probes import Probe
from rsdra.dynamics.kernel.rows import Ref, Row, Table
from rsdra.dynamics.kernel.state import Frame
from rsdra.dynamics.laws.hinges import Strength
from rsdra.dynamics.laws.imk import Hinge
from rsdra.dynamics.responses.plan import Places, ProbePlan
from rsdra.structures.responses import Response
from rsdra.structures.structure import Structure


class _Part(Row):
    beam: Ref[Beam]
    strength: Ref[Strength]
    with_second_end: int


class _AtHinge(Row):
    hinge: Ref[Hinge]


class _Utilisation(Probe):
    parts: Table[_Part]
    hinges: Table[_AtHinge]  # which may be weaker than their section
    within_only: int

    @inlined
    def measure(self, frame: Frame) -> Lanes:
        highest = broadcast(0.0)
        for part in self.parts:
            place = part.beam.place_of_extreme_moment()
            within = part.strength.utilisation(part.beam.forces_at(place))
            if self.within_only:
                highest = maximum(highest, select(abs(place - 0.5) < 0.4, within, 0.0))
                if part.with_second_end:
                    highest = maximum(highest, part.strength.utilisation(part.beam.forces_at(broadcast(1.0))))
            else:
                highest = maximum(highest, within)
                for end in (0.0, 1.0):
                    highest = maximum(highest, part.strength.utilisation(part.beam.forces_at(broadcast(end))))
        for at in self.hinges:
            highest = maximum(highest, abs(at.hinge.moment) / at.hinge.virgin.strength)
        return highest


def utilisation(response: Response, structure: Structure) -> ProbePlan:
    """The interaction value: 1 on the yield surface."""
    return utilisation_of(structure.mesh.elements_of[response.place], structure)


def utilisation_of(
    elements: Sequence[int], structure: Structure, within_only: bool = False, inner_ends: bool = False
) -> ProbePlan:
    """Of some elements of the mesh; with `within_only`, away from their ends, where no hinge can form.

    `inner_ends` then adds the ends at which they meet each other.
    """
    degrading = [element for element in elements if structure.section_of(element).hinge and not within_only]

    def fields(places: Places) -> dict[str, Any]:
        parts: list[dict[str, Any]] = [
            {"beam": beam, "strength": beam["hinges"]} for beam in map(places.element, elements)
        ]
        parts = [part | {"with_second_end": inner_ends and part is not parts[-1]} for part in parts]
        hinges = [
            {"hinge": places.element(e)[f"hinges.{end}"]} for e in degrading for end in ("first", "second")
        ]
        return {
            "parts": places.table(_Part, parts),
            "hinges": places.table(_AtHinge, hinges),
            "within_only": within_only,
        }

    return ProbePlan(_Utilisation, fields)

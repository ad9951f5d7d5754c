"""How much of its section's strength a member uses, where that is most."""

from collections.abc import Sequence
from typing import Any

from rsdra.dynamics.elements.beam_column import Beam
from rsdra.dynamics.kernel.block import Place
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes, broadcast, maximum
from rsdra.dynamics.kernel.probes import Probe
from rsdra.dynamics.kernel.rows import Ref, Row, Table
from rsdra.dynamics.kernel.state import FrameState
from rsdra.dynamics.laws.hinges import Strength
from rsdra.dynamics.laws.imk import ImkHinge
from rsdra.dynamics.responses.plan import Places, ProbePlan


class BeamStrength(Row):
    """It points to an element and to its strength."""

    beam: Ref[Beam]
    strength: Ref[Strength]

    @inlined
    def at(self, place: Lanes) -> Lanes:
        """Returns the interaction value at a fraction of its length."""
        return self.strength.utilisation(self.beam.forces_at(place))

    @inlined
    def at_ends(self) -> Lanes:
        """Returns the higher of the interaction values at the two ends."""
        return maximum(self.at(broadcast(0.0)), self.at(broadcast(1.0)))


def parts_table(elements: Sequence[int], places: Places) -> Place:
    """Makes a table with a `BeamStrength` for each of these elements."""
    return places.table(
        BeamStrength, [{"beam": beam, "strength": beam["hinges"]} for beam in map(places.element, elements)]
    )


class _AtHinge(Row):
    hinge: Ref[ImkHinge]


class _Utilisation(Probe):
    parts: Table[BeamStrength]
    hinges: Table[_AtHinge]  # which may be weaker than their section

    @inlined
    def measure(self, frame: FrameState) -> Lanes:
        highest = broadcast(0.0)
        for part in self.parts:
            highest = maximum(highest, maximum(part.at(part.beam.place_of_extreme_moment()), part.at_ends()))
        for at in self.hinges:
            highest = maximum(highest, abs(at.hinge.moment) / at.hinge.virgin.strength)
        return highest


def utilisation(elements: Sequence[int], degrading: Sequence[int]) -> ProbePlan:
    """Plans the interaction value, which is 1 on the yield surface. Some of the elements are `degrading`."""

    def fields(places: Places) -> dict[str, Any]:
        hinges = [
            {"hinge": places.element(e)[f"hinges.{end}"]} for e in degrading for end in ("first", "second")
        ]
        return {"parts": parts_table(elements, places), "hinges": places.table(_AtHinge, hinges)}

    return ProbePlan(_Utilisation, fields)

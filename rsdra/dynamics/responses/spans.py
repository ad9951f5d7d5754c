"""How far a member passes its strength where it has no hinge."""

from collections.abc import Sequence

from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes, broadcast, maximum, select
from rsdra.dynamics.kernel.probes import Probe
from rsdra.dynamics.kernel.rows import Table
from rsdra.dynamics.kernel.state import FrameState
from rsdra.dynamics.responses.plan import ProbePlan
from rsdra.dynamics.responses.utilisation import BeamStrength, parts_table


class _SpanExcess(Probe):
    parts: Table[BeamStrength]
    has_inner_hinges: int

    @inlined
    def measure(self, frame: FrameState) -> Lanes:
        highest, one = broadcast(0.0), broadcast(1.0)
        at_hinges = maximum(self.parts[0].at(broadcast(0.0)), self.parts[len(self.parts) - 1].at(one))
        for part in self.parts:
            if self.has_inner_hinges:
                at_hinges = part.at_ends()
            place = part.beam.place_of_extreme_moment()
            within = select(abs(place - 0.5) < 0.4, part.at(place), part.at_ends())
            highest = maximum(highest, within / maximum(at_hinges, one))
        return highest


def span_excess(elements: Sequence[int], has_inner_hinges: bool) -> ProbePlan:
    """Plans the utilisation between the hinges, over that of the hinges once they have hardened past 1."""
    return ProbePlan(
        _SpanExcess,
        lambda places: {"parts": parts_table(elements, places), "has_inner_hinges": has_inner_hinges},
    )

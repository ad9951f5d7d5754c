"""What a member is put through that its model does not answer: probes for the checks of validity."""

from typing import Any

from rsdra.core.arrays import Floats
from rsdra.dynamics.elements.beam_column import Beam
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes, maximum, minimum, sqrt
from rsdra.dynamics.kernel.probes import Probe
from rsdra.dynamics.kernel.rows import Ref
from rsdra.dynamics.kernel.state import FrameState, Freedom
from rsdra.dynamics.laws.hinges import AISC_SHALLOW, AISC_STEEP
from rsdra.dynamics.laws.imk import ImkHinge
from rsdra.dynamics.nodes import Node, X, Y
from rsdra.dynamics.responses.plan import Places, ProbePlan, Values
from rsdra.dynamics.samples import Samples

# Near the squash load any moment is many times what is left, and the check of that load takes over.
_LEAST_SHARE_LEFT = 0.2


class _HingeMoment(Probe):
    """It measures a degrading hinge's moment up to My, over what AISC's H1-1 leaves of another strength."""

    beam: Ref[Beam]
    hinge: Ref[ImkHinge]
    per_squash_load: Lanes
    strength: Lanes
    is_at_least_own: int  # the other strength is never below the hinge's own

    @inlined
    def measure(self, frame: FrameState) -> Lanes:
        n, own = abs(self.beam.forces.axial) * self.per_squash_load, self.hinge.virgin.strength
        left = maximum(minimum(1.0 - AISC_SHALLOW * n, AISC_STEEP * (1.0 - n)), _LEAST_SHARE_LEFT)
        strength = maximum(self.strength, own) if self.is_at_least_own else self.strength
        return minimum(abs(self.hinge.moment), own) / (left * strength)


def hinge_moment(element: int, end: str, values: Values, is_at_least_own: bool = False) -> ProbePlan:
    """Plans the moment of the "first" or "second" hinge. `values` gives `strength` and `per_squash_load`."""

    def fields(places: Places) -> dict[str, Any]:
        beam = places.element(element)
        return {"beam": beam, "hinge": beam[f"hinges.{end}"], "is_at_least_own": is_at_least_own}

    return ProbePlan(_HingeMoment, fields, values)


class _ChangeOfLength(Probe):
    """It measures the strain between two nodes, whose distance at rest is `x` and `y`."""

    x1: Ref[Freedom]
    y1: Ref[Freedom]
    x2: Ref[Freedom]
    y2: Ref[Freedom]
    is_corotational: int
    x: Lanes
    y: Lanes

    @inlined
    def measure(self, frame: FrameState) -> Lanes:
        x, y = self.x2.displacement - self.x1.displacement, self.y2.displacement - self.y1.displacement
        growth = 2.0 * (self.x * x + self.y * y)
        if self.is_corotational:
            growth += x * x + y * y
        return abs(sqrt(maximum(1.0 + growth / (self.x * self.x + self.y * self.y), 0.0)) - 1.0)


def change_of_length(first: Node, second: Node, is_corotational: bool) -> ProbePlan:
    """Plans how far two nodes have moved apart or together, in per cent of their distance."""

    def fields(places: Places) -> dict[str, Any]:
        start, end = places.freedoms[first.freedoms], places.freedoms[second.freedoms]
        return {
            "x1": start[X],
            "y1": start[Y],
            "x2": end[X],
            "y2": end[Y],
            "is_corotational": is_corotational,
        }

    def values(samples: Samples) -> dict[str, Floats | float]:
        x1, y1, x2, y2 = samples.evaluate([first.x, first.y, second.x, second.y])
        return {"x": x2 - x1, "y": y2 - y1, "factor": 100.0}

    return ProbePlan(_ChangeOfLength, fields, values)

"""What a member is put through that its model does not answer: probes for the checks of validity."""

from typing import Any

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.dynamics.elements.beam_column import Beam
from rsdra.dynamics.elements.group import Samples
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes, maximum, minimum, sqrt
from rsdra.dynamics.kernel.probes import Probe
from rsdra.dynamics.kernel.rows import Ref
from rsdra.dynamics.kernel.state import Frame, Freedom
from rsdra.dynamics.laws.hinges import AISC_SHALLOW, AISC_STEEP
from rsdra.dynamics.laws.imk import Hinge
from rsdra.dynamics.responses.plan import Places, ProbePlan
from rsdra.structures.mesh import X, Y
from rsdra.structures.regressions import COLUMN_OVERSTRENGTH
from rsdra.structures.structure import Structure

# Near the squash load any moment is many times what is left, and the check of that load takes over.
_LEAST_SHARE_LEFT = 0.2


class _HingeMoment(Probe):
    """A degrading hinge's moment up to My, over what AISC's H1-1 leaves of another strength."""

    beam: Ref[Beam]
    hinge: Ref[Hinge]
    per_squash_load: Lanes
    strength: Lanes
    is_at_least_own: int  # the other strength is never below the hinge's own

    @inlined
    def measure(self, frame: Frame) -> Lanes:
        n, own = abs(self.beam.forces.axial) * self.per_squash_load, self.hinge.virgin.strength
        left = maximum(minimum(1.0 - AISC_SHALLOW * n, AISC_STEEP * (1.0 - n)), _LEAST_SHARE_LEFT)
        strength = maximum(self.strength, own) if self.is_at_least_own else self.strength
        return minimum(abs(self.hinge.moment), own) / (left * strength)


def over_interaction(element: int, end: str) -> ProbePlan:
    """Plan a hinge's moment over the strength that a column's hinge would have at its present axial force."""

    def values(samples: Samples) -> dict[str, Floats]:
        section = samples.at.section
        strength = COLUMN_OVERSTRENGTH * section.plastic_moment[element]
        return {
            "per_squash_load": 1.0 / section.squash_load[element],
            "strength": np.where(np.isfinite(strength), strength, 0.0),
        }

    return ProbePlan(_HingeMoment, lambda places: _at(element, end, places) | {"is_at_least_own": 1}, values)


def over_plastic_moment(element: int, end: str) -> ProbePlan:
    """Plan a hinge's moment over its section's plastic moment."""
    return ProbePlan(
        _HingeMoment,
        lambda places: _at(element, end, places),
        lambda samples: {"strength": samples.at.section.plastic_moment[element]},
    )


def _at(element: int, end: str, places: Places) -> dict[str, Any]:
    beam = places.element(element)
    return {"beam": beam, "hinge": beam[f"hinges.{end}"]}


class _ChangeOfLength(Probe):
    """Between two nodes, whose distance at rest is `x` and `y`."""

    x1: Ref[Freedom]
    y1: Ref[Freedom]
    x2: Ref[Freedom]
    y2: Ref[Freedom]
    x: Lanes
    y: Lanes

    @inlined
    def measure(self, frame: Frame) -> Lanes:
        x, y = self.x2.displacement - self.x1.displacement, self.y2.displacement - self.y1.displacement
        growth = 2.0 * (self.x * x + self.y * y)
        if frame.corotational:
            growth += x * x + y * y
        return abs(sqrt(maximum(1.0 + growth / (self.x * self.x + self.y * self.y), 0.0)) - 1.0)


def change_of_length(member: str, structure: Structure) -> ProbePlan:
    """Plan how far a member's two nodes have moved apart or together, in per cent of their distance."""
    nodes = structure.frame.all_members[member].nodes

    def fields(places: Places) -> dict[str, Any]:
        first, second = (places.freedoms[structure.mesh.at_node[node]] for node in nodes)
        return {"x1": first[X], "y1": first[Y], "x2": second[X], "y2": second[Y]}

    def values(samples: Samples) -> dict[str, Floats | float]:
        first, second = (samples.evaluate(structure.frame.all_nodes[node]) for node in nodes)
        return {"x": second[X] - first[X], "y": second[Y] - first[Y], "factor": 100.0}

    return ProbePlan(_ChangeOfLength, fields, values)

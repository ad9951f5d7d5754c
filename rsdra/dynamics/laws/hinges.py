"""What a beam-column asks of its hinges."""

from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes, Mask, broadcast, maximum, no_lanes, select, sqrt
from rsdra.dynamics.kernel.rows import Row
from rsdra.dynamics.laws.basic import Basic, BasicMatrix, Elasticity, as_matrix, nothing

MOMENT_ONLY, AISC, ELLIPTIC = range(3)

ON_SURFACE = 1.0 + 1e-12
"""A state that was returned to the surface is not yielding until it moves again."""

# AISC 360 H1-1: m = 9/8 (1 - n) from n = 0.2 up, and m = 1 - n/2 below.
AISC_KNEE, AISC_STEEP, AISC_SHALLOW = 0.2, 9 / 8, 1 / 2


@inlined
def aisc_interaction(n: Lanes, m: Lanes) -> Lanes:
    """Combines the axial force and the moment, each over its strength (AISC 360-16, H1-1a and H1-1b)."""
    return select(n >= AISC_KNEE, n + m * (1.0 / AISC_STEEP), AISC_SHALLOW * n + m)


class Strength(Row):
    """It holds a section's yield surface. The reciprocal of a strength that it does not have is zero."""

    surface: int
    per_plastic_moment: Lanes
    per_squash_load: Lanes

    @inlined
    def utilisation(self, forces: Basic) -> Lanes:
        """Returns the interaction value of the more loaded end, which is 1 on the yield surface."""
        m = maximum(abs(forces.first), abs(forces.second)) * self.per_plastic_moment
        if self.surface == MOMENT_ONLY:
            return m
        n = abs(forces.axial) * self.per_squash_load
        if self.surface == AISC:
            return aisc_interaction(n, m)
        return sqrt(n * n + m * m)


class Hinges(Strength):
    """This is the base of every law of an element's plastic deformation. As it stands, it never yields."""

    plastic: Basic  # committed, at the hinges themselves

    @inlined
    def overloaded(self, forces: Basic) -> Mask:
        """Finds the lanes in which the hinges cannot carry these forces without flowing."""
        return no_lanes()

    @inlined
    def return_mapping(self, k: Elasticity, forces: Basic) -> Basic:
        """Finds the plastic deformation that relieves the trial forces, of which it takes k times itself."""
        return nothing()

    @inlined
    def compliance(self, k: Elasticity) -> BasicMatrix:
        """Returns d(flow) / d(trial forces), where the last `return_mapping` found any flow."""
        return as_matrix(Elasticity(broadcast(0.0), broadcast(0.0), broadcast(0.0)))

    @inlined
    def commit(self, lanes: Mask, forces: Basic, has_flowed: int) -> None:
        """Keeps the trial state. `has_flowed` says whether it came from `return_mapping`."""

    @inlined
    def apply_load(self, fixed_end_moment: Lanes) -> None:
        """Notes the member load, which matters to a hinge within the element."""

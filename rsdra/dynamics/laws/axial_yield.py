"""A bar of a truss that yields alike in tension and compression, with linear kinematic hardening."""

from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes, Mask, broadcast, copysign, select
from rsdra.dynamics.laws.basic import Basic, BasicMatrix, Elasticity
from rsdra.dynamics.laws.hinges import ON_SURFACE, Hinges


class AxialYield(Hinges):
    """It yields along the element's axis alone. See `Hinges` for the methods."""

    axial_hardening: Lanes
    flow: Lanes

    @inlined
    def _effective(self, forces: Basic) -> Lanes:
        return forces.axial - self.axial_hardening * self.plastic.axial

    @inlined
    def overloaded(self, forces: Basic) -> Mask:
        return abs(self._effective(forces)) * self.per_squash_load > ON_SURFACE

    @inlined
    def return_mapping(self, k: Elasticity, forces: Basic) -> Basic:
        force, zero = self._effective(forces), broadcast(0.0)
        excess = force - copysign(1.0 / self.per_squash_load, force)
        self.flow = select(self.overloaded(forces), excess / (k.axial + self.axial_hardening), 0.0)
        return Basic(self.flow, zero, zero)

    @inlined
    def compliance(self, k: Elasticity) -> BasicMatrix:
        zero = broadcast(0.0)
        return BasicMatrix(1.0 / (k.axial + self.axial_hardening), zero, zero, zero, zero, zero)

    @inlined
    def commit(self, lanes: Mask, forces: Basic, has_flowed: int) -> None:
        if has_flowed:
            elongation, first, second = self.plastic
            self.plastic = Basic(elongation + select(lanes, self.flow, 0.0), first, second)

"""A degrading hinge in series with a linear spring."""

from collections.abc import Mapping

from rsdra.core.arrays import Floats
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import (
    Lanes,
    any_lane,
    broadcast,
    select,
)
from rsdra.dynamics.kernel.state import Frame
from rsdra.dynamics.laws.imk import Hinge, hinge_values
from rsdra.dynamics.laws.law import Law


class Degrading(Law):
    """See `Law` for the methods."""

    force: Lanes
    hinge: Hinge

    @inlined
    def respond(self, frame: Frame, deformation: Lanes, rate: Lanes) -> Lanes:
        hinge = self.hinge
        trial, hinge.flow = self.stiffness * (deformation - hinge.plastic), broadcast(0.0)
        if any_lane(hinge.overloaded(trial)):
            hinge.flow, hinge.slope = hinge.give_way(trial, self.stiffness)
        self.force = trial - self.stiffness * hinge.flow
        return self.force

    @inlined
    def tangent(self, frame: Frame) -> Lanes:
        k, slope = self.stiffness, self.hinge.slope
        return select(self.hinge.flow == 0.0, k, k * slope / (k + slope))

    @inlined
    def commit(self, frame: Frame) -> None:
        self.hinge.commit(frame.lanes, self.force, 1)

    @staticmethod
    def values(quantities: Mapping[str, Floats]) -> dict[str, Floats]:
        return {"stiffness": quantities["k"], **hinge_values("hinge", {**quantities, "My": quantities["Fy"]})}

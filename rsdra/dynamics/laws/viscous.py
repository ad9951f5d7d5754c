"""A damper of force c |rate|^exponent. It is linear below a creeping rate, to have a tangent at rest."""

from collections.abc import Mapping

from rsdra.core.arrays import Floats
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import (
    Lanes,
    any_lane,
    broadcast,
    maximum,
    power,
    select,
)
from rsdra.dynamics.kernel.state import Frame
from rsdra.dynamics.laws.law import Law


class Viscous(Law):
    """See `Law` for the methods."""

    coefficient: Lanes
    exponent: Lanes
    creep: Lanes
    slope: Lanes  # d(force) / d(rate)

    @inlined
    def respond(self, frame: Frame, deformation: Lanes, rate: Lanes) -> Lanes:
        secant = self.coefficient
        if any_lane(~(self.exponent == 1.0)):
            secant *= power(maximum(abs(rate), self.creep), self.exponent - 1.0)
        self.slope = select(abs(rate) > self.creep, self.exponent * secant, secant)
        return secant * rate

    @inlined
    def tangent(self, frame: Frame) -> Lanes:
        return frame.to_velocity * self.slope

    @inlined
    def stored_energy(self, force: Lanes, deformation: Lanes) -> Lanes:
        return broadcast(0.0)

    @inlined
    def is_viscous(self) -> bool:
        return True

    @staticmethod
    def values(quantities: Mapping[str, Floats]) -> dict[str, Floats]:
        return {
            "coefficient": quantities["c"],
            "exponent": quantities["exponent"],
            "creep": quantities["creep"],
        }

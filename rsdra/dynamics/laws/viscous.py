"""A damper of force c |rate|^exponent. It is linear below a creeping rate, to have a tangent at rest."""

from collections.abc import Mapping, Sequence

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.schema import Range
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes, any_lane, broadcast, maximum, power, select
from rsdra.dynamics.kernel.state import FrameState
from rsdra.dynamics.laws.law import Key, Traits, UniaxialLaw

_CREEP = 1e-4  # in m/s or rad/s


class Viscous(UniaxialLaw):
    """Its quantity `metre` is a metre in the unit of its deformation. See `UniaxialLaw` for the methods."""

    coefficient: Lanes
    exponent: Lanes
    creep: Lanes
    slope: Lanes  # d(force) / d(rate)

    @inlined
    def respond(self, frame: FrameState, deformation: Lanes, rate: Lanes) -> Lanes:
        secant = self.coefficient
        if any_lane(~(self.exponent == 1.0)):
            secant *= power(maximum(abs(rate), self.creep), self.exponent - 1.0)
        self.slope = select(abs(rate) > self.creep, self.exponent * secant, secant)
        return secant * rate

    @inlined
    def tangent(self, frame: FrameState) -> Lanes:
        return frame.to_velocity * self.slope

    @inlined
    def stored_energy(self, force: Lanes, deformation: Lanes) -> Lanes:
        return broadcast(0.0)

    @inlined
    def is_viscous(self) -> bool:
        return True

    @staticmethod
    def keys() -> dict[str, Key]:
        return {
            "c": Key("A damper's force is this times the rate to the power `exponent`."),
            "exponent": Key("That power, by default 1.", Range("from 0.1 up to 3", 0.1, 3.0, True), 1.0),
        }

    @staticmethod
    def linear_stiffness() -> str:
        return "0"

    @staticmethod
    def traits(given: Mapping[str, float], parts: Sequence[Traits]) -> Traits:
        return Traits(0.0, 0.0)

    @staticmethod
    def values(given: Mapping[str, Floats]) -> dict[str, Floats]:
        return {
            "coefficient": given["c"],
            "exponent": given["exponent"],
            "creep": _CREEP * given.get("metre", np.ones_like(given["c"])),
            "stiffness": np.zeros_like(given["c"]),
        }

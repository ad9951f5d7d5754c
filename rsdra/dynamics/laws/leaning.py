"""A storey of the leaning column: the negative stiffness -P/h, which comes on with the static loads."""

from collections.abc import Mapping

from rsdra.core.arrays import Floats
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import (
    Lanes,
)
from rsdra.dynamics.kernel.state import Frame
from rsdra.dynamics.laws.law import Law


class Leaning(Law):
    """It has no stiffness at rest, and so no damping. See `Law` for the methods."""

    loaded_stiffness: Lanes

    @inlined
    def respond(self, frame: Frame, deformation: Lanes, rate: Lanes) -> Lanes:
        return self.tangent(frame) * deformation

    @inlined
    def tangent(self, frame: Frame) -> Lanes:
        return frame.load_factor * self.loaded_stiffness

    @inlined
    def stored_energy(self, force: Lanes, deformation: Lanes) -> Lanes:
        return 0.5 * force * deformation

    @staticmethod
    def values(quantities: Mapping[str, Floats]) -> dict[str, Floats]:
        return {"loaded_stiffness": quantities["k"]}

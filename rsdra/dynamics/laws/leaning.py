"""A storey of the leaning column: the negative stiffness -P/h, which comes on with the static loads."""

from collections.abc import Mapping, Sequence

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes
from rsdra.dynamics.kernel.state import FrameState
from rsdra.dynamics.laws.law import Key, Traits, UniaxialLaw


class Leaning(UniaxialLaw):
    """It has no stiffness at rest, and so no damping. See `UniaxialLaw` for the methods."""

    loaded_stiffness: Lanes

    @inlined
    def respond(self, frame: FrameState, deformation: Lanes, rate: Lanes) -> Lanes:
        return self.tangent(frame) * deformation

    @inlined
    def tangent(self, frame: FrameState) -> Lanes:
        return frame.load_factor * self.loaded_stiffness

    @inlined
    def stored_energy(self, force: Lanes, deformation: Lanes) -> Lanes:
        return 0.5 * force * deformation

    @staticmethod
    def keys() -> dict[str, Key]:
        return {}

    @staticmethod
    def traits(given: Mapping[str, float], parts: Sequence[Traits]) -> Traits:
        return Traits(0.0, 0.0)

    @staticmethod
    def values(given: Mapping[str, Floats]) -> dict[str, Floats]:
        return {"stiffness": np.zeros_like(given["k"]), "loaded_stiffness": given["k"]}

"""Two laws side by side: they share a deformation, and their forces add up."""

import math
from collections.abc import Mapping, Sequence
from typing import Generic, TypeVar

from rsdra.core.arrays import Floats
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes
from rsdra.dynamics.kernel.state import FrameState
from rsdra.dynamics.laws.law import Key, Traits, UniaxialLaw

_First = TypeVar("_First", bound=UniaxialLaw)
_Second = TypeVar("_Second", bound=UniaxialLaw)


class Parallel(UniaxialLaw, Generic[_First, _Second]):
    """Either part may be any law, or a `Parallel` itself. See `UniaxialLaw` for the methods.

    In the energy balance, all the work that the pair does not store counts as plastic, even a damper's.
    """

    first: _First
    second: _Second

    @inlined
    def respond(self, frame: FrameState, deformation: Lanes, rate: Lanes) -> Lanes:
        return self.first.respond(frame, deformation, rate) + self.second.respond(frame, deformation, rate)

    @inlined
    def tangent(self, frame: FrameState) -> Lanes:
        return self.first.tangent(frame) + self.second.tangent(frame)

    @inlined
    def commit(self, frame: FrameState) -> None:
        self.first.commit(frame)
        self.second.commit(frame)

    @staticmethod
    def keys() -> dict[str, Key]:
        return {}

    @staticmethod
    def linear_stiffness() -> str:
        return "first + second"

    @staticmethod
    def traits(given: Mapping[str, float], parts: Sequence[Traits]) -> Traits:
        # The whole yields, softens and ruptures as soon as one of its parts does.
        stiffness = sum(part.stiffness for part in parts)
        yields_at = [part.yield_force / part.stiffness for part in parts if part.stiffness]
        return Traits(
            stiffness,
            sum(part.final_stiffness for part in parts),
            stiffness * min(yields_at) if yields_at else math.inf,
            min(part.softens_at for part in parts),
            min(part.ruptures_at for part in parts),
            min(part.softens_within for part in parts),
        )

    @staticmethod
    def values(given: Mapping[str, Floats]) -> dict[str, Floats]:
        return {"stiffness": given["first.stiffness"] + given["second.stiffness"]}

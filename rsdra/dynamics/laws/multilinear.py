"""Bilinear and trilinear laws with kinematic hardening: sliders side by side with a linear spring."""

from collections.abc import Mapping, Sequence

from rsdra.core.arrays import Floats
from rsdra.core.schema import FRACTION
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes, Mask, copysign, select
from rsdra.dynamics.kernel.rows import Row
from rsdra.dynamics.kernel.state import FrameState
from rsdra.dynamics.laws.hinges import ON_SURFACE
from rsdra.dynamics.laws.law import STIFFNESS, YIELD_FORCE, Key, Traits, UniaxialLaw


class _Slider(Row):
    """This spring slips once it is stretched by `reach`. Its stiffness may be negative."""

    stiffness: Lanes
    reach: Lanes
    slip: Lanes  # committed
    trial_slip: Lanes

    @inlined
    def respond(self, deformation: Lanes) -> Lanes:
        stretch = deformation - self.slip
        slips = abs(stretch) > ON_SURFACE * self.reach
        self.trial_slip = select(slips, deformation - copysign(self.reach, stretch), self.slip)
        return self.stiffness * (deformation - self.trial_slip)

    @inlined
    def tangent(self) -> Lanes:
        return select(self.trial_slip == self.slip, self.stiffness, 0.0)

    @inlined
    def commit(self, lanes: Mask) -> None:
        self.slip = select(lanes, self.trial_slip, self.slip)


class Bilinear(UniaxialLaw):
    """It is one slider beside a linear spring. See `UniaxialLaw` for the methods."""

    final_stiffness: Lanes
    slider: _Slider

    @inlined
    def respond(self, frame: FrameState, deformation: Lanes, rate: Lanes) -> Lanes:
        return self.final_stiffness * deformation + self.slider.respond(deformation)

    @inlined
    def tangent(self, frame: FrameState) -> Lanes:
        return self.final_stiffness + self.slider.tangent()

    @inlined
    def commit(self, frame: FrameState) -> None:
        self.slider.commit(frame.lanes)

    @staticmethod
    def keys() -> dict[str, Key]:
        hardening = Key(
            "The stiffness after yield, over `k`. It is kinematic, and by default 0.", FRACTION, 0.0
        )
        return {"k": STIFFNESS, "Fy": YIELD_FORCE, "hardening": hardening}

    @staticmethod
    def traits(given: Mapping[str, float], parts: Sequence[Traits]) -> Traits:
        return Traits(given["k"], given["hardening"] * given["k"], given["Fy"])

    @staticmethod
    def values(given: Mapping[str, Floats]) -> dict[str, Floats]:
        k, final = given["k"], given["hardening"] * given["k"]
        return {
            "stiffness": k,
            "final_stiffness": final,
            "slider.stiffness": k - final,
            "slider.reach": given["Fy"] / k,
        }


class Trilinear(Bilinear):
    """This is a panel zone's law, with two sliders. Its third slope may be steeper than its second."""

    later: _Slider

    @inlined
    def respond(self, frame: FrameState, deformation: Lanes, rate: Lanes) -> Lanes:
        return (
            self.final_stiffness * deformation
            + self.slider.respond(deformation)
            + self.later.respond(deformation)
        )

    @inlined
    def tangent(self, frame: FrameState) -> Lanes:
        return self.final_stiffness + self.slider.tangent() + self.later.tangent()

    @inlined
    def commit(self, frame: FrameState) -> None:
        self.slider.commit(frame.lanes)
        self.later.commit(frame.lanes)

    @staticmethod
    def keys() -> dict[str, Key]:
        return {}

    @staticmethod
    def traits(given: Mapping[str, float], parts: Sequence[Traits]) -> Traits:
        return Traits(given["k"], given["third_stiffness"], given["k"] * given["first_corner"])

    @staticmethod
    def values(given: Mapping[str, Floats]) -> dict[str, Floats]:
        first, second, third = (given[key] for key in ("k", "second_stiffness", "third_stiffness"))
        return {
            "stiffness": first,
            "final_stiffness": third,
            "slider.stiffness": first - second,
            "slider.reach": given["first_corner"],
            "later.stiffness": second - third,
            "later.reach": given["second_corner"],
        }

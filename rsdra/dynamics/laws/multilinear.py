"""Bilinear and trilinear laws with kinematic hardening: sliders side by side with a linear spring."""

from collections.abc import Mapping

from rsdra.core.arrays import Floats
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import (
    Lanes,
    Mask,
    copysign,
    select,
)
from rsdra.dynamics.kernel.rows import Row
from rsdra.dynamics.kernel.state import Frame
from rsdra.dynamics.laws.hinges import ON_SURFACE
from rsdra.dynamics.laws.law import Law


class _Slider(Row):
    """A spring that slips once it is stretched by `reach`. Its stiffness may be negative."""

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


class Bilinear(Law):
    """See `Law` for the methods."""

    final_stiffness: Lanes
    slider: _Slider

    @inlined
    def respond(self, frame: Frame, deformation: Lanes, rate: Lanes) -> Lanes:
        return self.final_stiffness * deformation + self.slider.respond(deformation)

    @inlined
    def tangent(self, frame: Frame) -> Lanes:
        return self.final_stiffness + self.slider.tangent()

    @inlined
    def commit(self, frame: Frame) -> None:
        self.slider.commit(frame.lanes)

    @staticmethod
    def values(quantities: Mapping[str, Floats]) -> dict[str, Floats]:
        k, final = quantities["k"], quantities["hardening"] * quantities["k"]
        return {
            "stiffness": k,
            "final_stiffness": final,
            "slider.stiffness": k - final,
            "slider.reach": quantities["Fy"] / k,
        }


class Trilinear(Bilinear):
    """A panel zone's law. Its third slope may be steeper than its second."""

    later: _Slider

    @inlined
    def respond(self, frame: Frame, deformation: Lanes, rate: Lanes) -> Lanes:
        return (
            self.final_stiffness * deformation
            + self.slider.respond(deformation)
            + self.later.respond(deformation)
        )

    @inlined
    def tangent(self, frame: Frame) -> Lanes:
        return self.final_stiffness + self.slider.tangent() + self.later.tangent()

    @inlined
    def commit(self, frame: Frame) -> None:
        self.slider.commit(frame.lanes)
        self.later.commit(frame.lanes)

    @staticmethod
    def values(quantities: Mapping[str, Floats]) -> dict[str, Floats]:
        first, second, third = (quantities[key] for key in ("k", "second_stiffness", "third_stiffness"))
        return {
            "stiffness": first,
            "final_stiffness": third,
            "slider.stiffness": first - second,
            "slider.reach": quantities["first_corner"],
            "later.stiffness": second - third,
            "later.reach": quantities["second_corner"],
        }

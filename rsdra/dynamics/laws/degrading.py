"""A degrading hinge in series with a linear spring."""

from collections.abc import Mapping, Sequence

from rsdra.core.arrays import Floats
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes, any_lane, broadcast, select
from rsdra.dynamics.kernel.state import FrameState
from rsdra.dynamics.laws.imk import CAP, RESIDUAL, ImkHinge, hinge_values
from rsdra.dynamics.laws.law import NEVER, POSITIVE, STIFFNESS, YIELD_FORCE, Key, Traits, UniaxialLaw


class Degrading(UniaxialLaw):
    """Its hinge loses strength as it deforms. See `UniaxialLaw` for the methods."""

    force: Lanes
    hinge: ImkHinge

    @inlined
    def respond(self, frame: FrameState, deformation: Lanes, rate: Lanes) -> Lanes:
        hinge = self.hinge
        trial, hinge.flow = self.stiffness * (deformation - hinge.plastic), broadcast(0.0)
        if any_lane(hinge.overloaded(trial)):
            hinge.flow, hinge.slope = hinge.return_mapping(trial, self.stiffness)
        self.force = trial - self.stiffness * hinge.flow
        return self.force

    @inlined
    def tangent(self, frame: FrameState) -> Lanes:
        k, slope = self.stiffness, self.hinge.slope
        return select(self.hinge.flow == 0.0, k, k * slope / (k + slope))

    @inlined
    def commit(self, frame: FrameState) -> None:
        self.hinge.commit(frame.lanes, self.force, 1)

    @staticmethod
    def keys() -> dict[str, Key]:
        return {
            "k": STIFFNESS,
            "Fy": YIELD_FORCE,
            "theta_p": Key("The plastic deformation from yield to the peak."),
            "theta_pc": Key(
                "The plastic deformation from the peak to where the falling line would reach zero."
            ),
            "cap": Key("The peak force over `Fy`, by default 1.", CAP, 1.0),
            "residual": Key("The force that remains, over `Fy`; by default 0.", RESIDUAL, 0.0),
            "theta_u": Key("The plastic deformation at which that is lost too.", POSITIVE, NEVER),
            "energy": Key("The link can dissipate this deformation times `Fy`.", POSITIVE, NEVER),
        }

    @staticmethod
    def traits(given: Mapping[str, float], parts: Sequence[Traits]) -> Traits:
        rupture = given["theta_u"]
        return Traits(
            given["k"], 0.0, given["Fy"], given["theta_p"], rupture, min(given["theta_pc"], rupture)
        )

    @staticmethod
    def values(given: Mapping[str, Floats]) -> dict[str, Floats]:
        return {"stiffness": given["k"], **hinge_values("hinge", {**given, "My": given["Fy"]})}

"""Richard's four-parameter curve, which unloads and reloads by Masing's rule.

R(u) = (k - kp) u / (1 + |(k - kp) u / F0|^n)^(1/n) + kp u. After a reversal the force follows that curve
at twice its size. A loop that closes is forgotten, and the branch that it interrupted goes on.
"""

from collections.abc import Mapping, Sequence

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError
from rsdra.core.schema import NOT_NEGATIVE
from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.lanes import Lanes, any_lane, copysign, maximum, power, select
from rsdra.dynamics.kernel.rows import Row, Table
from rsdra.dynamics.kernel.state import FrameState
from rsdra.dynamics.laws.law import STIFFNESS, Key, Traits, UniaxialLaw

REVERSALS_KEPT = 40
"""Beyond this many loops within loops, the innermost is forgotten early."""


class Reversal(Row):
    """It notes where the deformation turned back."""

    deformation: Lanes


class Richard(UniaxialLaw):
    """It remembers its reversals, so that inner loops close. See `UniaxialLaw` for the methods."""

    final_stiffness: Lanes
    per_reach: Lanes  # (k - kp) / F0
    sharpness: Lanes
    reversals: Table[Reversal]  # the latest first
    depth: Lanes  # how many of them count; none on the virgin curve
    heading: Lanes
    deformation: Lanes
    force: Lanes
    offset: Lanes  # the force where the branch began
    trial_deformation: Lanes
    trial_force: Lanes
    trial_offset: Lanes
    trial_origin: Lanes  # the reversal that began the branch; -1 for the committed point
    slope: Lanes

    @compiled
    def _branch(self, origin: Lanes, deformation: Lanes) -> tuple[Lanes, Lanes]:
        """Returns the force gained since that reversal, and the slope."""
        is_virgin = origin >= self.depth
        moved = deformation - select(is_virgin, 0.0, self._reversal(origin))
        knee = 1.0 + power(abs(moved * self.per_reach) * select(is_virgin, 1.0, 0.5), self.sharpness)
        secant = (self.stiffness - self.final_stiffness) * power(knee, -1.0 / self.sharpness)
        return (secant + self.final_stiffness) * moved, secant / knee + self.final_stiffness

    @inlined
    def _reversal(self, index: Lanes) -> Lanes:
        found, number = self.deformation, 0
        while number < len(self.reversals) and any_lane(index >= number):
            found, number = select(index == number, self.reversals[number].deformation, found), number + 1
        return found

    @compiled
    def respond(self, frame: FrameState, deformation: Lanes, rate: Lanes) -> Lanes:
        reverses = (deformation - self.deformation) * self.heading < 0.0
        heading = select(reverses, -self.heading, self.heading)
        origin, offset = select(reverses, -1.0, 0.0), select(reverses, self.force, self.offset)
        while True:
            # The outermost branch rejoins the virgin curve opposite to where it left it.
            end = select(origin + 1.0 < self.depth, self._reversal(origin + 1.0), -self._reversal(origin))
            closes = (origin < self.depth) & ((deformation - end) * heading > 0.0)
            if not any_lane(closes):
                break
            offset += select(closes, self._branch(origin, end)[0] - self._branch(origin + 2.0, end)[0], 0.0)
            origin += select(closes, 2.0, 0.0)
        gained, self.slope = self._branch(origin, deformation)
        self.trial_deformation, self.trial_force = deformation, offset + gained
        self.trial_origin, self.trial_offset = origin, offset
        return self.trial_force

    @inlined
    def tangent(self, frame: FrameState) -> Lanes:
        return self.slope

    @compiled
    def commit(self, frame: FrameState) -> None:
        lanes, reversals = frame.lanes, self.reversals
        reversed_here = lanes & (self.trial_origin < 0.0)
        closed = select(
            reversed_here & (self.depth == len(reversals)), 2.0, select(lanes, self.trial_origin, 0.0)
        )
        while any_lane(closed > 0.0):
            for i in range(len(reversals) - 1):
                reversals[i].deformation = select(
                    closed > 0.0, reversals[i + 1].deformation, reversals[i].deformation
                )
            self.depth = select(closed > 0.0, maximum(self.depth - 1.0, 0.0), self.depth)
            closed -= 1.0
        if any_lane(reversed_here):
            newer = self.deformation
            for reversal in reversals:
                newer, reversal.deformation = (
                    reversal.deformation,
                    select(reversed_here, newer, reversal.deformation),
                )
            self.depth += select(reversed_here, 1.0, 0.0)
        moved = self.trial_deformation - self.deformation
        self.heading = select(lanes & (abs(moved) > 0.0), copysign(1.0, moved), self.heading)
        self.deformation = select(lanes, self.trial_deformation, self.deformation)
        self.force = select(lanes, self.trial_force, self.force)
        self.offset = select(lanes, self.trial_offset, self.offset)

    @staticmethod
    def keys() -> dict[str, Key]:
        return {
            "k": STIFFNESS,
            "kp": Key("The final stiffness of Richard's curve, by default 0.", NOT_NEGATIVE, 0.0),
            "F0": Key("The force at which that curve's asymptote meets the axis."),
            "n": Key("The sharpness of that curve's knee."),
        }

    @staticmethod
    def require_consistent(given: Mapping[str, float]) -> None:
        if given.keys() >= {"k", "kp"} and given["kp"] >= given["k"]:
            raise InputError(f"must be below `k`, not {given['kp']:g}", "kp")

    @staticmethod
    def traits(given: Mapping[str, float], parts: Sequence[Traits]) -> Traits:
        return Traits(given["k"], given["kp"])

    @staticmethod
    def values(given: Mapping[str, Floats]) -> dict[str, Floats]:
        k, final = given["k"], given["kp"]
        return {
            "stiffness": k,
            "final_stiffness": final,
            "per_reach": (k - final) / given["F0"],
            "sharpness": given["n"],
        }

    @staticmethod
    def tables() -> dict[str, tuple[type[Row], int]]:
        return {"reversals": (Reversal, REVERSALS_KEPT)}

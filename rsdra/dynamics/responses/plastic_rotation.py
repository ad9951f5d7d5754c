"""The plastic rotation at a member's end.

It includes the hinges that yielding has spread to, so that dividing a member does not shrink it.
"""

from collections.abc import Sequence
from typing import Any

from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes, select
from rsdra.dynamics.kernel.probes import Probe
from rsdra.dynamics.kernel.rows import Ref, Row, Table
from rsdra.dynamics.kernel.state import FrameState
from rsdra.dynamics.responses.plan import Places, ProbePlan, in_element

HINGE_ROTATIONS = ("hinges.plastic.first", "hinges.plastic.second")


class _Kink(Row):
    """It points to the two hinges that meet where a member is divided."""

    outer: Ref[Lanes]
    inner: Ref[Lanes]


class _SpreadRotation(Probe):
    at_end: Ref[Lanes]
    kinks: Table[_Kink]

    @inlined
    def measure(self, frame: FrameState) -> Lanes:
        total = self.at_end
        for kink in self.kinks:
            turned = kink.inner - kink.outer
            total += select(turned * total > 0.0, turned, 0.0)
        return total


def plastic_rotation(elements: Sequence[int], inwards: int) -> ProbePlan:
    """Plans that of a member's first half if `inwards` is 1, and of its second half if it is -1."""
    parts = elements[::inwards]
    near, far = HINGE_ROTATIONS[::inwards]
    if len(parts) < 3:
        return in_element(parts[0], near)

    def fields(places: Places) -> dict[str, Any]:
        kinks = [
            {"outer": places.element(parts[joint - 1])[far], "inner": places.element(parts[joint])[near]}
            for joint in range(1, (len(parts) + 1) // 2)
        ]
        return {"at_end": places.element(parts[0])[near], "kinks": places.table(_Kink, kinks)}

    return ProbePlan(_SpreadRotation, fields)

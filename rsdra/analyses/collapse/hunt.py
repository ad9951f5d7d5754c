"""This module finds the lowest intensity that collapses each frame, by rising steps and then by bisection.

A frame may survive a stronger motion than one that brings it down, so the search comes from below.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from rsdra.core.arrays import Floats, Ints
from rsdra.core.model import Status

LOWEST, FIRST, HIGHEST = 1e-3, 0.1, 50.0  # in g
STEP, RESOLUTION = 1.25, 1.02

_LEAP = STEP**3
_FAR_FROM_COLLAPSE = 0.12  # Below this share of the collapse drift, a hunt takes longer steps.

Trial = Callable[[Ints, Floats], tuple[Ints, Floats]]
"""A trial takes some of the frames and a level for each, and returns their statuses and storey drifts."""


@dataclass
class Hunt:
    """A hunt is the search for one frame's capacity under one record. It survived `low`, but not `high`.

    `status` and `storey` say how it failed there, and `curve` has the level and the drift of each survival.
    """

    low: float = 0.0
    high: float = np.inf
    status: Status = Status.COMPLETED
    storey: int = 0
    curve: list[tuple[float, float]] = field(default_factory=list)

    def next_level(self, collapse_drift: float) -> float | None:
        """Returns the next intensity to try in g, or None when the hunt is over."""
        if not self.curve:
            level = min(FIRST, self.high / _LEAP**2)
            return level if level >= LOWEST and self.status != Status.INVALID else None
        if self.high <= RESOLUTION * self.low or self.low >= HIGHEST:
            return None
        if self.high < 1.001 * STEP * self.low:
            return (self.low * self.high) ** 0.5
        is_far = self.high == np.inf and self.curve[-1][1] < _FAR_FROM_COLLAPSE * collapse_drift
        return min(self.low * (_LEAP if is_far else STEP), HIGHEST)

    def note(self, level: float, status: int, drifts: Floats) -> None:
        """Records the outcome at one level. An analysis that did not complete counts as a collapse."""
        if status == Status.COMPLETED:
            self.low = level
            self.curve.append((level, float(drifts.max())))
        else:
            self.high, self.status = level, Status(status)
            self.storey = int(drifts.argmax()) + 1 if status == Status.COLLAPSED else 0

    @property
    def is_known(self) -> bool:
        """Says whether the outcome is known, which it is not after an invalid or unconverged analysis."""
        return self.status in (Status.COMPLETED, Status.COLLAPSED)

    @property
    def capacity(self) -> float:
        """Returns the capacity in g.

        It is 0 if the frame survived nothing, and infinite if it never collapsed.
        """
        return self.high if self.curve else 0.0


def hunt_all(count: int, trial: Trial, collapse_drift: float) -> list[Hunt]:
    """Runs `count` hunts in rounds, each of which tries one more level of every frame that needs one."""
    hunts = [Hunt() for _ in range(count)]
    while wanted := {n: level for n, hunt in enumerate(hunts) if (level := hunt.next_level(collapse_drift))}:
        statuses, drifts = trial(np.array(list(wanted)), np.array(list(wanted.values())))
        for (number, level), status, own in zip(wanted.items(), statuses.tolist(), drifts, strict=True):
            hunts[number].note(level, status, own)
    return hunts

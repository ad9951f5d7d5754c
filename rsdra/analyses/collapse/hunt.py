"""Finds the lowest intensity that collapses each of many frames: by rising steps, and then by bisection.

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
_FAR_FROM_COLLAPSE = 0.12  # of the drift that counts as collapse

Trial = Callable[[Ints, Floats], tuple[Ints, Floats]]
"""From some of the frames and a level for each, to their statuses and their drifts by storey."""


@dataclass
class Hunt:
    """One frame under one record. It survived `low`, and not `high`, which is the capacity in the end.

    `status` and `storey` say how it failed there, and `curve` has the level and the drift of each survival.
    """

    low: float = 0.0
    high: float = np.inf
    status: Status = Status.COMPLETED
    storey: int = 0
    curve: list[tuple[float, float]] = field(default_factory=list)

    def next_level(self, collapse_drift: float) -> float | None:
        """None when it is over."""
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
        """An analysis that did not complete counts as a collapse."""
        if status == Status.COMPLETED:
            self.low = level
            self.curve.append((level, float(drifts.max())))
        else:
            self.high, self.status = level, Status(status)
            self.storey = int(drifts.argmax()) + 1 if status == Status.COLLAPSED else 0

    @property
    def is_known(self) -> bool:
        """Whether it did not end at an analysis that was invalid or did not converge."""
        return self.status in (Status.COMPLETED, Status.COLLAPSED)

    @property
    def capacity(self) -> float:
        """In g: 0 if it survived nothing, and infinite if nothing brought it down."""
        return self.high if self.curve else 0.0


def hunt_all(count: int, trial: Trial, collapse_drift: float) -> list[Hunt]:
    """In rounds, each of which tries one more level of every frame that needs one."""
    hunts = [Hunt() for _ in range(count)]
    while wanted := {n: level for n, hunt in enumerate(hunts) if (level := hunt.next_level(collapse_drift))}:
        statuses, drifts = trial(np.array(list(wanted)), np.array(list(wanted.values())))
        for (number, level), status, own in zip(wanted.items(), statuses.tolist(), drifts, strict=True):
            hunts[number].note(level, status, own)
    return hunts

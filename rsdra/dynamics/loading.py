"""The dynamic loads on a model: accelerations of the ground, and forces at its freedoms."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.warnings import CodedWarning
from rsdra.dynamics.samples import Quantity

Pulse = Literal["rectangular", "triangular", "decaying", "half-sine"]


@dataclass(frozen=True)
class Excitation:
    """It is an `amplitude` times `points` or a `pulse`. Without a `freedom`, it shakes the ground."""

    direction: int
    amplitude: Quantity
    freedom: int | None = None
    points: Floats = field(default_factory=lambda: np.empty((0, 2)))  # rows of a time in seconds and a value
    pulse: Pulse | None = None
    start: Quantity = 0.0
    duration: Quantity = 1.0


@dataclass(frozen=True)
class Loading:
    """A static study has no `excitations`. The records' time steps and their duration are in seconds."""

    excitations: list[Excitation]
    record_steps: Sequence[float] = ()
    ground_duration: float | None = None
    warnings: Sequence[CodedWarning] = ()

"""Force histories and pulses at a frame's nodes, as the user describes them."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Self

from pydantic import model_validator

from rsdra.core.errors import InputError
from rsdra.core.schema import (
    Label,
    Listed,
    NonNegativeQuantity,
    Number,
    PositiveQuantity,
    Quantity,
    Spec,
    listing,
    one_of,
)
from rsdra.dynamics.loading import Pulse
from rsdra.structures.nodes import Direction


class Force(Spec):
    """This dynamic force at a node is `amplitude` times a `pulse` of unit height, or times a `history`.

    Parameters
    ----------
    node, direction
        Where it acts: "x", "y" or "rz".
    amplitude
        A force or a moment in the study's units, or an expression for it.
    pulse
        "rectangular", "triangular", "decaying" or "half-sine".
    start, duration
        Of the pulse, in seconds; they may be expressions.
    history
        Rows of a time in seconds and a value, joined by straight lines, and zero outside them.
    """

    node: Label
    direction: Direction
    amplitude: Quantity = 1.0
    pulse: Annotated[Pulse, one_of("pulse", Pulse)] | None = None
    start: NonNegativeQuantity = 0.0
    duration: PositiveQuantity | None = None
    history: Annotated[Sequence[Annotated[Sequence[Number], listing("time", "value")]], Listed] | None = None

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        if (self.pulse is None) == (self.history is None):
            raise InputError("needs either `pulse` or `history`")
        if self.history is None:
            if self.duration is None:
                raise InputError("is required with `pulse`", "duration")
            return self
        if self.duration or self.start:
            raise InputError("`start` and `duration` apply to a `pulse` only")
        times = [time for time, _ in self.history]
        if len(times) < 2 or times[0] < 0 or any(b <= a for a, b in pairwise(times)):
            raise InputError("needs two rows or more, with times rising from 0 or later", "history")
        return self

"""A study's damping and integration tables."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from rsdra.core.errors import InputError
from rsdra.core.schema import (
    NonNegativeQuantity,
    Number,
    Ordinal,
    Positive,
    Ratio,
    Spec,
    listing,
    one_of,
)

_Stiffness = Literal["initial", "tangent"]


class Damping(Spec):
    """Rayleigh damping: a `ratio` at two `modes`, or the constants of C = αM + γK(t) + ξK0.

    Any number may be an expression in the study's variables, and is in the study's units.

    Parameters
    ----------
    ratio
        Of critical damping, as a fraction, at two modes of each sample's unloaded elastic frame.
    modes
        Those two, counted from 1. By default the first and the second.
    stiffness
        What `ratio` acts on: the "initial" stiffness, or the "tangent" of the last step.
    mass
        α, in 1/s.
    tangent, initial
        γ and ξ, in seconds.
    """

    ratio: Ratio | None = None
    modes: Annotated[Sequence[Ordinal], listing("first mode", "second mode")] | None = None
    stiffness: Annotated[_Stiffness, one_of("stiffness", _Stiffness)] = "initial"
    mass: NonNegativeQuantity = 0.0
    tangent: NonNegativeQuantity = 0.0
    initial: NonNegativeQuantity = 0.0

    @model_validator(mode="after")
    def _is_given_one_way(self) -> Self:
        if self.ratio is not None and (self.mass or self.tangent or self.initial):
            raise InputError("give `ratio`, or the constants `mass`, `tangent` and `initial`")
        if self.ratio is None and (self.modes or self.stiffness != "initial"):
            raise InputError("is required with `modes` and `stiffness`", "ratio")
        return self


class Integration(Spec):
    """How the time history is integrated.

    Parameters
    ----------
    time_step
        In seconds. By default the record's, divided until it resolves the first period and any pulse.
    duration
        In seconds. By default the ground motion's.
    beta, gamma
        Newmark's parameters.
    tolerance
        On each step's unbalance, relative to the peak dynamic load.
    collapse_drift
        The chord rotation of any element, in radians, at which a sample has collapsed. By default 0.2 in the
        time history, and no limit under the static loads.
    """

    time_step: Positive | None = None
    duration: Positive | None = None
    beta: Annotated[Number, Field(gt=0, le=1)] = 0.25
    gamma: Annotated[Number, Field(ge=0.5, le=1)] = 0.5
    tolerance: Annotated[Number, Field(ge=1e-14, le=1e-2)] = 1e-5
    collapse_drift: Positive | None = None

"""A study's damping, integration and push tables."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, StrictBool, TypeAdapter, model_validator

from rsdra.core.errors import InputError, require_known
from rsdra.core.schema import (
    Label,
    NonNegativeQuantity,
    Number,
    Ordinal,
    Positive,
    PositiveQuantity,
    Quantity,
    Ratio,
    Spec,
    listing,
    one_of,
)
from rsdra.structures.structure import Structure

DEFAULT_COLLAPSE_DRIFT = 0.2
PATTERNS = ("modal", "uniform", "triangular")

_Stiffness = Literal["initial", "tangent", "elastic"]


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
        What `ratio` acts on: the "initial" stiffness; the "tangent" of the last step; or the "elastic"
        deformation of the members, links and connections. By default "elastic" with degrading hinges, camber,
        or panel zones, links or bars that yield; otherwise "initial".
    mass
        α, in 1/s.
    tangent, initial
        γ and ξ, in seconds.
    elastic
        The like factor on the members' elastic deformation alone, in seconds.
    """

    ratio: Ratio | None = None
    modes: Annotated[Sequence[Ordinal], listing("first mode", "second mode")] | None = None
    stiffness: Annotated[_Stiffness, one_of("stiffness", _Stiffness)] = "initial"
    mass: NonNegativeQuantity = 0.0
    tangent: NonNegativeQuantity = 0.0
    initial: NonNegativeQuantity = 0.0
    elastic: NonNegativeQuantity = 0.0

    @model_validator(mode="after")
    def _is_given_one_way(self) -> Self:
        if self.ratio is not None and (self.mass or self.tangent or self.initial or self.elastic):
            raise InputError("give `ratio`, or the constants `mass`, `tangent`, `initial` and `elastic`")
        if self.ratio is None and (self.modes or self.stiffness != "initial"):
            raise InputError("is required with `modes` and `stiffness`", "ratio")
        return self


def damped_stiffness(damping: Damping, structure: Structure) -> str:
    """What a `ratio` acts on."""
    return (
        damping.stiffness
        if "stiffness" in damping.given() or not structure.needs_elastic_damping
        else "elastic"
    )


def damped_modes(damping: Damping, structure: Structure) -> Sequence[int]:
    """Those that have the `ratio`."""
    return damping.modes or (1, min(2, structure.mode_count))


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
        time history, and under the static loads none, or 0.1 with a leaning column.
    collapse_storey_drift
        The drift of any storey, as a fraction of its height, at which a sample has collapsed too.
    free_vibration
        Instead of `duration`: the seconds to go on for after the ground motion. A "residual" needs none.
    """

    time_step: Positive | None = None
    duration: Positive | None = None
    beta: Annotated[Number, Field(gt=0, le=1)] = 0.25
    gamma: Annotated[Number, Field(ge=0.5, le=1)] = 0.5
    tolerance: Annotated[Number, Field(ge=1e-14, le=1e-2)] = 1e-5
    collapse_drift: Positive | None = None
    collapse_storey_drift: Annotated[Number, Field(gt=0, lt=1)] | None = None
    free_vibration: Annotated[Number, Field(ge=0)] = 0.0

    @model_validator(mode="after")
    def _has_one_end(self) -> Self:
        if self.duration and self.free_vibration:
            raise InputError("give it or `duration`, but not both", "free_vibration")
        return self


def _pattern(value: Any) -> Any:
    if not isinstance(value, Mapping):
        require_known("pattern", name := value.lower() if isinstance(value, str) else value, PATTERNS)
        return name
    forces = TypeAdapter(Mapping[Label, Quantity]).validate_python(value)
    if not forces:
        raise InputError("must not be empty")
    return forces


class Push(Spec):
    """How a pushover is made, and what its figures are measured against.

    Parameters
    ----------
    to
        The roof drift at which it ends, as a fraction of the roof's height.
    pattern
        The forces are in proportion to the mass times: the first mode of the unloaded frame ("modal"), 1
        ("uniform") or the height ("triangular"). Or it is a table of their proportions, by node.
    steps
        About how many it takes to get there.
    node
        The roof. By default the first node of the top floor, or else the highest node.
    reverse
        Whether to push towards -x. The curve is still given in positive numbers.
    design_shear
        The design base shear, in the study's unit of force. The overstrength is the peak over it.
    period
        The code's period, in seconds. The ductility uses the longer of it and the frame's own.
    """

    to: Annotated[Number, Field(gt=0, lt=1)] = 0.1
    pattern: Annotated[str | Mapping[str, float | str], PlainValidator(_pattern)] = "modal"
    steps: Annotated[Ordinal, Field(ge=10, le=10_000)] = 500
    node: Label | None = None
    reverse: StrictBool = False
    design_shear: PositiveQuantity | None = None
    period: Positive | None = None

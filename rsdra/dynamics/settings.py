"""The settings of a time history and of a pushover."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, StrictBool, TypeAdapter, model_validator

from rsdra.core.errors import InputError, require_known
from rsdra.core.schema import Label, Number, Ordinal, Positive, PositiveQuantity, Quantity, Spec

DEFAULT_COLLAPSE_DRIFT = 0.2
PATTERNS = ("modal", "uniform", "triangular")


class Integration(Spec):
    """It says how the time history is integrated.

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
    """It says how a pushover is made, and what its figures are measured against.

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

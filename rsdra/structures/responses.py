"""What a study asks of its frame."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from rsdra.errors import InputError, require_known
from rsdra.schema import Label, Ordinal, Spec, one_of
from rsdra.structures.frame import Direction, Frame, NodePair
from rsdra.units import Units

AT_NODE = ("displacement", "acceleration", "reaction")
AT_END = ("moment", "shear", "axial", "plastic_rotation")
_KINDS = (*AT_NODE, "drift", *AT_END, "utilisation", "period")

Take = Literal["peak", "max", "min", "final"]


class Response(Spec):
    """One of the first ten fields says what is measured, and where."""

    displacement: Label | None = None
    acceleration: Label | None = None
    reaction: Label | None = None
    drift: NodePair | None = None
    moment: Label | None = None
    shear: Label | None = None
    axial: Label | None = None
    plastic_rotation: Label | None = None
    utilisation: Label | None = None
    period: Ordinal | None = None
    direction: Direction | None = None
    end: Annotated[Ordinal, Field(le=2)] | None = None
    take: Annotated[Take, one_of("value to take", Take)] = "peak"

    @model_validator(mode="after")
    def _measures_one_thing(self) -> Self:
        if sum(getattr(self, kind) is not None for kind in _KINDS) != 1:
            raise InputError(f"needs exactly one of {', '.join(_KINDS)}")
        if self.kind in AT_NODE and self.direction is None:
            raise InputError(f"is required with `{self.kind}`: x, y or rz", "direction")
        if self.kind in ("moment", "plastic_rotation") and self.end is None:
            raise InputError(f"is required with `{self.kind}`: 1 or 2", "end")
        if self.direction is not None and self.kind not in AT_NODE:
            raise InputError(f"does not apply to `{self.kind}`", "direction")
        if self.end is not None and self.kind not in AT_END:
            raise InputError(f"does not apply to `{self.kind}`", "end")
        return self

    @property
    def kind(self) -> str:
        return next(kind for kind in _KINDS if getattr(self, kind) is not None)

    @property
    def place(self) -> Any:
        """The node, the pair of nodes, the member or the mode."""
        return getattr(self, self.kind)

    def require_place_in(self, frame: Frame) -> None:
        if self.kind in AT_NODE or self.drift:
            for node in self.drift or [self.place]:
                require_known("node", node, frame.all_nodes, self.kind)
        elif self.period is None:
            require_known("member", self.place, frame.all_members, self.kind)

    def unit(self, units: Units) -> str:
        force, length, moment = units.force, units.length, f"{units.force}·{units.length}"
        turns = self.direction == "rz"
        return {
            "displacement": "rad" if turns else length,
            "acceleration": "rad/s²" if turns else f"{length}/s²",
            "reaction": moment if turns else force,
            "moment": moment,
            "shear": force,
            "axial": force,
            "plastic_rotation": "rad",
            "period": "s",
        }.get(self.kind, "")

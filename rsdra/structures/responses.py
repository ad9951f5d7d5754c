"""What a study asks of its frame."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from rsdra.core.errors import InputError, require_known
from rsdra.core.schema import Label, Ordinal, Spec, one_of
from rsdra.core.units import Units
from rsdra.structures.frame import DIRECTIONS, Frame, NodePair
from rsdra.structures.plate import Plate

AT_NODE = ("displacement", "acceleration", "reaction")
AT_END = ("moment", "shear", "axial", "plastic_rotation")
_KINDS = (*AT_NODE, "drift", *AT_END, "utilisation", "von_mises", "period", "buckling")
OF_PLATES = ("displacement", "reaction", "von_mises")
PERIODS_REPORTED = 3

_Direction = Literal["x", "y", "z", "rx", "ry", "rz"]
Take = Literal["peak", "max", "min", "final"]


class Response(Spec):
    """A quantity that limit states may read, in the study's units. Exactly one field says what it is.

    Parameters
    ----------
    displacement, acceleration, reaction
        At this node, in a `direction`. A displacement is relative to the ground, and an acceleration
        absolute.
    drift
        Of a lower and an upper node: the difference in x displacement over that in height.
    moment, shear, axial
        The force on an `end` of this member. A moment is anticlockwise, and tension positive.
    plastic_rotation
        At an `end` of this member, in radians.
    utilisation
        The highest interaction value along this member; 1 is first yield.
    von_mises
        The equivalent stress in this element of a plate, perhaps at the corner `node`.
    period
        Of this mode of the unloaded elastic frame, in seconds.
    buckling
        The factor on the static loads at which the elastic frame buckles in this mode.
    direction, node, end
        Where the kind needs them. An end is 1 or 2.
    take
        Of a time history: "peak" for the largest magnitude, "max", "min" or "final".
    """

    displacement: Label | None = None
    acceleration: Label | None = None
    reaction: Label | None = None
    drift: NodePair | None = None
    moment: Label | None = None
    shear: Label | None = None
    axial: Label | None = None
    plastic_rotation: Label | None = None
    utilisation: Label | None = None
    von_mises: Label | None = None
    period: Ordinal | None = None
    buckling: Ordinal | None = None
    direction: Annotated[_Direction, one_of("direction", _Direction)] | None = None
    node: Label | None = None
    end: Annotated[Ordinal, Field(le=2)] | None = None
    take: Annotated[Take, one_of("value to take", Take)] = "peak"

    @model_validator(mode="after")
    def _measures_one_thing(self) -> Self:
        if sum(getattr(self, kind) is not None for kind in _KINDS) != 1:
            raise InputError(f"needs exactly one of {', '.join(_KINDS)}")
        if self.kind in AT_NODE and self.direction is None:
            raise InputError(f"is required with `{self.kind}`", "direction")
        if self.kind in ("moment", "plastic_rotation") and self.end is None:
            raise InputError(f"is required with `{self.kind}`: 1 or 2", "end")
        if self.direction is not None and self.kind not in AT_NODE:
            raise InputError(f"does not apply to `{self.kind}`", "direction")
        if self.node is not None and self.kind != "von_mises":
            raise InputError(f"does not apply to `{self.kind}`", "node")
        if self.end is not None and self.kind not in AT_END:
            raise InputError(f"does not apply to `{self.kind}`", "end")
        return self

    @property
    def kind(self) -> str:
        """The name of the field that says what is measured."""
        return next(kind for kind in _KINDS if getattr(self, kind) is not None)

    @property
    def place(self) -> Any:
        """The node, the pair of nodes, the member or the mode."""
        return getattr(self, self.kind)

    def require_place_in(self, structure: Frame | Plate) -> None:
        """Raise `InputError` if the structure has no such place.

        Parameters
        ----------
        structure
            The `Frame` or `Plate`.
        """
        is_plate = isinstance(structure, Plate)
        if self.kind not in OF_PLATES if is_plate else self.von_mises:
            raise InputError(f"does not apply to a {'plate' if is_plate else 'frame'}", self.kind)
        if self.direction:
            directions = structure.directions if isinstance(structure, Plate) else DIRECTIONS
            require_known("direction", self.direction, directions, "direction")
        if self.kind in AT_NODE or self.drift:
            for node in self.drift or [self.place]:
                require_known("node", node, structure.all_nodes, self.kind)
        elif isinstance(structure, Plate):
            require_known("element", self.place, structure.all_elements, self.kind)
            if self.node is not None:
                require_known("corner", self.node, structure.all_elements[self.place].nodes, "node")
        elif not (self.period or self.buckling):
            require_known("member", self.place, structure.all_members, self.kind)

    def unit(self, units: Units) -> str:
        """Name the response's unit.

        Parameters
        ----------
        units
            The study's.

        Returns
        -------
        str
            Empty for a ratio.
        """
        force, length, moment = units.force, units.length, f"{units.force}·{units.length}"
        turns = self.direction in ("rx", "ry", "rz")
        return {
            "displacement": "rad" if turns else length,
            "acceleration": "rad/s²" if turns else f"{length}/s²",
            "reaction": moment if turns else force,
            "moment": moment,
            "shear": force,
            "axial": force,
            "plastic_rotation": "rad",
            "von_mises": f"{force}/{length}²",
            "period": "s",
        }.get(self.kind, "")

"""What a study asks of its frame."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, StrictBool, TypeAdapter, model_validator

from rsdra.core.errors import InputError, require_known
from rsdra.core.schema import Label, Ordinal, PositiveQuantity, Spec, one_of
from rsdra.core.units import Units
from rsdra.dynamics.nodes import DIRECTIONS
from rsdra.structures.frame import Frame
from rsdra.structures.nodes import NodePair
from rsdra.structures.plate import Plate

AT_NODE = ("displacement", "acceleration", "reaction")
AT_END = ("moment", "shear", "axial", "plastic_rotation")
IN_MEMBER = (*AT_END, "utilisation", "h1", "stress")
OF_LINK = ("link_force", "link_deformation")
OF_PLATES = ("displacement", "reaction", "von_mises")
IN_WORDS = {
    "displacement": "displacement of node {}",
    "acceleration": "acceleration of node {}",
    "reaction": "reaction at node {}",
    "drift": "drift between nodes {}",
    "storey_drift": "drift of storey {}",
    "base_shear": "base shear",
    "moment": "moment in member {}",
    "shear": "shear in member {}",
    "axial": "axial force in member {}",
    "plastic_rotation": "plastic rotation of member {}",
    "utilisation": "utilisation of member {}",
    "h1": "AISC H1 ratio of member {}",
    "stress": "stress in member {}",
    "link_force": "force in link {}",
    "link_deformation": "deformation of link {}",
    "von_mises": "von Mises stress in element {}",
    "period": "period of mode {}",
    "buckling": "buckling factor of mode {}",
    "pushover": "pushover's {}",
}
"""Every kind of response, with its place left open."""
_KINDS = tuple(IN_WORDS)
LARGEST = "largest"

_Direction = Literal["x", "y", "z", "rx", "ry", "rz"]
Take = Literal["peak", "max", "min", "final", "residual"]
PushoverFigure = Literal["peak_base_shear", "overstrength", "ductility"]


def _storey(value: Any) -> int | str:
    if isinstance(value, str):
        require_known("storey", value.lower(), [LARGEST])
        return LARGEST
    return TypeAdapter(Ordinal).validate_python(value)


class Response(Spec):
    """Limit states may read this quantity, in the study's units. Exactly one field says what it is.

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
        Of a time history: "peak" for the largest magnitude, "max" or "min"; "final" for the value at its
        last step; or "residual" for the value once the frame has come to rest.
    storey_drift
        Of this storey, counted from 1; or "largest", for the largest magnitude of any.
    base_shear
        True for the sum of the forces in x that the frame puts on the ground, without Rayleigh damping.
    link_force, link_deformation
        Of this link; or of a connection, as "MEMBER:1" or "MEMBER:2"; or of a panel zone, as "panel:NODE".
    stress
        |N|/A + |M|/S in this member: at an `end`, or else the highest along it.
    h1, length_factor
        AISC 360's interaction H1-1 for this member, with its strength in buckling for this factor K (by
        default 1) on its length.
    pushover
        "peak_base_shear", "overstrength" or "ductility", of the study's pushover.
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
    storey_drift: Annotated[int | str, PlainValidator(_storey)] | None = None
    base_shear: StrictBool | None = None
    link_force: Label | None = None
    link_deformation: Label | None = None
    stress: Label | None = None
    h1: Label | None = None
    length_factor: PositiveQuantity | None = None
    pushover: Annotated[PushoverFigure, one_of("figure of a pushover", PushoverFigure)] | None = None

    @model_validator(mode="after")
    def _measures_one_thing(self) -> Self:
        if sum(getattr(self, kind) is not None for kind in _KINDS) != 1 or self.base_shear is False:
            raise InputError(f"needs exactly one of {', '.join(_KINDS)}")
        if self.kind in AT_NODE and self.direction is None:
            raise InputError(f"is required with `{self.kind}`", "direction")
        if self.kind in ("moment", "plastic_rotation") and self.end is None:
            raise InputError(f"is required with `{self.kind}`: 1 or 2", "end")
        if self.direction is not None and self.kind not in AT_NODE:
            raise InputError(f"does not apply to `{self.kind}`", "direction")
        if self.node is not None and self.kind != "von_mises":
            raise InputError(f"does not apply to `{self.kind}`", "node")
        if self.end is not None and self.kind not in (*AT_END, "stress"):
            raise InputError(f"does not apply to `{self.kind}`", "end")
        if self.storey_drift == LARGEST and self.take == "min":
            raise InputError("means nothing for the largest magnitude; name a storey", "take")
        if self.length_factor is not None and self.kind != "h1":
            raise InputError(f"does not apply to `{self.kind}`", "length_factor")
        return self

    @property
    def kind(self) -> str:
        """Gives the name of the field that says what is measured."""
        return next(kind for kind in _KINDS if getattr(self, kind) is not None)

    @property
    def place(self) -> Any:
        """Gives the node, the pair of nodes, the member or the mode."""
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
        elif self.kind in IN_MEMBER:
            require_known("member", self.place, structure.all_members, self.kind)

    def unit(self, units: Units, frame: Frame | None = None) -> str:
        """Name the response's unit.

        Parameters
        ----------
        units
            The study's.
        frame
            The study's, which says whether a link turns or stretches.

        Returns
        -------
        str
            Empty for a ratio.
        """
        force, length, moment = units.force, units.length, f"{units.force}·{units.length}"
        turns = self.direction in ("rx", "ry", "rz")
        if frame and self.kind in OF_LINK:  # connections and panels are links too
            turns = self.place not in frame.links or frame.links[self.place].direction == "rz"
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
            "stress": f"{force}/{length}²",
            "base_shear": force,
            "link_force": moment if turns else force,
            "link_deformation": "rad" if turns else length,
            "pushover": force if self.pushover == "peak_base_shear" else "",
        }.get(self.kind, "")

"""Cross-sections, given by their properties or by the name of a steel shape."""

import math
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import model_validator

from rsdra.core.arrays import Columns, Floats
from rsdra.core.errors import InputError
from rsdra.core.expressions import substituted
from rsdra.core.jets import Values
from rsdra.core.schema import NonNegativeQuantity, PositiveQuantity, Ratio, Spec, evaluate, one_of, remembered
from rsdra.core.units import Units
from rsdra.structures.damping import OwnDampingOrFalse
from rsdra.structures.hinges import HingeOrModel
from rsdra.structures.nodes import Geometry
from rsdra.structures.shapes import require_shape, shape_properties

_Axis = Literal["strong", "weak"]
_ABSENT = dict.fromkeys(("E", "A", "Z", "fy", "Mp", "G", "As"), math.inf) | {
    "I": 0.0,
    "hardening": 0.0,
    "density": 0.0,
}
_REDUCED_BEAM_STIFFNESS = 0.9


class SectionValues(NamedTuple):
    """Each array has an entry for each sample. A strength that the section does not have is infinite."""

    axial_rigidity: Floats
    bending_rigidity: Floats
    shear_flexibility: Floats
    squash_load: Floats
    plastic_moment: Floats
    hardening: Floats
    mass_per_length: Floats


class Section(Spec):
    """It gives a member's cross-section and material.

    It yields at `Z` times `fy`, at `Mp`, or else not at all.

    Any number may be an expression in the study's variables, and is in the study's units.

    Parameters
    ----------
    E
        The modulus, as force per area.
    A, I, Z
        The area, the second moment of area and the plastic modulus. A truss needs only `A`.
    fy
        The yield stress.
    Mp
        The plastic moment itself. Without `fy` too, axial force does not reduce it.
    hardening
        The stiffness after yield over the elastic one, in double curvature.
    density
        Mass per volume, which adds self-weight and mass.
    shape
        A name such as "W14x426", "HSS8x8x1/2" or "IPE400". It supplies the properties that are not given.
    G, As
        The shear modulus and the shear area, which together add shear deformation.
    residual
        The share of its plastic moment that a hinge keeps in failure paths.
    hinge
        A `Hinge` that loses strength, or its model's name. It replaces `hardening` and axial interaction.
    axis
        The axis of the shape that the frame bends: "strong" or "weak".
    S
        The elastic section modulus, for the responses `stress` and `h1`.
    d, bf, tf, tw
        The depth in the frame's plane, the flanges' width and thickness, and the web's thickness, for joints
        and for `h1`. Without a `shape`, all four describe a welded I section.
    unbraced
        The length between braces against moving out of the plane. With it, `h1` includes buckling there.
    geometry
        That of its members: "corotational", "p-delta" or "linear". By default the frame's.
    damping
        An `OwnDamping` in place of the study's, or false for none.
    """

    E: PositiveQuantity
    A: PositiveQuantity | None = None
    I: PositiveQuantity | None = None
    Z: PositiveQuantity | None = None
    fy: PositiveQuantity | None = None
    Mp: PositiveQuantity | None = None
    hardening: Ratio = 0.0
    density: NonNegativeQuantity = 0.0
    shape: str | None = None
    G: PositiveQuantity | None = None
    As: PositiveQuantity | None = None
    residual: NonNegativeQuantity = 1.0
    hinge: HingeOrModel | None = None
    axis: Annotated[_Axis, one_of("axis", _Axis)] = "strong"
    S: PositiveQuantity | None = None
    d: PositiveQuantity | None = None
    bf: PositiveQuantity | None = None
    tf: PositiveQuantity | None = None
    tw: PositiveQuantity | None = None
    unbraced: PositiveQuantity | None = None
    geometry: Geometry | None = None
    damping: OwnDampingOrFalse = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.shape is not None:
            require_shape(self.shape)
        elif self.A is None:
            raise InputError("is required, unless `shape` names a steel shape", "A")
        elif self.axis != "strong":
            raise InputError("chooses between the axes of a `shape`", "axis")
        elif self.I is None and (self.Z or self.Mp or self.hinge or self.As):
            raise InputError("is required of a section that bends", "I")
        if self.Z is not None and self.Mp is not None:
            raise InputError("give `Z` and `fy`, or `Mp`, but not both `Z` and `Mp`", "Mp")
        if self.Z is not None and self.fy is None:
            raise InputError("is required with `Z`; leave both out for an elastic section", "fy")
        if self.fy and self.I and not (self.Z or self.Mp or self.shape or self.hinge):
            raise InputError("is required with `fy`; leave both out for an elastic section", "Z")
        if (self.G is None) != (self.As is None):
            raise InputError("shear deformation needs both `G` and `As`")
        if self.unbraced is not None and not self.has_plates:
            raise InputError("needs a `shape`, or all of `d`, `bf`, `tf` and `tw`", "unbraced")
        if self.hinge and self.hinge.model:
            self._require_what_a_model_reads()
        elif self.hinge and not (self.hinge.My or self.Mp or (self.fy and (self.Z or self.shape))):
            raise InputError("is required, unless the section has a plastic moment", "hinge.My")
        return self

    def _require_what_a_model_reads(self) -> None:
        if "k" not in self.quantities(Units("N", "m")):
            raise InputError("needs the `shape` of a W, IPE or HE section on its strong axis", "hinge.model")
        if self.fy is None:
            raise InputError("is required with a hinge's `model`: give the expected yield stress", "fy")
        if self.Mp is not None:
            raise InputError("is not read by a hinge's `model`; give the hinge's `My` instead", "Mp")

    @property
    def bends(self) -> bool:
        """Says whether it has `I` or a `shape`. If not, its members are bars of a truss."""
        return self.I is not None or self.shape is not None

    @property
    def has_plates(self) -> bool:
        """Says whether the sizes of its flanges, web or walls are known."""
        return self.shape is not None or None not in (self.d, self.bf, self.tf, self.tw)

    @property
    def yields(self) -> bool:
        """Says whether it has a strength."""
        return bool(self.fy or self.Mp or self.hinge)

    def quantities(self, units: Units) -> dict[str, float | str]:
        """Fill in what the shape supplies.

        Parameters
        ----------
        units
            The study's.

        Returns
        -------
        dict
            Each field's number or expression. A strength or a shear stiffness that it lacks is infinite.
        """
        return remembered(self, "quantities", lambda: self._filled(units), units)

    def _filled(self, units: Units) -> dict[str, float | str]:
        listed = shape_properties(self.shape, self.axis == "weak", units) if self.shape else {}
        keys = (*_ABSENT, "S", "d", "bf", "tf", "tw")
        filled: dict[str, float | str] = {**_ABSENT, **listed}
        filled |= {key: getattr(self, key) for key in keys if getattr(self, key)}
        if self.hinge and self.hinge.model == "rbs":
            filled["I"] = substituted("share * I", share=_REDUCED_BEAM_STIFFNESS, I=filled["I"])
        return filled

    def values(self, units: Units, variables: Columns, samples: int) -> SectionValues:
        """Evaluate the section at a batch of points.

        Parameters
        ----------
        units
            The study's.
        variables
            Their values, by name.
        samples
            The number of points.

        Returns
        -------
        SectionValues
            Its rigidities, strengths and mass, in those units.
        """
        quantities = self.quantities(units)
        at = dict(
            zip(_ABSENT, evaluate([quantities[key] for key in _ABSENT], variables, samples), strict=True)
        )
        return SectionValues(
            axial_rigidity=at["E"] * at["A"],
            bending_rigidity=at["E"] * at["I"],
            shear_flexibility=1.0 / at["G"] / at["As"],
            squash_load=at["A"] * at["fy"],
            plastic_moment=at["Mp"] if self.Mp else at["Z"] * at["fy"],
            hardening=at["hardening"],
            mass_per_length=at["density"] * at["A"],
        )


def end_stiffnesses(
    bending_rigidity: Values, shear_flexibility: Values, length: Values
) -> tuple[Values, Values]:
    """Gives the moments at an end that turns by 1 rad and at the other: 4 EI/L and 2 EI/L without shear."""
    phi = 12.0 * bending_rigidity * shear_flexibility / (length * length)
    unit = bending_rigidity / (length * (1.0 + phi))
    return (4.0 + phi) * unit, (2.0 - phi) * unit

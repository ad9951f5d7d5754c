"""Cross-sections, given by their properties or by the name of an AISC W shape."""

import csv
import math
from functools import cache
from importlib.resources import files
from typing import NamedTuple, Self

from pydantic import model_validator

from rsdra.core.arrays import Columns, Floats
from rsdra.core.errors import InputError, unknown
from rsdra.core.jets import Values
from rsdra.core.schema import NonNegativeQuantity, PositiveQuantity, Ratio, Spec, evaluate
from rsdra.core.units import Units


class SectionValues(NamedTuple):
    """One entry a sample. A strength that the section does not have is infinite."""

    axial_rigidity: Floats
    bending_rigidity: Floats
    shear_flexibility: Floats
    squash_load: Floats
    plastic_moment: Floats
    hardening: Floats
    mass_per_length: Floats


class Section(Spec):
    """A member's cross-section and material. It yields at `Z` times `fy`, or at `Mp`; with neither it stays
    elastic.

    Any number may be an expression in the study's variables, and is in the study's units.

    Parameters
    ----------
    E
        The modulus, as force per area.
    A, I, Z
        The area, the second moment of area and the plastic modulus.
    fy
        The yield stress.
    Mp
        The plastic moment itself. Without `fy` too, axial force does not reduce it.
    hardening
        The stiffness after yield over the elastic one, in double curvature.
    density
        Mass per volume, which adds self-weight and mass.
    shape
        A name such as "W14x426", which supplies whichever of `A`, `I` and `Z` are not given.
    G, As
        The shear modulus and the shear area, which together add shear deformation.
    residual
        The share of its plastic moment that a hinge keeps in failure paths.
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

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.shape is not None:
            _w_shape(self.shape)
        for key in ("A", "I"):
            if self.shape is None and getattr(self, key) is None:
                raise InputError("is required, unless `shape` names a W shape", key)
        if self.Z is not None and self.Mp is not None:
            raise InputError("give `Z` and `fy`, or `Mp`, but not both `Z` and `Mp`", "Mp")
        if self.Z is not None and self.fy is None:
            raise InputError("is required with `Z`; leave both out for an elastic section", "fy")
        if self.fy is not None and (self.Z, self.Mp, self.shape) == (None, None, None):
            raise InputError("is required with `fy`; leave both out for an elastic section", "Z")
        if (self.G is None) != (self.As is None):
            raise InputError("shear deformation needs both `G` and `As`")
        return self

    @property
    def yields(self) -> bool:
        """Whether it has a strength."""
        return self.fy is not None or self.Mp is not None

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
        area, inertia, modulus = _w_shape(self.shape) if self.shape else (math.inf,) * 3
        defaults = {"A": area * units.inch**2, "I": inertia * units.inch**4, "Z": modulus * units.inch**3}
        defaults |= dict.fromkeys(("E", "fy", "Mp", "G", "As"), math.inf) | {"hardening": 0.0, "density": 0.0}
        return {key: getattr(self, key) or default for key, default in defaults.items()}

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
        at = dict(zip(quantities, evaluate(list(quantities.values()), variables, samples), strict=True))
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
    """The moments at a turned end and at the other, for a unit rotation: 4 EI/L and 2 EI/L without shear."""
    phi = 12.0 * bending_rigidity * shear_flexibility / (length * length)
    unit = bending_rigidity / (length * (1.0 + phi))
    return (4.0 + phi) * unit, (2.0 - phi) * unit


def _w_shape(name: str) -> tuple[float, ...]:
    """A, Ix and Zx, in inches."""
    spelling = "".join(name.split()).lower().replace("×", "x").replace("w", "W")
    if spelling not in _w_shapes():
        raise InputError(unknown("W shape", name, _w_shapes()), "shape")
    return _w_shapes()[spelling]


@cache
def _w_shapes() -> dict[str, tuple[float, ...]]:
    lines = files(__package__).joinpath("w_shapes.csv").read_text("utf-8").splitlines()
    _, *rows = csv.reader(line for line in lines if not line.startswith("#"))
    return {name: tuple(map(float, figures)) for name, *figures in rows}

"""Cross-sections, given by their properties or by the name of an AISC W shape."""

import csv
import math
from functools import cache
from importlib.resources import files
from typing import NamedTuple, Self

from pydantic import model_validator

from rsdra.arrays import Columns, Floats
from rsdra.errors import InputError, unknown
from rsdra.schema import NonNegativeQuantity, PositiveQuantity, Ratio, Spec, evaluate
from rsdra.units import Units


class SectionValues(NamedTuple):
    """One entry a sample. A strength that the section does not have is infinite."""

    axial_rigidity: Floats
    bending_rigidity: Floats
    squash_load: Floats
    plastic_moment: Floats
    hardening: Floats
    mass_per_length: Floats


class Section(Spec):
    """Yields at `Z` times `fy`, or at `Mp`; with neither it stays elastic.

    `shape` supplies whichever of `A`, `I` and `Z` are not given, for strong-axis bending.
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
        return self

    @property
    def yields(self) -> bool:
        return self.fy is not None or self.Mp is not None

    def values(self, units: Units, variables: Columns, samples: int) -> SectionValues:
        area, inertia, modulus = _w_shape(self.shape) if self.shape else (math.inf,) * 3
        quantities = [
            self.E,
            self.A or area * units.inch**2,
            self.I or inertia * units.inch**4,
            self.Z or modulus * units.inch**3,
            self.fy or math.inf,
            self.Mp or math.inf,
            self.hardening,
            self.density,
        ]
        E, A, I, Z, fy, Mp, hardening, density = evaluate(quantities, variables, samples)
        plastic_moment = Mp if self.Mp else Z * fy
        return SectionValues(E * A, E * I, A * fy, plastic_moment, hardening, density * A)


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

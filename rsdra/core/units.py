"""This module defines the unit systems of studies, and acceleration units of records."""

from dataclasses import dataclass

from rsdra.core.errors import InputError, quoted, unknown

STANDARD_GRAVITY = 9.80665

_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
_POUND = 0.45359237 * STANDARD_GRAVITY
_NEWTONS = {"N": 1.0, "kN": 1e3, "MN": 1e6, "lb": _POUND, "lbf": _POUND, "kip": 1e3 * _POUND}
_NEWTONS |= {"kgf": STANDARD_GRAVITY, "tf": 1e3 * STANDARD_GRAVITY}
_METRES_PER_SECOND_SQUARED = {
    "g": STANDARD_GRAVITY,
    "g/10": STANDARD_GRAVITY / 10,
    "%g": STANDARD_GRAVITY / 100,
    "mg": STANDARD_GRAVITY / 1000,
    "gal": 0.01,
    "um/s2": 1e-6,
    "nm/s2": 1e-9,
    **{f"{length}/s2": metres for length, metres in _METRES.items()},
}


@dataclass(frozen=True)
class Units:
    """A unit system is consistent: time is in seconds, and mass in force·s²/length."""

    force: str
    length: str

    @classmethod
    def parse(cls, text: str) -> "Units":
        force, _, length = (part.strip() for part in text.lower().partition("-"))
        forces = {name.lower(): name for name in _NEWTONS}
        if force not in forces or length not in _METRES:
            raise InputError(
                f"{quoted(text)} is not force-length, such as 'kN-m'. "
                f"Forces: {', '.join(_NEWTONS)}. Lengths: {', '.join(_METRES)}"
            )
        return cls(forces[force], length)

    @property
    def metre(self) -> float:
        """Returns one metre in this system's unit of length."""
        return 1.0 / _METRES[self.length]

    @property
    def megapascal(self) -> float:
        """Returns one MPa in this system's unit of stress."""
        return 1e6 * _METRES[self.length] ** 2 / _NEWTONS[self.force]

    @property
    def kilogram(self) -> float:
        """Returns one kg in this system's unit of mass."""
        return _METRES[self.length] / _NEWTONS[self.force]

    @property
    def stress(self) -> str:
        return f"{self.force}/{self.length}²"

    @property
    def mass(self) -> str:
        return {1.0: "kg", 1e-3: "t"}.get(round(self.kilogram, 12), f"{self.force}·s²/{self.length}")

    @property
    def inch(self) -> float:
        return _METRES["in"] / _METRES[self.length]

    @property
    def gravity(self) -> float:
        return STANDARD_GRAVITY * self.metre


def acceleration_in_si(unit: str) -> float:
    """Returns the size of an acceleration unit in m/s². `cm/sec/sec`, `CM/S^2` and `cm/s²` are alike."""
    spelling = "".join(unit.lower().split()).replace("sec", "s").replace("µ", "u").replace("μ", "u")
    for square in ("s/s", "s^2", "s**2", "s²"):
        spelling = spelling.replace(square, "s2")
    if spelling in ("count", "counts"):
        raise InputError("counts are no acceleration: divide them by the instrument's sensitivity first")
    if spelling not in _METRES_PER_SECOND_SQUARED:
        raise InputError(unknown("acceleration unit", unit, _METRES_PER_SECOND_SQUARED))
    return _METRES_PER_SECOND_SQUARED[spelling]

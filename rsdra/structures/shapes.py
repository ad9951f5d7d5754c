"""Rolled and hollow steel shapes, by name."""

import csv
import re
from functools import cache
from importlib.resources import files
from typing import Literal

from rsdra.core.errors import InputError, unknown
from rsdra.core.units import Units

Family = Literal["I", "rectangular", "round"]

_POWERS = {"A": 2, "Ix": 4, "Zx": 3, "Sx": 3, "Iy": 4, "Zy": 3, "Sy": 3, "J": 4}
_STRONG = {"A": "A", "I": "Ix", "Z": "Zx", "S": "Sx", "Iy": "Iy", "d": "d", "bf": "bf"}
_PLATES = {"tw": "tw", "tf": "tf", "k": "k"}
_WEAK = {"A": "A", "I": "Iy", "Z": "Zy", "S": "Sy", "d": "bf"}


def shape_properties(name: str, is_weak: bool, units: Units) -> dict[str, float]:
    """By a section's keys, for bending about one axis.

    Only an I shape on its strong axis has flanges and a web.
    """
    figures = shape_figures(name, units)
    columns = _STRONG | _PLATES if family_of(name) == "I" else _STRONG
    return {key: figures[column] for key, column in (_WEAK if is_weak else columns).items()}


def shape_figures(name: str, units: Units) -> dict[str, float]:
    """Give a shape's row of the table, by its headings and in these units. An HSS's wall is `tw`."""
    listed, figures = _listed(name)
    unit = units.inch if listed.startswith(("W", "HSS")) else 1e-3 * units.metre
    return {column: figure * unit ** _POWERS.get(column, 1) for column, figure in figures.items()}


def family_of(name: str) -> Family:
    """Say whether a shape is an I, or a rectangular or a round tube."""
    listed, _ = _listed(name)
    if not listed.startswith("HSS"):
        return "I"
    return "round" if listed.count("x") == 1 else "rectangular"


def require_shape(name: str) -> None:
    """Letter case and spaces are free, a fraction may be a decimal, and HE 300 B is HEB300."""
    _listed(name)


def _listed(name: str) -> tuple[str, dict[str, float]]:
    if (spelling := _spelling(name)) not in _shapes():
        raise InputError(unknown("shape", name, [listed for listed, _ in _shapes().values()]), "shape")
    return _shapes()[spelling]


def _spelling(name: str) -> str:
    text = re.sub(r"^HE(\d+)([ABM])$", r"HE\2\1", "".join(name.split()).upper().replace("×", "X"))
    fraction = r"(?:(\d{1,3})-)?(\d{1,3})/([1-9]\d?)"
    text = re.sub(fraction, lambda part: str(int(part[1] or 0) + int(part[2]) / int(part[3])), text)
    return re.sub(r"\d*\.\d+", lambda number: f"{float(number[0]):g}", text)


@cache
def _shapes() -> dict[str, tuple[str, dict[str, float]]]:
    lines = files(__package__).joinpath("shapes.csv").read_text("utf-8").splitlines()
    (_, *columns), *rows = csv.reader(line for line in lines if not line.startswith("#"))
    return {
        _spelling(name): (name, dict(zip(columns, map(float, figures), strict=False)))
        for name, *figures in rows
    }

"""Rolled and hollow steel shapes, by name."""

import csv
import math
import re
from functools import cache
from importlib.resources import files
from typing import Literal

from rsdra.core.errors import InputError, quoted
from rsdra.core.units import Units

Family = Literal["I", "rectangular", "round"]

_POWERS = {"A": 2, "Ix": 4, "Zx": 3, "Sx": 3, "Iy": 4, "Zy": 3, "Sy": 3, "J": 4}
_STRONG = {"A": "A", "I": "Ix", "Z": "Zx", "S": "Sx", "Iy": "Iy", "d": "d", "bf": "bf"}
_PLATES = {"tw": "tw", "tf": "tf", "k": "k"}
_WEAK = {"A": "A", "I": "Iy", "Z": "Zy", "S": "Sy", "d": "bf"}
_IN_INCHES = ("W", "HSS")
_DEEPEST_IN_INCHES = 48  # a larger first size is in millimetres
_MM_IN_AN_INCH = 25.4
_KG_PER_M_IN_LB_PER_FT = 1.48816
_METRIC_ROUNDING = 0.03
_LONGEST_NAME = 60
_BY_PROPERTIES = (
    "leave `shape` out and give the section's `A`, `I` and `Z` in the study's units "
    "(and `d`, `bf`, `tf` and `tw` for joints and `h1`)"
)


def shape_properties(name: str, is_weak: bool, units: Units) -> dict[str, float]:
    """Gives a shape's properties by a section's keys, for bending about one axis.

    Only an I shape on its strong axis has flanges and a web.
    """
    figures = shape_figures(name, units)
    columns = _STRONG | _PLATES if family_of(name) == "I" else _STRONG
    return {key: figures[column] for key, column in (_WEAK if is_weak else columns).items()}


def shape_figures(name: str, units: Units) -> dict[str, float]:
    """Give a shape's row of the table, by its headings and in these units. An HSS's wall is `tw`."""
    listed, figures = _listed(name)
    unit = units.inch if listed.startswith(_IN_INCHES) else 1e-3 * units.metre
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
        raise InputError(f"unknown shape {quoted(name)}; {_advice_on(spelling)}", "shape")
    return _shapes()[spelling]


def _advice_on(spelling: str) -> str:
    """Suggest a shape only from the same series, since a like name in another is an unrelated section."""
    series, sizes = _series_and_sizes(spelling)
    known = {listed: _series_and_sizes(each) for each, (listed, _) in _shapes().items()}
    alike = {listed: own for listed, (its, own) in known.items() if its == series and len(own) == len(sizes)}
    all_series = list(dict.fromkeys(its for its, _ in known.values()))
    if series not in all_series:
        return f"rsdra has only the series {', '.join(all_series)}. For any other, {_BY_PROPERTIES}"
    if not alike:
        example = next(listed for listed, (its, _) in known.items() if its == series)
        return f"a name in that series reads like {example!r}"
    is_metric = series in _IN_INCHES and sizes[0] > _DEEPEST_IN_INCHES
    if is_metric:
        others = _KG_PER_M_IN_LB_PER_FT if series == "W" else _MM_IN_AN_INCH
        sizes = [sizes[0] / _MM_IN_AN_INCH, *(size / others for size in sizes[1:])]
    nearest = min(alike, key=lambda listed: [abs(a - b) for a, b in zip(alike[listed], sizes, strict=True)])
    if not is_metric:
        return f"did you mean {nearest!r}? For a size that rsdra lacks, {_BY_PROPERTIES}"
    advice = f"rsdra has the {series} series by its US names, not its metric ones"
    if all(math.isclose(a, b, rel_tol=_METRIC_ROUNDING) for a, b in zip(alike[nearest], sizes, strict=True)):
        return f"{advice}; did you mean {nearest!r}? Otherwise {_BY_PROPERTIES}"
    return f"{advice}. Give that name, or {_BY_PROPERTIES}"


def _series_and_sizes(spelling: str) -> tuple[str, list[float]]:
    sizes = [float(size) for size in re.findall(r"\d*\.?\d+", spelling[:_LONGEST_NAME])]
    return "".join(re.findall(r"[^\W\d_X]", spelling)), sizes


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

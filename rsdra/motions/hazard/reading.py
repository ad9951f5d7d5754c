"""A hazard file as annual rates against the study's measure in g, with an account of how it was read."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

from rsdra.core.errors import InputError, located, quoted
from rsdra.core.files import read_text
from rsdra.core.warnings import CodedWarning, caution, prefixed
from rsdra.motions.hazard.cells import lines_of
from rsdra.motions.hazard.headings import (
    Quantity,
    Stated,
    is_in_percent,
    measure_in,
    quantity_in,
    unit_in,
    years_in,
)
from rsdra.motions.hazard.layouts import Curve, curves_in
from rsdra.motions.normalise import Normalise

MAX_BYTES = 8 * 2**20

_MOST_NAMED = 8
_SMALL_RISE = 1.1
_STRONGEST = 50.0  # in g
_SATURATED = 0.9
_YEARS_OPTION = "`hazard_years` (--hazard-years)"

_Found = TypeVar("_Found")
_Rows = list[tuple[float, float]]


class HazardFile(NamedTuple):
    """`rows` are an intensity in g and its annual rate of exceedance."""

    rows: _Rows
    understood: str
    warnings: list[CodedWarning]


def read_hazard(
    path: Path, measure: Normalise, years: float | None = None, choice: str | None = None
) -> HazardFile:
    """`years` is the time within which its probabilities hold, and `choice` picks one of several curves."""
    text = read_text(path, MAX_BYTES)
    with located(file=path):
        curves = curves_in(lines_of(text))
        curve = _chosen(curves, measure, choice, path.stem)
        quantity, years, warnings = _quantity_of(curve, years)
        unit, size = _first(unit_in, curve.intensity_heading, curve.label, curve.preamble) or ("g", 1.0)
        share = (
            0.01
            if quantity == "probability" and not curve.is_percent and is_in_percent(curve.value_heading)
            else 1.0
        )
        rows, rises = _falling(
            [(n, size * x, _rate(n, share * y, quantity, years)) for n, x, y in curve.rows], quantity
        )
        if rows[-1][0] > _STRONGEST and unit == "g" and rows[len(rows) // 2][0] > 0.2 * _STRONGEST:
            raise InputError(
                f"its intensities reach {rows[-1][0]:g} g; give their unit in the heading, as in 'Sa (cm/s2)'"
            )
    stated = _measure_of(curve, path.stem)
    against = f"{stated or 'an unnamed measure'} in {unit}"
    if not (stated and (stated.periods or measure.pga)):
        against += f", taken to be {measure.label}"
    held = {"rate": "annual rates of exceedance", "return period": "return periods in years"}.get(
        quantity, f"probabilities of exceedance in {years or 1:g} year{'s' * (years != 1)}"
    )
    where = f"{path.name} ({curve.label})" if curve.label else path.name
    understood = f"{where}: {held}, against {against}, from {rows[0][0]:.3g} to {rows[-1][0]:.3g} g"
    return HazardFile(rows, understood, [prefixed(path.name, warning) for warning in (*warnings, *rises)])


def annual_rates(rows: Sequence[tuple[float, float]], years: float | None) -> _Rows:
    """Of rows that hold probabilities in so many years; without `years`, they hold rates already."""
    rates = [
        (x, _rate(number, y, "probability", years) if years else y) for number, (x, y) in enumerate(rows, 1)
    ]
    return [row for row in rates if math.isfinite(row[1])]


def _first(find: Callable[[str], _Found | None], *texts: str) -> _Found | None:
    return next(filter(None, map(find, texts)), None)


def _measure_of(curve: Curve, name: str) -> Stated | None:
    """The nearest statement counts, but a further one may add the period.

    A file's name is the last resort.
    """
    texts = (curve.label, curve.value_heading, curve.intensity_heading, *curve.preamble.splitlines()[::-1])
    found = [each for each in map(measure_in, texts) if each]
    if (
        (named := measure_in(name))
        and (named.periods or named.kind == "pga")
        and any(word in name.lower() for word in ("sa", "pga"))
    ):
        found.append(named)
    return (
        next((each for each in found if each.kind == found[0].kind and each.periods), found[0])
        if found
        else None
    )


def _chosen(curves: Sequence[Curve], measure: Normalise, choice: str | None, name: str) -> Curve:
    numbered = dict(enumerate(curves, 1))
    if choice is not None:
        is_number = choice.isdecimal() and len(choice) < 9 and int(choice) in numbered
        words = choice.lower().replace(",", " ").split()
        numbered = {
            n: c
            for n, c in numbered.items()
            if (n == int(choice) if is_number else all(word in c.label.lower() for word in words))
        }
        numbered = {
            n: c for n, c in numbered.items() if choice.lower() in c.label.lower().split(", ")
        } or numbered
        if not numbered:
            raise InputError(f"has no curve {quoted(choice)}, only {_listed(dict(enumerate(curves, 1)))}")
    stated = {n: _measure_of(curve, name) for n, curve in numbered.items()}
    alike = {n: numbered[n] for n, each in stated.items() if each is None or each.is_like(measure)}
    if not alike:
        named = list(dict.fromkeys(map(str, stated.values())))
        raise InputError(
            f"is a hazard curve for {', '.join(named[:_MOST_NAMED])}, but the study's measure is "
            f"{measure.label}. "
            "Give a curve for that, or choose the file's measure with `intensity` and `period`"
        )
    if len(alike) > 1:
        raise InputError(
            f"holds {len(alike):,} curves; choose one with `hazard_curve` (--hazard-curve), by its "
            f"number or its words: {_listed(alike)}"
        )
    return alike.popitem()[1]


def _listed(curves: dict[int, Curve]) -> str:
    names = [
        f"{number} {quoted(curve.label or curve.value_heading)}"
        for number, curve in list(curves.items())[:_MOST_NAMED]
    ]
    return ", ".join(names) + ", …" * (len(curves) > _MOST_NAMED)


def _quantity_of(curve: Curve, given: float | None) -> tuple[Quantity, float | None, list[CodedWarning]]:
    texts = (curve.value_heading, curve.label, *curve.preamble.splitlines()[::-1])
    quantity, values = _first(quantity_in, *texts), [value for *_, value in curve.rows]
    if quantity is None and not (given or curve.is_percent):
        if _SATURATED <= max(values) <= 1:
            raise InputError(
                "does not say what its values are, and they level off at 1, as probabilities do. Give "
                f"{_YEARS_OPTION}, "
                "or head the column 'annual rate'"
            )
        return (
            "rate",
            None,
            [
                caution(
                    "hazard-quantity-assumed",
                    "no heading says what its values are, so they are read as annual rates. For "
                    f"probabilities, give {_YEARS_OPTION}.",
                )
            ],
        )
    if quantity not in (None, "probability"):
        if given:
            raise InputError(f"says that it holds {quantity}s, so {_YEARS_OPTION} does not apply")
        return quantity or "rate", None, []
    stated = _first(years_in, *texts)
    if stated and given and not math.isclose(stated, given):
        raise InputError(
            f"says that its probabilities are in {stated:g} years, but {_YEARS_OPTION} is {given:g}"
        )
    if not (stated or given):
        raise InputError(f"holds probabilities, but does not say in how many years. Give {_YEARS_OPTION}")
    return "probability", stated or given, []


def _rate(number: int, value: float, quantity: Quantity, years: float | None) -> float:
    """Infinite where exceedance is certain, which says nothing."""
    if value < 0 or (quantity == "probability" and value > 1):
        hint = "; for percentages, put (%) in the heading" * (1 < value <= 100)
        raise InputError(f"line {number}: {value:g} is no {quantity}{hint}")
    if quantity == "probability":
        return -math.log1p(-value) / (years or 1.0) if value < 1 else math.inf
    return value if quantity == "rate" else 1.0 / value if value else math.inf


def _falling(rows: list[tuple[int, float, float]], quantity: Quantity) -> tuple[_Rows, list[CodedWarning]]:
    """By rising intensity, without the rows that say nothing or rise a little."""
    rows = rows[::-1] if rows[0][1] > rows[-1][1] else rows
    kept: _Rows = []
    warnings = []
    for number, intensity, rate in rows:
        if intensity < 0 or (kept and intensity <= kept[-1][0]):
            if (intensity, rate) in kept[-1:]:
                continue
            raise InputError(
                f"line {number}: the intensities must be positive and in order, and {intensity:g} g is not"
            )
        if kept and rate > kept[-1][1]:
            if rate > _SMALL_RISE * kept[-1][1]:
                hint = "; if these are return periods, say so in the heading" * (
                    quantity == "rate" and rows[-1][2] > max(rows[0][2], 1)
                )
                raise InputError(f"line {number}: exceedance must become rarer as the intensity rises{hint}")
            warnings.append(
                caution(
                    "hazard-row-dropped",
                    f"line {number} is left out, since its rate is above the one before.",
                )
            )
        elif intensity and math.isfinite(rate):
            kept.append((intensity, rate))
    if len(kept := [row for row in kept if row[1]]) < 2:
        raise InputError("needs two rows or more with an intensity and an annual rate above zero")
    return kept, warnings

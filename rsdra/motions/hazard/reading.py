"""This module reads a hazard file as annual rates against the study's measure in g, and says how it did."""

import math
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np

from rsdra.core.errors import InputError, located
from rsdra.core.files import read_text
from rsdra.core.units import STANDARD_GRAVITY, acceleration_in_si
from rsdra.core.warnings import CodedWarning, caution, prefixed
from rsdra.motions.hazard import crisis, layouts, nrml, services
from rsdra.motions.hazard.choice import chosen_curve
from rsdra.motions.hazard.curve import Curve, a_spectrum
from rsdra.motions.hazard.headings import Quantity, is_in_percent, quantity_in, unit_in, years_in
from rsdra.motions.hazard.measures import measure_of, measure_warnings
from rsdra.motions.normalise import Normalise

MAX_BYTES, MAX_LINES, MAX_CELLS = 64 * 2**20, 2_000_000, 5_000_000

_SEPARATORS = ",;\t|<[{"
_SMALL_RISE = 1.1
_STRONGEST = 50.0  # in g
_SATURATED = 0.9
_MOST_OFTEN_ABOVE_ONE_G = 0.05  # This is a rate per year; the most active sites have a tenth of it.
_YEARS_OPTION, _UNIT_OPTION = "`hazard_years` (--hazard-years)", "`hazard_unit` (--hazard-unit)"

_Found = TypeVar("_Found")
_Rows = list[tuple[float, float]]


class HazardFile(NamedTuple):
    """A hazard file's `rows` each hold an intensity in g and its annual rate of exceedance."""

    rows: _Rows
    understood: str
    warnings: list[CodedWarning]


def read_hazard(
    path: Path,
    measure: Normalise,
    years: float | None = None,
    choice: str | None = None,
    unit: str | None = None,
) -> HazardFile:
    """Read the file's curve in this measure.

    `years` is the time within which its probabilities hold, `choice` picks one of several curves, and `unit`
    is that of its intensities. Each is needed only where the file leaves it open.
    """
    text = read_text(path, MAX_BYTES)
    with located(file=path):
        _refuse_too_many_cells(text)
        reader = next((each for each in (services, nrml, crisis) if each.recognises(text)), layouts)
        curve, warnings = chosen_curve(reader.curves_in(text), measure, choice, path)
        if len(curve.rows) < 2:
            raise _too_few_rows()
        unit, size, of_unit = _unit_of(curve, unit)
        quantity, years, of_quantity = _quantity_of(curve, years)
        is_percent = quantity == "probability" and not curve.is_percent and is_in_percent(curve.value_heading)
        rates = [
            (place, size * x, _rate(place, y / 100 if is_percent else y, quantity, years))
            for place, x, y in ((f"{curve.row_word} {number}", x, y) for number, x, y in curve.rows)
        ]
        rows, of_rows = _falling(rates, quantity)
        if rows[-1][0] > _STRONGEST and unit == "g" and rows[len(rows) // 2][0] > 0.2 * _STRONGEST:
            raise InputError(
                f"its intensities reach {rows[-1][0]:g} g; give their unit with {_UNIT_OPTION}, such as cm/s2"
            )
    warnings += [*of_unit, *of_quantity, *of_rows, *measure_warnings(curve, path, measure)]
    stated = measure_of(curve, path)
    against = f"{stated or 'an unnamed measure'} in {unit}"
    if not (stated and stated.is_complete):
        against += f", taken to be {measure.label}"
    where = f"{path.name} ({curve.label})" if curve.label else path.name
    span = f"from {rows[0][0]:.3g} to {rows[-1][0]:.3g} g"
    understood = f"{where}: {_in_words(quantity, years)}, against {against}, {span}"
    return HazardFile(rows, understood, [prefixed(path.name, warning) for warning in warnings])


def annual_rates(rows: Sequence[tuple[float, float]], years: float | None) -> _Rows:
    """Turn rows of probabilities in so many years into rates. Without `years`, they hold rates already."""
    rates = [
        (x, _rate(f"row {number}", y, "probability", years) if years else y)
        for number, (x, y) in enumerate(rows, 1)
    ]
    return [row for row in rates if math.isfinite(row[1])]


def _refuse_too_many_cells(text: str) -> None:
    """Counts the lines and cells before any is parsed, to bound every reader's time and memory."""
    if text.count("\n") > MAX_LINES:
        raise InputError(f"holds more than the limit of {MAX_LINES:,} lines")
    if max(sum(map(text.count, _SEPARATORS)), len(text.split(maxsplit=MAX_CELLS))) > MAX_CELLS:
        raise InputError(f"holds more than the limit of {MAX_CELLS:,} cells")


def _first(find: Callable[[str], _Found | None], *texts: str) -> _Found | None:
    return next(filter(None, map(find, texts)), None)


def _in_words(quantity: Quantity, years: float | None) -> str:
    if quantity == "probability":
        return f"probabilities of exceedance in {'1 year' if years == 1 else f'{years:g} years'}"
    return "annual rates of exceedance" if quantity == "rate" else "return periods in years"


def _unit_of(curve: Curve, given: str | None) -> tuple[str, float, list[CodedWarning]]:
    """Give the name of the intensities' unit and its size in g, with a warning if it is in doubt."""
    stated = _first(unit_in, curve.intensity_heading, curve.kind, "\n".join(curve.preamble))
    if given:
        size = acceleration_in_si(given) / STANDARD_GRAVITY
        if stated and not math.isclose(stated[1], size, rel_tol=1e-4):
            raise InputError(f"says that its intensities are in {stated[0]}, but {_UNIT_OPTION} is {given!r}")
        return given, size, []
    if stated or curve.has_usual_unit:
        return *(stated or ("g", 1.0)), []
    if (highest := max(x for _, x, _ in curve.rows)) > _STRONGEST:
        raise InputError(
            f"does not say in which unit its intensities are, and they reach {highest:g}. Give "
            f"{_UNIT_OPTION}, such as cm/s2"
        )
    message = f"it states no unit, so its intensities are read in g. For another, give {_UNIT_OPTION}."
    return "g", 1.0, [caution("hazard-unit-assumed", message)]


def _quantity_of(curve: Curve, given: float | None) -> tuple[Quantity, float | None, list[CodedWarning]]:
    """Give what the values are and the years of a probability, with a warning if they are in doubt."""
    texts = (curve.value_heading, curve.kind, *curve.preamble)
    quantity = _first(quantity_in, *texts)
    if quantity is None and not (given or curve.is_percent):
        _refuse_unless_rates(curve)
        message = (
            "no heading says what its values are, so they are read as annual rates. For probabilities, give "
            f"{_YEARS_OPTION}."
        )
        return "rate", None, [caution("hazard-quantity-assumed", message)]
    if quantity and quantity != "probability":
        if given:
            raise InputError(f"says that it holds {quantity}s, so {_YEARS_OPTION} does not apply")
        return quantity, None, []
    stated = _first(years_in, *texts)
    if stated and given and not math.isclose(stated, given):
        raise InputError(
            f"says that its probabilities are in {stated:g} years, but {_YEARS_OPTION} is {given:g}"
        )
    if not (stated or given):
        raise InputError(f"holds probabilities, but does not say in how many years. Give {_YEARS_OPTION}")
    return "probability", stated or given, []


def _refuse_unless_rates(curve: Curve) -> None:
    """Refuse values without a heading that can hardly be annual rates."""
    x, y = np.array(sorted(row[1:] for row in curve.rows)).T
    if line := next(
        (each for each in curve.preamble if re.search(r"(?i)spectr(um|a\b)|\buhs\b", each)), None
    ):
        raise a_spectrum(f"it says {line[:60]!r}")
    # Rates fall by many powers of ten, and return periods rise, but a spectrum does neither.
    is_like_a_spectrum = x[0] <= 1 <= x[-1] <= _STRONGEST and y[-1] < y.max() < 1e3 * y[-1]
    if is_like_a_spectrum and (at_one_g := np.interp(1, x, y)) > _MOST_OFTEN_ABOVE_ONE_G:
        raise a_spectrum(
            f"as a curve it would have 1 g exceeded {at_one_g:.2g} times a year, and no heading says that it "
            "holds annual rates"
        )
    if _SATURATED <= y.max() <= 1:
        raise InputError(
            "does not say what its values are, and they level off at 1, as probabilities do. Give "
            f"{_YEARS_OPTION}, or head the column 'annual rate'"
        )


def _rate(place: str, value: float, quantity: Quantity, years: float | None) -> float:
    """Give the annual rate, which is infinite where exceedance is certain."""
    if value < 0 or (quantity == "probability" and value > 1):
        hint = "; for percentages, put (%) in the heading" if 1 < value <= 100 else ""
        raise InputError(f"{place}: {value:g} is no {quantity}{hint}")
    if quantity == "probability":
        return -math.log1p(-value) / (years or 1.0) if value < 1 else math.inf
    if quantity == "return period":
        return 1.0 / value if value else math.inf
    return value


def _falling(rows: list[tuple[str, float, float]], quantity: Quantity) -> tuple[_Rows, list[CodedWarning]]:
    """Order the rows by rising intensity, and leave out those that say nothing or rise a little."""
    rows = rows[::-1] if rows[0][1] > rows[-1][1] else rows
    kept = _Rows()
    dropped = []
    for place, intensity, rate in rows:
        if intensity < 0 or (kept and intensity <= kept[-1][0]):
            if (intensity, rate) in kept[-1:]:
                continue
            raise InputError(
                f"{place}: the intensities must be positive and in order, and {intensity:g} g is not"
            )
        if kept and rate > _SMALL_RISE * kept[-1][1]:
            may_be_periods = quantity == "rate" and rows[-1][2] > max(rows[0][2], 1)
            hint = "; if these are return periods, say so in the heading" if may_be_periods else ""
            raise InputError(f"{place}: exceedance must become rarer as the intensity rises{hint}")
        if kept and rate > kept[-1][1]:
            dropped.append(place)
        elif intensity and math.isfinite(rate):
            kept.append((intensity, rate))
    kept = [row for row in kept if row[1]]
    if len(kept) < 2:
        raise _too_few_rows()
    if not dropped:
        return kept, []
    more = f" So are {len(dropped) - 1:,} more." if len(dropped) > 1 else ""
    message = f"{dropped[0]} is left out, since its rate is above the one before.{more}"
    return kept, [caution("hazard-row-dropped", message)]


def _too_few_rows() -> InputError:
    return InputError("needs two rows or more with an intensity and an annual rate above zero")

"""A site's hazard curve, and the annual rate of failure that a fragility curve gives with it."""

import math
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError, quoted
from rsdra.core.files import read_text
from rsdra.reliability.lognormal_fit import Probit

_MAX_BYTES = 2**20
_STEPS = 2000
_NOTICEABLE = 0.02
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A).*")  # but not a spreadsheet's error


class Hazard:
    """Annual rates of exceedance against intensity in g, joined by straight lines on log-log axes."""

    def __init__(self, rows: Sequence[tuple[float, float]]) -> None:
        self.rows = tuple(rows)
        table = np.array(rows, dtype=np.float64).reshape(-1, 2)
        if (np.diff(table[:, 0]) <= 0).any() or (table < 0).any():
            raise InputError("the first column's intensities must rise, and no value may be negative")
        if (np.diff(table[:, 1]) > 0).any():
            raise InputError(
                "annual rates of exceedance fall as the intensity rises; are these return periods?"
            )
        self._x, self._rate = np.log(table[(table > 0).all(axis=1)]).T
        if len(self._x) < 2:
            raise InputError("needs two rows or more with an intensity and an annual rate above zero")

    def annual_rate(self, fragility: Probit) -> Floats:
        """∫ P |dH|. What exceeds the last intensity fails with that intensity's probability."""
        x = np.linspace(self._x[0], self._x[-1], _STEPS + 1)
        rates = np.exp(np.interp(x, self._x, self._rate))
        return fragility.at(np.exp(np.append(0.5 * (x[1:] + x[:-1]), x[-1]))) @ -np.diff(rates, append=0.0)

    def warnings(self, fragility: Probit) -> list[str]:
        """Where the curve's ends cut off a noticeable part of the rate."""
        rate, (first, last), warnings = float(self.annual_rate(fragility)), np.exp(self._x[[0, -1]]), []
        slope = (self._rate[1] - self._rate[0]) / (self._x[1] - self._x[0])
        below = [
            (first / 10, math.exp(min(self._rate[0] - slope * math.log(10), 700.0))),
            (first, math.exp(self._rate[0])),
        ]
        at_first, at_last = fragility.at(np.array([first, last]))
        if Hazard(below).annual_rate(fragility) - at_first * below[1][1] > _NOTICEABLE * rate:
            warnings.append(
                f"The hazard curve starts at {first:g} g, and weaker motions would add to the rate."
            )
        if (1 - at_last) * math.exp(self._rate[-1]) > _NOTICEABLE * rate:
            warnings.append(
                f"The hazard curve ends at {last:g} g, and stronger motions would add to the rate."
            )
        return warnings


def read_hazard(path: Path) -> Hazard:
    """Two columns below any headings, split by commas, semicolons or blanks."""
    rows: list[tuple[float, float]] = []
    for number, line in enumerate(read_text(path, _MAX_BYTES).splitlines(), 1):
        text = _COMMENT.sub("", line).strip()
        has_decimal_commas = ";" in text or "\t" in text or (text.startswith('"') and text.count(",") > 1)
        if has_decimal_commas:
            text = re.sub(r"(?<=\d),(?=\d)", ".", text)
        cells = re.findall(r'[^\s,;"]+', text)
        values = [_number(cell) for cell in cells]
        is_damaged_row = len(cells) in (2, 3) and 0 < values[-1] < 1
        if not cells or (not rows and math.isnan(values[0]) and not is_damaged_row):
            if re.search(r"/s|\bgal\b|%\s*g", text, re.IGNORECASE):
                raise InputError(f"line {number}: intensities must be in g: {quoted(line)}", file=path)
            continue
        if len(values) != 2 or not all(map(math.isfinite, values)):
            raise InputError(
                f"line {number} is not an intensity and an annual rate: {quoted(line)}", file=path
            )
        rows.append((values[0], values[1]))
    try:
        return Hazard(rows)
    except InputError as error:
        raise InputError(error.cause, file=path) from None


def _number(cell: str) -> float:
    try:
        return float(cell.lower().replace("d", "e"))
    except ValueError:
        return math.nan

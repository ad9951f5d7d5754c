"""A site's hazard curve, and the annual rate of failure that a fragility curve gives with it."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError, located
from rsdra.core.warnings import CodedWarning, caution
from rsdra.motions.hazard.reading import annual_rates, read_hazard
from rsdra.motions.normalise import Normalise
from rsdra.reliability.lognormal_fit import Probit
from rsdra.study.fragility import FragilitySettings

_STEPS = 1000
_NOTICEABLE = 0.02


class Hazard:
    """Annual rates of exceedance against intensity in g, joined by straight lines on log-log axes."""

    def __init__(
        self, rows: Sequence[tuple[float, float]], understood: str = "", notes: Sequence[CodedWarning] = ()
    ) -> None:
        """`understood` says how a file was read, and `notes` what was doubtful in it."""
        self.rows, self.notes = tuple(rows), notes
        self.understood = understood or "annual rates of exceedance, against the study's measure in g"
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

    def warnings(self, fragility: Probit) -> list[CodedWarning]:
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
                caution(
                    "hazard-short",
                    f"The hazard curve starts at {first:g} g, and weaker motions would add to the rate.",
                )
            )
        if (1 - at_last) * math.exp(self._rate[-1]) > _NOTICEABLE * rate:
            warnings.append(
                caution(
                    "hazard-short",
                    f"The hazard curve ends at {last:g} g, and stronger motions would add to the rate.",
                )
            )
        return warnings


def hazard_of(settings: FragilitySettings, measure: Normalise, folder: Path) -> Hazard | None:
    """The settings' curve, which must be in that measure."""
    if settings.hazard is None:
        for key in ("hazard_years", "hazard_curve"):
            if getattr(settings, key) is not None:
                raise InputError("needs a `hazard`", f"fragility.{key}")
        return None
    with located("fragility.hazard"):
        if isinstance(settings.hazard, str | Path):
            return Hazard(
                *read_hazard(folder / settings.hazard, measure, settings.hazard_years, settings.hazard_curve)
            )
        return Hazard(annual_rates(settings.hazard, settings.hazard_years))


def holding(settings: FragilitySettings, hazard: Hazard | None) -> FragilitySettings:
    """With the annual rates themselves, so that it depends on no file."""
    return settings.replace(hazard=hazard and hazard.rows, hazard_years=None, hazard_curve=None)

"""This module combines a site's hazard curve and a fragility curve into an annual rate of failure."""

import math
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError, located
from rsdra.core.units import STANDARD_GRAVITY, acceleration_in_si
from rsdra.core.warnings import CodedWarning, caution, critical
from rsdra.motions.hazard.reading import annual_rates, read_hazard
from rsdra.motions.normalise import Normalise
from rsdra.reliability.lognormal_fit import Probit
from rsdra.study.fragility import FragilitySettings

_STEPS = (250, 1000, 250)  # below the table, within it, and above it
_REACH = math.log(1000)  # The extension reaches this far, in the logarithm of the intensity.
_MOST_FREQUENT = 10.0  # This is a rate per year. Real curves level off, so the extension rises no further.
# An extension that gives these shares of the annual rate earns a caution, and a critical warning.
_NOTICEABLE, _MOST = 0.05, 0.5


class Contributions(NamedTuple):
    """These are the annual rate of failure that each narrow band of intensities brings, in two parts.

    The table alone says that nothing weaker than its first row fails, and that whatever exceeds its last row
    fails as often as that row does. The extension gives the rest.
    """

    intensities: Floats
    of_table: Floats
    of_extension: Floats


class Hazard:
    """A hazard curve gives annual rates of exceedance against intensity in g, straight on log-log axes.

    The first and the last of those lines go on beyond the table. `table` has its rows above zero, and
    `intensities` and `rates` are the whole curve, on which the integral is taken.
    """

    def __init__(
        self, rows: Sequence[tuple[float, float]], understood: str = "", notes: Sequence[CodedWarning] = ()
    ) -> None:
        """Builds the curve. `understood` says how a file was read, and `notes` what was doubtful in it."""
        self.rows, self.notes = tuple(rows), notes
        self.understood = understood or "annual rates of exceedance, against the study's measure in g"
        table = np.array(rows, dtype=np.float64).reshape(-1, 2)
        if (np.diff(table[:, 0]) <= 0).any() or (table < 0).any():
            raise InputError("the first column's intensities must rise, and no value may be negative")
        if (np.diff(table[:, 1]) > 0).any():
            raise InputError(
                "annual rates of exceedance fall as the intensity rises; are these return periods?"
            )
        self.table = table[(table > 0).all(axis=1)]
        if len(self.table) < 2:
            raise InputError("needs two rows or more with an intensity and an annual rate above zero")
        never = table[table[:, 1] == 0, 0].min(initial=math.inf)
        self.intensities, self.rates = _extended(self.table, never)
        # What exceeds the curve's end is one last band, which fails with the probability of that end.
        self._bands = np.append(np.sqrt(self.intensities[1:] * self.intensities[:-1]), self.intensities[-1])
        self._occurrences = -np.diff(self.rates, append=0.0)

    def annual_rate(self, fragility: Probit) -> Floats:
        """Integrate ∫ P |dH| over the extended curve, for one fragility curve or an array of them."""
        return fragility.at(self._bands) @ self._occurrences

    def contributions(self, fragility: Probit) -> Contributions:
        """Split one fragility curve's annual rate by intensity, and by what it rests on."""
        first, last = self.table[[0, -1], 0]
        whole = fragility.at(self._bands) * self._occurrences
        of_table = fragility.at(np.minimum(self._bands, last)) * self._occurrences * (self._bands >= first)
        return Contributions(self._bands, of_table, whole - of_table)

    def extended_share(self, fragility: Probit) -> float:
        """Give the share of the annual rate that the table alone would not have given."""
        _, of_table, of_extension = self.contributions(fragility)
        rate = of_table.sum() + of_extension.sum()
        return float(of_extension.sum() / rate) if rate else 1.0

    def warnings(self, fragility: Probit) -> list[CodedWarning]:
        """Warn where the extension gives a noticeable part of the rate."""
        if (share := self.extended_share(fragility)) <= _NOTICEABLE:
            return []
        first, last = self.table[[0, -1], 0]
        parts = self.contributions(fragility)
        is_below = parts.of_extension[parts.intensities < first].sum() > 0.5 * parts.of_extension.sum()
        message = (
            f"`fragility.hazard` runs from {first:g} to {last:g} g, and {share:.0%} of the annual rate comes "
            "from extending it as a straight line on log-log axes. Real curves bend down, so the rate is "
            f"probably too high; the median and the dispersion are not affected. Add rows "
            f"{f'below {first:g}' if is_below else f'above {last:g}'} g."
        )
        return [(critical if share > _MOST else caution)("hazard-extended", message)]


def _extended(table: Floats, never: float) -> tuple[Floats, Floats]:
    """Give finely spaced intensities and their rates. The site's table says that none exceeds `never`."""
    x, y = np.log(table).T
    first_slope, last_slope = (np.diff(y) / np.diff(x))[[0, -1]]
    below, above = _REACH, min(_REACH, math.log(never) - x[-1])
    if first_slope:
        below = min(below, max(math.log(_MOST_FREQUENT) - y[0], 0.0) / -first_slope)
    ends = [x[0] - below, x[0], x[-1], x[-1] + above]
    zones = [np.linspace(*zone, steps + 1) for zone, steps in zip(pairwise(ends), _STEPS, strict=True)]
    fine = np.unique(np.concatenate(zones))
    beyond = first_slope * np.minimum(fine - x[0], 0.0) + last_slope * np.maximum(fine - x[-1], 0.0)
    return np.exp(fine), np.exp(np.interp(fine, x, y) + beyond)


def hazard_of(settings: FragilitySettings, measure: Normalise, folder: Path) -> Hazard | None:
    """Returns the settings' hazard curve, which must be in `measure`, or None if they have none."""
    if settings.hazard is None:
        for key in ("hazard_years", "hazard_curve", "hazard_unit"):
            if getattr(settings, key) is not None:
                raise InputError("needs a `hazard`", f"fragility.{key}")
        return None
    with located("fragility.hazard"):
        if isinstance(settings.hazard, str | Path):
            given = (settings.hazard_years, settings.hazard_curve, settings.hazard_unit)
            return Hazard(*read_hazard(folder / settings.hazard, measure, *given))
        size = acceleration_in_si(settings.hazard_unit or "g") / STANDARD_GRAVITY
        return Hazard(annual_rates([(size * x, y) for x, y in settings.hazard], settings.hazard_years))


def holding(settings: FragilitySettings, hazard: Hazard | None) -> FragilitySettings:
    """Returns the settings with the annual rates themselves in them, so that they depend on no file."""
    return settings.replace(
        hazard=hazard and hazard.rows, hazard_years=None, hazard_curve=None, hazard_unit=None
    )

"""The measure of a record's intensity, and the value that it is scaled to."""

import math
from collections.abc import Sequence
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, StrictBool, model_validator

from rsdra.core.errors import InputError
from rsdra.core.schema import Number, Positive, Spec, listing
from rsdra.core.units import STANDARD_GRAVITY
from rsdra.motions.record import Record

Measure = Literal["sa", "pga", "sa_avg"]
MEASURES: tuple[Measure, ...] = ("sa", "pga", "sa_avg")
PeriodRange = Annotated[Sequence[Positive], listing("shortest period", "longest period")]

_AVERAGED_PERIODS = 40
_USUAL_RANGE = (0.2, 3.0)  # times the first period


class Normalise(Spec):
    """The intensity that a record is scaled to: one of `pga`, `sa` and `sa_avg`.

    Parameters
    ----------
    pga
        Its peak acceleration, in g.
    sa
        Its spectral acceleration, in g.
    period
        Of `sa`, in seconds. In a study, by default the frame's first.
    damping
        Of the spectrum, as a fraction of critical.
    sa_avg
        The geometric mean of its spectral accelerations at 40 evenly spaced periods, in g.
    periods
        The shortest and the longest of those, in seconds. In a study, by default 0.2 and 3 times the first.
    as_set
        Scales a suite as FEMA P-695 does: each record by its normalisation factor, and then all by one
        factor, so that their geometric mean has this intensity.
    """

    pga: Positive | None = None
    sa: Positive | None = None
    period: Positive | None = None
    damping: Annotated[Number, Field(ge=0, lt=1)] = 0.05
    sa_avg: Positive | None = None
    periods: PeriodRange | None = None
    as_set: StrictBool = False

    @model_validator(mode="after")
    def _has_one_target(self) -> Self:
        if [self.pga, self.sa, self.sa_avg].count(None) != 2 or (self.period and not self.sa):
            raise InputError(
                "needs either `pga`, or `sa` and perhaps its `period`, or `sa_avg` and perhaps its `periods`"
            )
        if self.periods and not (self.sa_avg and self.periods[0] < self.periods[1]):
            raise InputError("are the shortest and then the longest period of `sa_avg`", "periods")
        return self

    @property
    def measure(self) -> Measure:
        """The name of the field that is given."""
        return next(measure for measure in MEASURES if getattr(self, measure))

    @property
    def target(self) -> float:
        """Its value, in g."""
        return float(getattr(self, self.measure))

    @property
    def label(self) -> str:
        """The measure's name, such as "Sa(1.5 s, 5 %)"."""
        periods = " to ".join(f"{period:g}" for period in self.periods or [self.period or 0.0] if period)
        name = (
            f"{self.measure.capitalize()}({periods or 'T1'}{' s' * bool(periods)}, {100 * self.damping:g} %)"
        )
        return ("PGA" if self.pga else name) + " of the set" * self.as_set

    @property
    def needs_period(self) -> bool:
        """Whether it leaves its periods to the frame."""
        return not (self.pga or self.period or self.periods)

    def for_frame(self, first_period: float) -> "Normalise":
        """Fill in the periods that were left open.

        Parameters
        ----------
        first_period
            The frame's, in seconds.

        Returns
        -------
        Normalise
            The copy.
        """
        if not self.needs_period:
            return self
        periods = [float(f"{share * first_period:.4g}") for share in _USUAL_RANGE]
        return self.replace(period=first_period) if self.sa else self.replace(periods=periods)

    def intensity_of(self, record: Record) -> float:
        """Measure a record.

        Parameters
        ----------
        record
            The `Record`.

        Returns
        -------
        float
            Its intensity as it stands, in g.
        """
        if self.needs_period:
            raise InputError(f"is required with `{self.measure}`", "period" if self.sa else "periods")
        periods = (
            np.linspace(self.periods[0], self.periods[1], _AVERAGED_PERIODS)
            if self.periods
            else [self.period or 0.0]
        )
        if not (spectrum := record.spectrum(periods, self.damping)).all():
            raise InputError("a record that is all zeros cannot be scaled")
        return (math.exp(np.log(spectrum).mean()) if self.periods else spectrum.item()) / STANDARD_GRAVITY

    def factor(self, record: Record) -> float:
        """Find what brings a record to this intensity.

        Parameters
        ----------
        record
            The `Record`.

        Returns
        -------
        float
            The factor on its values.
        """
        return self.target / self.intensity_of(record)


def normalisation_factors(records: Sequence[Record]) -> list[float]:
    """FEMA P-695's, if every record has one; else those that give each record their median peak velocity."""
    if all("normalisation_factor" in record.metadata for record in records):
        return [float(record.metadata["normalisation_factor"]) for record in records]
    velocities = np.array([record.pgv for record in records])
    return list(map(float, np.median(velocities) / velocities))

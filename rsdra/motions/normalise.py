"""This module defines the measure of a record's intensity, and the value that it is scaled to."""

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
    """This is the intensity that a record is scaled to: one of `pga`, `sa` and `sa_avg`.

    Parameters
    ----------
    pga
        Its peak acceleration, in g.
    sa
        Its spectral acceleration, in g.
    period
        The period of `sa`, in seconds. In a study it is by default the frame's first period.
    damping
        The damping of the spectrum, as a fraction of critical.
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
        """Returns the name of the measure that is given: "sa", "pga" or "sa_avg"."""
        return next(measure for measure in MEASURES if getattr(self, measure))

    @property
    def target(self) -> float:
        """Returns the intensity that a record is scaled to, in g."""
        return float(getattr(self, self.measure))

    @property
    def label(self) -> str:
        """Returns the measure's name, such as "Sa(1.5 s, 5 %)"."""
        periods = " to ".join(f"{period:g}" for period in self.periods or [self.period or 0.0] if period)
        at = f"{periods} s" if periods else "T1"
        name = "PGA" if self.pga else f"{self.measure.capitalize()}({at}, {100 * self.damping:g} %)"
        return f"{name} of the set" if self.as_set else name

    @property
    def needs_period(self) -> bool:
        """Says whether the measure's periods are left to be taken from the frame."""
        return not (self.pga or self.period or self.periods)

    def for_frame(self, first_period: float) -> "Normalise":
        """Fill in the periods that were left open.

        Parameters
        ----------
        first_period
            The frame's first period, in seconds.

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
        """Measure a record's intensity.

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
        """Find the factor that brings a record to this intensity.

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
    """Returns FEMA P-695's factors if every record has one, or else those that give each the median PGV."""
    if all("normalisation_factor" in record.metadata for record in records):
        return [float(record.metadata["normalisation_factor"]) for record in records]
    velocities = np.array([record.pgv for record in records])
    return list(map(float, np.median(velocities) / velocities))

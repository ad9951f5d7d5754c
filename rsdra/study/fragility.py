"""This module defines a study's [fragility] table."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, TypeAdapter, model_validator

from rsdra.core.errors import InputError
from rsdra.core.schema import Label, Listed, Number, Ordinal, Positive, Spec, listing, one_of
from rsdra.motions.normalise import Measure, PeriodRange
from rsdra.motions.source import AccelerationUnit

MAX_LEVELS, MAX_SAMPLES = 100, 10_000

Scheme = Literal["ida", "stripes"]
_Rows = Annotated[Sequence[Annotated[tuple[Number, Number], listing("intensity", "annual rate")]], Listed]


def _hazard(value: Any) -> Any:
    return (
        value if value is None or isinstance(value, str | Path) else TypeAdapter(_Rows).validate_python(value)
    )


class FragilitySettings(Spec):
    """This table says how `Study.fragility_curves` samples the intensities.

    Parameters
    ----------
    method
        "ida" takes the same structures through every level; "stripes" draws new ones for each.
    intensity
        "sa", "pga" or "sa_avg". By default the measure of the ground motion's `normalise`, or else Sa.
    period
        The period of Sa, in seconds. By default the frame's first.
    levels
        Rising intensities, in g.
    samples
        The structures for each record and level.
    hazard
        A file of the site's hazard curve, or its rows of an intensity in g and an annual rate.
    hazard_years
        The curve holds probabilities of exceedance in this many years. Needed only if its heading is silent.
    hazard_curve
        Which of a file's several curves to take: its number from 1, its site's longitude and latitude in
        degrees, or words of its label.
    periods
        The shortest and the longest period of "sa_avg", in seconds.
    collapse_samples
        The structures for each record in `Study.collapse`. By default the nominal one alone.
    hazard_unit
        The unit of the hazard file's intensities, such as "cm/s2". Needed if the file does not say.
    """

    method: Annotated[Scheme, one_of("method", Scheme)] = "ida"
    intensity: Annotated[Measure, one_of("intensity", Measure)] | None = None
    period: Positive | None = None
    levels: Annotated[Sequence[Positive], Listed, Field(min_length=2, max_length=MAX_LEVELS)] | None = None
    samples: Annotated[Ordinal, Field(le=MAX_SAMPLES)] = 24
    hazard: Annotated[str | Path | Sequence[tuple[float, float]] | None, PlainValidator(_hazard)] = None
    hazard_years: Positive | None = None
    hazard_curve: Label | None = None
    periods: PeriodRange | None = None
    collapse_samples: Annotated[Ordinal, Field(le=MAX_SAMPLES)] | None = None
    hazard_unit: AccelerationUnit | None = None

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        if any(b <= a for a, b in pairwise(self.levels or ())):
            raise InputError("must rise", "levels")
        if self.period and self.intensity not in (None, "sa"):
            raise InputError("applies to Sa only", "period")
        if self.periods and (
            self.period or self.intensity not in (None, "sa_avg") or self.periods[0] >= self.periods[1]
        ):
            raise InputError('are the shortest and then the longest period of "sa_avg"', "periods")
        return self

"""This module defines what `Study.collapse` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from rsdra.analyses.collapse.p695 import Assessment
from rsdra.analyses.fragility.result import FragilityCurve, Interval, curve_row
from rsdra.runs.results import Rows, Saved


@dataclass(frozen=True)
class RecordCapacity:
    """This is the frame's collapse capacity under one record.

    Attributes
    ----------
    capacity
        The lowest intensity that collapses it, in g; with samples, their median. None if 50 g does not.
    storey
        The storey that drifted most at collapse, from 1; with samples, the commonest. None if unknown.
    capacities
        The capacity of each sampled structure, in g.
    ida
        Rows of an intensity in g and the largest drift, of the structure whose capacity is the middle one.
    """

    capacity: float | None
    storey: int | None
    capacities: tuple[float | None, ...]
    ida: tuple[tuple[float, float], ...]


@dataclass(frozen=True, kw_only=True)
class Collapse(Saved):
    """This holds each record's collapse intensity, and the lognormal fragility that they make.

    Attributes
    ----------
    intensity
        The name of the measure.
    samples
        The structures for each record; None for the nominal frame.
    records
        A `RecordCapacity` for each, by name.
    median, median_interval, dispersion, dispersion_interval
        The capacities' geometric mean in g, and the standard deviation of their logarithms; with 95 %
        intervals.
    record_share, structural_share, annual_rate, annual_rate_interval
        As in a `FragilityCurve`.
    pf_in_50_years, pf_in_50_years_interval, band, extended_share
        These too are as in a `FragilityCurve`.
    storeys
        The share of the collapses in each storey, from the first up.
    fractiles
        The IDA curves' "16", "50" and "84" % fractiles: the intensity in g at each of the drifts in "drift".
    p695
        The `Assessment`, if the study has a `P695`.
    hazard
        What the hazard curve was understood to hold, in words.
    sound
        False if a warning is critical.
    recordings
        As in a `Fragility`.
    title, seed, evaluations, reused, collapsed, unconverged, invalid, incidents, warnings, finished, folder
        As in a `Result`.
    time_step_errors
        A `StepError` for each curve, by its name.
    """

    intensity: str = ""
    samples: int | None = None
    records: Mapping[str, RecordCapacity] = field(default_factory=dict)
    median: float | None = None
    median_interval: Interval | None = None
    dispersion: float | None = None
    dispersion_interval: Interval | None = None
    record_share: float | None = None
    structural_share: float | None = None
    annual_rate: float | None = None
    annual_rate_interval: Interval | None = None
    pf_in_50_years: float | None = None
    pf_in_50_years_interval: Interval | None = None
    storeys: tuple[float, ...] = ()
    fractiles: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    p695: Assessment | None = None
    hazard: str | None = None
    sound: bool = False
    band: tuple[tuple[float, float, float], ...] = field(default=(), repr=False)
    extended_share: float | None = None
    recordings: Mapping[str, str] = field(default_factory=dict)

    @property
    def trustworthy(self) -> bool:
        """Says whether the run finished, and its figures can be relied on."""
        return self.finished and self.sound

    @property
    def curve(self) -> FragilityCurve:
        """Returns the result's figures as a `FragilityCurve`."""
        return FragilityCurve((), (), trustworthy=self.sound, **{key: getattr(self, key) for key in FIGURES})

    def rows(self) -> Rows:
        """Lay the result out as tables.

        Returns
        -------
        dict
            The rows of `limit_states`, `records` and `ida`.
        """
        records = self.records.items()
        ida: list[dict[str, Any]] = [
            {"record": name, "intensity": x, "drift": y} for name, each in records for x, y in each.ida
        ]
        return {
            "limit_states": [curve_row("collapse", self.curve)],
            "records": [
                {"record": name, "capacity": each.capacity, "storey": each.storey} for name, each in records
            ],
            "ida": ida,
        }


FIGURES = [
    name for name in FragilityCurve.__annotations__ if name not in ("failures", "warnings", "trustworthy")
]

"""This module defines what `Study.fragility_curves` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from rsdra.core.warnings import CodedWarning
from rsdra.runs.results import Rows, Saved, gathered

Interval = tuple[float, float]


@dataclass(frozen=True)
class FragilityCurve:
    """This is one limit state's P = Φ(ln(x / median) / dispersion). A figure that cannot be found is None.

    Attributes
    ----------
    failures
        How many analyses failed at each level.
    warnings
        Sentences for the user.
    median, median_interval
        The median in g, with its 95 % interval.
    dispersion, dispersion_interval
        The standard deviation of the logarithm, with its interval.
    record_share, structural_share
        The shares of the dispersion's square that come from the records and from the structure.
    annual_rate, annual_rate_interval
        The rate of failure per year, if a hazard curve was given.
    pf_in_50_years, pf_in_50_years_interval
        The probability that follows from that rate.
    trustworthy
        False if a warning of the curve or of the run is critical.
    band
        Rows of an intensity in g, and the ends of P's interval there.
    extended_share
        The share of the annual rate that comes from extending the hazard curve beyond its rows.
    """

    failures: tuple[int, ...]
    warnings: tuple[CodedWarning, ...]
    median: float | None = None
    dispersion: float | None = None
    median_interval: Interval | None = None
    dispersion_interval: Interval | None = None
    record_share: float | None = None
    structural_share: float | None = None
    annual_rate: float | None = None
    annual_rate_interval: Interval | None = None
    pf_in_50_years: float | None = None
    pf_in_50_years_interval: Interval | None = None
    trustworthy: bool = False
    band: tuple[tuple[float, float, float], ...] = field(default=(), repr=False)
    extended_share: float | None = None


@dataclass(frozen=True, kw_only=True)
class Fragility(Saved):
    """`Study.fragility_curves` returns this: a fragility curve for each limit state.

    Attributes
    ----------
    method, intensity
        "ida" or "stripes", and the name of the intensity measure.
    levels
        The intensities, in g.
    records
        Their names.
    samples, trials
        The analyses at each level: for one record, and for all.
    collapses
        How many collapsed at each level.
    limit_states
        A `FragilityCurve` for each, by name.
    median_responses
        The IDA curves: each response by record and level, in the study's units. NaN where most samples did
        not complete.
    hazard
        What the hazard curve was understood to hold, in words.
    recordings
        For each record, the first record of the same recording. Components of one are not independent.
    title, seed, evaluations, reused, collapsed, unconverged, invalid, incidents, warnings, finished, folder
        As in a `Result`.
    time_step_errors
        A `StepError` for each curve, by its name.
    """

    method: str = ""
    intensity: str = ""
    levels: tuple[float, ...] = ()
    records: tuple[str, ...] = ()
    samples: int = 0
    trials: int = 0
    collapses: tuple[int, ...] = ()
    limit_states: Mapping[str, FragilityCurve] = field(default_factory=dict)
    median_responses: Mapping[str, tuple[tuple[float, ...], ...]] = field(default_factory=dict, repr=False)
    hazard: str | None = None
    recordings: Mapping[str, str] = field(default_factory=dict)

    @property
    def trustworthy(self) -> bool:
        """Says whether the run finished, and every curve can be trusted."""
        return self.finished and all(curve.trustworthy for curve in self.limit_states.values())

    def all_warnings(self) -> list[CodedWarning]:
        """Gather the warnings of the run and of its curves.

        Returns
        -------
        list
            Sentences for the user.
        """
        return [*self.warnings, *gathered({name: c.warnings for name, c in self.limit_states.items()})]

    def rows(self) -> Rows:
        """Lay the result out as tables.

        Returns
        -------
        dict
            The rows of each table, by its name.
        """
        return {
            "limit_states": [curve_row(name, curve) for name, curve in self.limit_states.items()],
            "levels": [
                {
                    "limit_state": name,
                    "intensity": level,
                    "trials": self.trials,
                    "failures": k,
                    "collapses": c,
                }
                for name, curve in self.limit_states.items()
                for level, k, c in zip(self.levels, curve.failures, self.collapses, strict=True)
            ],
        }


def curve_row(name: str, curve: FragilityCurve) -> dict[str, Any]:
    """Returns one curve's row of the table `limit_states`."""
    row: dict[str, Any] = {"limit_state": name}
    for key in ("median", "dispersion", "annual_rate", "pf_in_50_years"):
        low, high = getattr(curve, f"{key}_interval") or (None, None)
        row |= {key: getattr(curve, key), f"{key}_low": low, f"{key}_high": high}
    others = ("record_share", "structural_share", "trustworthy", "extended_share")
    return row | {key: getattr(curve, key) for key in others}

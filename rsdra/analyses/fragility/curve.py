"""From one limit state's margins to its fragility curve and its annual risk."""

import math
from dataclasses import replace

import numpy as np

from rsdra.analyses.fragility.hazard import Hazard
from rsdra.analyses.fragility.result import FragilityCurve, Interval
from rsdra.core.arrays import Floats
from rsdra.reliability.lognormal_fit import fit, resampled, structural_share, why_no_curve
from rsdra.reliability.problem import fails

_FEWEST_RECORDS = 10
_YEARS = 50
_BAND_POINTS = 80


def curve_of(
    margins: Floats, levels: Floats, is_ida: bool, hazard: Hazard | None, seed: int
) -> FragilityCurve:
    """`margins` are by record, sample and level."""
    records, samples, _ = margins.shape
    failed, surely_failed = fails(margins), margins <= 0
    if is_ida:  # a structure's capacity is its first failure, whatever it survives later
        failed, surely_failed = (np.logical_or.accumulate(f, axis=2) for f in (failed, surely_failed))
    failures, shares = failed.sum(axis=(0, 1)), failed.mean(axis=1)
    counts, warnings = tuple(failures.tolist()), []
    if unknown := int(failed.sum() - surely_failed.sum()):
        warnings.append(f"{unknown:,} of {failed.sum():,} failures are unconverged or invalid samples.")
    if reason := why_no_curve(levels, failures, records * samples):
        return FragilityCurve(counts, (*warnings, reason))

    best, structural = fit(levels, shares.mean(axis=0)), structural_share(levels, shares, samples)
    median, dispersion = float(best.median), float(best.dispersion)
    if not levels[0] <= median <= levels[-1]:
        warnings.append(f"The median of {median:.3g} g lies outside the levels, so it is extrapolated.")
    if records < _FEWEST_RECORDS:
        warnings.append(
            f"With only {records} records, the intervals are narrower than they should be."
            if records > 1
            else "One record shows no scatter between records: the curve is too steep, and has no band."
        )
    rate = float(hazard.annual_rate(best)) if hazard else None
    curve = FragilityCurve(
        counts,
        (*warnings, *(hazard.warnings(best) if hazard else ())),
        median,
        dispersion,
        record_share=None if structural is None else 1 - structural,
        structural_share=structural,
        annual_rate=rate,
        pf_in_50_years=None if rate is None else _in_50_years(rate),
        trustworthy=bool(unknown <= 0.5 * failed.sum()) and math.isfinite(median),
    )
    if records == 1:
        return curve
    others = resampled(levels, shares, np.random.default_rng(seed))
    grid = np.geomspace(levels[0] / 2, levels[-1] * 1.1, _BAND_POINTS)
    low, high = np.quantile(others.at(grid), [0.025, 0.975], axis=0).tolist()
    rates = _interval(hazard.annual_rate(others)) if hazard else None
    return replace(
        curve,
        median_interval=_interval(others.median),
        dispersion_interval=_interval(others.dispersion),
        band=tuple(zip(grid.tolist(), low, high, strict=True)),
        annual_rate_interval=rates,
        pf_in_50_years_interval=rates and (_in_50_years(rates[0]), _in_50_years(rates[1])),
    )


def _interval(values: Floats) -> Interval:
    low, high = np.quantile(values, [0.025, 0.975], method="nearest").tolist()
    return low, high


def _in_50_years(rate: float) -> float:
    return -math.expm1(-_YEARS * rate)

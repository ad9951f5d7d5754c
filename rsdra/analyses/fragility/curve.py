"""From one limit state's margins to its fragility curve and its annual risk."""

import math
from dataclasses import replace

import numpy as np

from rsdra.analyses.fragility.hazard import Hazard
from rsdra.analyses.fragility.result import FragilityCurve, Interval
from rsdra.core.arrays import Floats
from rsdra.core.warnings import caution, critical
from rsdra.reliability.lognormal_fit import Probit, fit, structural_share, why_no_curve
from rsdra.reliability.plausible_curves import from_counts
from rsdra.reliability.problem import fails

_ONE_RECORD = caution(
    "one-record", "One record shows no scatter between records: the curve is too steep, and has no band."
)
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
        warnings.append(
            caution(
                "unknown-outcomes",
                f"{unknown:,} of {failed.sum():,} failures are unconverged or invalid samples.",
            )
        )
    if reason := why_no_curve(levels, failures, records * samples):
        return FragilityCurve(counts, (*warnings, critical("no-curve", reason)))

    best, structural = fit(levels, shares.mean(axis=0)), structural_share(levels, shares, samples)
    if not levels[0] <= best.median <= levels[-1]:
        warnings.append(
            caution(
                "median-extrapolated",
                f"The median of {best.median:.3g} g lies outside the levels, so it is extrapolated.",
            )
        )
    others = (
        from_counts(levels, failed.sum(axis=1), samples, is_ida, best, np.random.default_rng(seed))
        if records > 1
        else None
    )
    is_sound = bool(unknown <= 0.5 * failed.sum()) and math.isfinite(best.median)
    curve = FragilityCurve(counts, tuple(warnings), trustworthy=is_sound)
    return with_figures(curve, best, others, structural, hazard, (levels[0] / 2, levels[-1] * 1.1))


def with_figures(
    curve: FragilityCurve,
    best: Probit,
    others: Probit | None,
    structural: float | None,
    hazard: Hazard | None,
    span: tuple[float, float],
) -> FragilityCurve:
    """`others` are plausible curves, of which one record gives none. `span` is the band's, in g."""
    rate = float(hazard.annual_rate(best)) if hazard else None
    curve = replace(
        curve,
        warnings=(
            *curve.warnings,
            *[_ONE_RECORD] * (others is None),
            *(hazard.warnings(best) if hazard else ()),
        ),
        median=float(best.median),
        dispersion=float(best.dispersion),
        record_share=None if structural is None else 1 - structural,
        structural_share=structural,
        annual_rate=rate,
        pf_in_50_years=None if rate is None else _in_50_years(rate),
    )
    if others is None:
        return curve
    grid = np.geomspace(*span, _BAND_POINTS)
    low, high = np.quantile(others.at(grid), [0.025, 0.975], axis=0).tolist()
    rates = _interval(hazard.annual_rate(others), rate or 0.0) if hazard else None
    return replace(
        curve,
        median_interval=_interval(others.median, float(best.median)),
        dispersion_interval=_interval(others.dispersion, float(best.dispersion)),
        band=tuple(zip(grid.tolist(), low, high, strict=True)),
        annual_rate_interval=rates,
        pf_in_50_years_interval=rates and (_in_50_years(rates[0]), _in_50_years(rates[1])),
    )


def _interval(values: Floats, estimate: float) -> Interval:
    low, high = np.quantile(values, [0.025, 0.975], method="nearest").tolist()
    return min(low, estimate), max(high, estimate)


def _in_50_years(rate: float) -> float:
    return -math.expm1(-_YEARS * rate)

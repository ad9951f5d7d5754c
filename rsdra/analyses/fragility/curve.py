"""This module turns one limit state's margins into its fragility curve and its annual risk."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rsdra.analyses.fragility.hazard import Hazard
from rsdra.analyses.fragility.result import FragilityCurve, Interval
from rsdra.analyses.fragility.unknowns import unknowns_warning
from rsdra.core.arrays import Bools, Floats, Ints
from rsdra.core.warnings import CodedWarning, any_critical, caution, critical
from rsdra.reliability.lognormal_fit import Probit, fit, structural_share, why_no_curve
from rsdra.reliability.plausible_curves import from_counts
from rsdra.reliability.problem import fails

_ONE_RECORDING = caution(
    "one-record",
    "`ground_motion` holds one recording, which shows no scatter between recordings. So the curve is too "
    "steep, and has no intervals. List other recordings in `records`.",
)
_YEARS = 50
_BAND_POINTS = 80


def curve_of(
    margins: Floats,
    levels: Floats,
    is_ida: bool,
    hazard: Hazard | None,
    seed: int,
    recordings: Ints | None = None,
) -> FragilityCurve:
    """Fit a curve to `margins` by record, sample and level. By default each record is its own recording."""
    records, samples, _ = margins.shape
    recordings = np.arange(records) if recordings is None else recordings
    failed, surely_failed = fails(margins), margins <= 0
    if is_ida:  # a structure's capacity is its first failure, whatever it survives later
        failed, surely_failed = (np.logical_or.accumulate(f, axis=2) for f in (failed, surely_failed))
    failures, shares = failed.sum(axis=(0, 1)), failed.mean(axis=1)
    curve = FragilityCurve(tuple(failures.tolist()), ())
    unknown = int(failed.sum() - surely_failed.sum())
    counted = f"{unknown:,} of {failed.sum():,} failures are unconverged or invalid samples"
    if reason := why_no_curve(levels, failures, records * samples):
        if unknown:
            curve = with_warnings(curve, [caution("unknown-outcomes", f"{counted}.")])
        return with_warnings(curve, [critical("no-curve", reason)])

    best = fit(levels, shares.mean(axis=0))
    warnings = []
    if unknown:
        without = _fit_to_known(levels, surely_failed, surely_failed | (margins > 0))
        warnings.append(unknowns_warning(counted, best, without, hazard, unknown > 0.5 * failed.sum()))
    if not 0 < best.median < math.inf:
        warnings.append(critical("no-curve", "Failures hardly grow with the intensity. Widen the levels."))
    elif not levels[0] <= best.median <= levels[-1]:
        warnings.append(
            caution(
                "median-extrapolated",
                f"The median of {best.median:.3g} g lies outside the levels, so it is extrapolated.",
            )
        )
    others = None
    if len(set(recordings)) > 1:
        rng = np.random.default_rng(seed)
        others = from_counts(levels, failed.sum(axis=1), recordings, samples, is_ida, best, rng)
    structural = structural_share(levels, shares, samples)
    span = (levels[0] / 2, levels[-1] * 1.1)
    return with_figures(with_warnings(curve, warnings), best, others, structural, hazard, span)


def _fit_to_known(levels: Floats, failed: Bools, known: Bools) -> Probit | None:
    """Fit the analyses whose outcome is known, or give None if they fix no curve."""
    trials = known.sum(axis=(0, 1))
    levels, failures, trials = (each[trials > 0] for each in (levels, failed.sum(axis=(0, 1)), trials))
    if len(levels) < 2 or why_no_curve(levels, failures, trials):
        return None
    return fit(levels, failures / trials, trials)


def with_warnings(
    curve: FragilityCurve, warnings: Sequence[CodedWarning], of_run: Sequence[CodedWarning] = ()
) -> FragilityCurve:
    """Add warnings to a curve, and decide its trust from all of its own and from those of its run."""
    every = (*curve.warnings, *warnings)
    return replace(curve, warnings=every, trustworthy=not any_critical((*every, *of_run)))


def with_figures(
    curve: FragilityCurve,
    best: Probit,
    others: Probit | None,
    structural: float | None,
    hazard: Hazard | None,
    span: tuple[float, float],
) -> FragilityCurve:
    """Adds the figures of the `best` curve, with intervals from the plausible `others`.

    One recording gives no `others`. `span` is the range of the band, in g.
    """
    rate = float(hazard.annual_rate(best)) if hazard else None
    curve = replace(
        with_warnings(curve, hazard.warnings(best) if hazard else ()),
        median=float(best.median),
        dispersion=float(best.dispersion),
        record_share=None if structural is None else 1 - structural,
        structural_share=structural,
        annual_rate=rate,
        pf_in_50_years=None if rate is None else _in_50_years(rate),
        extended_share=hazard.extended_share(best) if hazard else None,
    )
    if others is None:
        return with_warnings(curve, [_ONE_RECORDING])
    grid = np.geomspace(*span, _BAND_POINTS)
    low, high = np.quantile(others.at(grid), [0.025, 0.975], axis=0).tolist()
    rates = interval_of(hazard.annual_rate(others), rate or 0.0) if hazard else None
    return replace(
        curve,
        median_interval=interval_of(others.median, float(best.median)),
        dispersion_interval=interval_of(others.dispersion, float(best.dispersion)),
        band=tuple(zip(grid.tolist(), low, high, strict=True)),
        annual_rate_interval=rates,
        pf_in_50_years_interval=rates and (_in_50_years(rates[0]), _in_50_years(rates[1])),
    )


def interval_of(values: Floats, estimate: float) -> Interval:
    """Give the central 95 % of plausible values, widened if need be to hold the estimate."""
    low, high = np.quantile(values, [0.025, 0.975], method="nearest").tolist()
    return min(low, estimate), max(high, estimate)


def _in_50_years(rate: float) -> float:
    return -math.expm1(-_YEARS * rate)

"""This module judges one archetype by FEMA P-695, from its collapse intensities and its ductility."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from rsdra.analyses.collapse.hunt import Hunt
from rsdra.analyses.fragility.curve import interval_of
from rsdra.analyses.fragility.result import Interval
from rsdra.analyses.fragility.unknowns import MOST_MOVED
from rsdra.analyses.pushover import pushover_of
from rsdra.core.arrays import Bools, Floats, Ints
from rsdra.core.errors import InputError
from rsdra.core.warnings import CodedWarning, caution, critical, prefixed
from rsdra.dynamics.settings import Push
from rsdra.models.records import by_record, first_period, geometric_mean
from rsdra.motions.normalise import Normalise, normalisation_factors
from rsdra.reliability.plausible_curves import from_capacities
from rsdra.study.p695 import P695
from rsdra.study.tables import StudyTables, folder_of

# Each category has its maximum considered earthquake at short periods and at 1 s, in g, and that motion's ε.
_CATEGORIES = {
    "dmax": (1.5, 0.9, 1.5),
    "dmin": (0.75, 0.3, 1.0),
    "cmin": (0.5, 0.2, 1.0),
    "bmin": (0.25, 0.1, 1.0),
}
_CATEGORIES |= {"cmax": _CATEGORIES["dmin"], "bmax": _CATEGORIES["cmin"]}
_RATINGS = {"a": 0.10, "b": 0.20, "c": 0.35, "d": 0.50}
_SETS = {"fema-far-field": 44, "fema-near-field": 56}
_SHORTEST_PERIOD = 0.25


@dataclass(frozen=True)
class Assessment:
    """This is FEMA P-695's check of the nominal frame, under records normalised and scaled as one set.

    Attributes
    ----------
    category, period
        The seismic design category, and the period of the check in seconds.
    mce, set_intensity
        Sa at that period, in g: of the maximum considered earthquake, and the median of the normalised set.
    median_capacity
        The set's intensity at which half of the records cause collapse, in g.
    cmr
        The collapse margin ratio: that over `mce`.
    ductility, overstrength
        Of the pushover; the second only with a `design_shear`.
    ssf, acmr
        The spectral shape factor, and the margin times it.
    record_uncertainty, total_uncertainty
        β_RTR, and β_TOT to the nearest 0.025.
    acceptable_20, acceptable_10
        The least `acmr` for a collapse probability of 20 %, asked of each archetype, and of 10 %, asked of
        the mean of a group.
    passes, passes_as_group
        Whether `acmr` reaches each of those.
    collapse_probability
        Under the maximum considered earthquake, by those figures.
    cmr_interval, acmr_interval
        The margins' 95 % intervals, for all records of the suite's kind. None for a single recording, or if a
        record has no capacity.
    marginal, marginal_as_group
        Whether `acceptable_20`, or `acceptable_10`, lies within `acmr_interval`, so that other such records
        could turn that verdict.
    """

    category: str
    period: float
    mce: float
    set_intensity: float
    median_capacity: float
    cmr: float
    ductility: float
    overstrength: float | None
    ssf: float
    acmr: float
    record_uncertainty: float
    total_uncertainty: float
    acceptable_20: float
    acceptable_10: float
    passes: bool
    passes_as_group: bool
    collapse_probability: float
    cmr_interval: Interval | None = None
    acmr_interval: Interval | None = None
    marginal: bool = False
    marginal_as_group: bool = False


def assess(
    study: StudyTables, settings: P695, unit: Normalise, hunts: Mapping[str, Hunt], recordings: Ints
) -> tuple[Assessment, list[CodedWarning]]:
    """Judge the nominal frame by its `hunts`, which are by record and in the measure `unit`."""
    push = study.push or Push()
    warnings = []
    period = max(settings.period or push.period or first_period(study), _SHORTEST_PERIOD)
    if not (settings.period or push.period):
        warnings.append(
            caution(
                "p695-period",
                f"P-695 is checked at the frame's own period, {period:g} s; give the code's Cu·Ta as "
                "`p695.period`.",
            )
        )
    curve = pushover_of(study.replace(push=push.replace(period=period)), None)
    if not (ductility := settings.ductility or curve.ductility):
        raise InputError(f"is required, since the pushover ended as {curve.status}", "p695.ductility")
    warnings += (
        []
        if settings.ductility
        else [prefixed("Pushover", each) for each in curve.warnings if each.code == "pushover-short"]
    )
    capacities = np.array([hunt.capacity for hunt in hunts.values()])
    intensities, scaled, more = _as_a_set(study, unit, period, capacities)
    is_near = all(name.startswith("fema-near-field") for name in hunts)
    verdict = Assessment(
        set_intensity=geometric_mean(intensities),
        overstrength=curve.overstrength,
        **judged(settings, period, max(ductility, 1.0), float(np.median(scaled)), is_near),
    )
    if ends := margin_factors(scaled, intensities, recordings, np.random.default_rng(study.analysis.seed)):
        verdict = with_interval(verdict, ends)
    is_known = np.array([hunt.is_known for hunt in hunts.values()])
    return verdict, [*warnings, *more, *_unknown_warnings(scaled, is_known), *_marginal_warnings(verdict)]


def margin_factors(
    scaled: Floats, intensities: Floats, recordings: Ints, rng: np.random.Generator
) -> Interval | None:
    """Give the 95 % interval of the median collapse intensity, as factors on it.

    `scaled` are the set's intensities at which each record causes collapse, and `intensities` are the
    normalised records' own Sa. The logarithm of the median errs by as much as the mean of the capacities in
    each record's own Sa does, since the set's Sa comes from the same records. It also errs by the distance
    from a normal sample's mean to its median, which has π/2 - 1 times the mean's variance.
    """
    if len(set(recordings)) < 2 or not (np.isfinite(scaled) & (scaled > 0)).all():
        return None

    def errors_of_mean(logarithms: Floats) -> Floats:
        curves = from_capacities((logarithms - logarithms.mean())[:, None], recordings, rng)
        return -curves.intercept * curves.dispersion

    errors = errors_of_mean(np.log(scaled * intensities))
    errors += math.sqrt(math.pi / 2 - 1) * errors_of_mean(np.log(scaled))
    low, high = interval_of(errors, 0.0)
    return math.exp(low), math.exp(high)


def with_interval(verdict: Assessment, factors: Interval) -> Assessment:
    """Give the margins the interval that these factors on them span."""
    low, high = (verdict.acmr * factor for factor in factors)
    return replace(
        verdict,
        cmr_interval=(verdict.cmr * factors[0], verdict.cmr * factors[1]),
        acmr_interval=(low, high),
        marginal=low <= verdict.acceptable_20 <= high,
        marginal_as_group=low <= verdict.acceptable_10 <= high,
    )


def _marginal_warnings(verdict: Assessment) -> list[CodedWarning]:
    if not verdict.marginal:
        return []
    message = (
        f"P-695's least margin of {verdict.acceptable_20:.2f} lies within the 95 % interval of the ACMR, so "
        "other records of this kind could turn the verdict. More recordings in `ground_motion.records` "
        "narrow the interval."
    )
    return [caution("p695-marginal", message)]


def _unknown_warnings(scaled: Floats, is_known: Bools) -> list[CodedWarning]:
    if is_known.all() or (
        is_known.any() and math.isclose(np.median(scaled[is_known]), np.median(scaled), rel_tol=MOST_MOVED)
    ):
        return []
    message = (
        f"P-695's margin hangs on {(~is_known).sum()} of the nominal frame's {len(scaled)} searches, which "
        "end at an unconverged or invalid analysis. See `incidents`, and shorten `integration.time_step`."
    )
    return [critical("unknown-outcomes", message)]


def _as_a_set(
    study: StudyTables, unit: Normalise, period: float, capacities: Floats
) -> tuple[Floats, Floats, list[CodedWarning]]:
    """Give the normalised records' Sa, and their capacities in the set's intensity.

    A record collapses the frame at the same factor however it was scaled, so no analysis is repeated.
    """
    assert study.ground_motion
    folder = folder_of(study)
    singles = by_record(study.replace(ground_motion=study.ground_motion.replace(normalise=unit)))
    motions = [single.ground_motion for single in singles.values() if single.ground_motion]
    records, parts = [each.load(folder) for each in motions], [each.part_used(folder) for each in motions]
    at_one_g = [
        each.normalise.factor(part)
        for each, part in zip(motions, parts, strict=True)
        if isinstance(each.normalise, Normalise)
    ]
    factors = np.array(normalisation_factors(records))
    intensities = factors * [Normalise(sa=1.0, period=period).intensity_of(record) for record in records]
    warnings = []
    if not any(
        sum(name.startswith(prefix) for name in singles) == size == len(singles)
        for prefix, size in _SETS.items()
    ):
        warnings.append(
            caution(
                "p695-records",
                "The suite is not one of P-695's two whole sets, so its verdict is only a guide.",
            )
        )
    if cut := sum(
        part.arias_intensity < 0.95 * record.arias_intensity
        for part, record in zip(parts, records, strict=True)
    ):
        warnings.append(
            caution(
                "p695-records",
                f"P-695 uses whole records, and `start` or `duration` cuts strong motion "
                f"from {cut} of these.",
            )
        )
    return intensities, capacities * at_one_g / factors * geometric_mean(intensities), warnings


def judged(
    settings: P695, period: float, ductility: float, median_capacity: float, is_near_field: bool
) -> dict[str, Any]:
    """Returns the fields of an `Assessment` that follow from FEMA P-695's formulas alone."""
    short, at_one_second, target_epsilon = _CATEGORIES[settings.category]
    mce = settings.mce or min(short, at_one_second / period)
    of_records = (
        np.clip(0.2 * (period - 1.5), 0.0, 0.2) if is_near_field else np.clip(0.6 * (1.5 - period), 0.0, 0.6)
    )
    ssf = math.exp(
        (0.14 * (ductility - 1.0) ** 0.42 if ductility <= 8 else 0.32) * (target_epsilon - of_records)
    )
    between_records = min(0.1 + 0.1 * ductility, 0.4)
    total = (
        round(
            40
            * math.hypot(
                between_records,
                *(_RATINGS[each] for each in (settings.design, settings.tests, settings.model)),
            )
        )
        / 40
    )
    acmr = ssf * median_capacity / mce
    for_20, for_10 = np.exp(-total * ndtri([0.2, 0.1])).tolist()
    return {
        "category": settings.category.capitalize(),
        "period": period,
        "mce": mce,
        "median_capacity": median_capacity,
        "cmr": median_capacity / mce,
        "ductility": ductility,
        "ssf": ssf,
        "acmr": acmr,
        "record_uncertainty": between_records,
        "total_uncertainty": total,
        "acceptable_20": for_20,
        "acceptable_10": for_10,
        "passes": acmr >= for_20,
        "passes_as_group": acmr >= for_10,
        "collapse_probability": float(ndtr(-math.log(acmr) / total)) if acmr else 1.0,
    }

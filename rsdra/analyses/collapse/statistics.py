"""This module turns the hunts into the records' capacities, the IDA fractiles and the fragility."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rsdra.analyses.collapse.hunt import HIGHEST, LOWEST, Hunt
from rsdra.analyses.collapse.result import RecordCapacity
from rsdra.analyses.fragility.curve import with_figures, with_warnings
from rsdra.analyses.fragility.hazard import Hazard
from rsdra.analyses.fragility.result import FragilityCurve
from rsdra.analyses.fragility.unknowns import unknowns_warning
from rsdra.core.arrays import Floats, Ints
from rsdra.core.warnings import CodedWarning, critical
from rsdra.reliability.lognormal_fit import Probit
from rsdra.reliability.plausible_curves import from_capacities

_DRIFTS = 51
_FEW_UNKNOWN = 0.05  # A curve is not trusted if a larger share of the searches is unknown.


def capacity_of(hunts: Sequence[Hunt], has_storeys: bool) -> RecordCapacity:
    """Returns one record's capacity from the hunts of its structures."""
    capacities = [hunt.capacity for hunt in hunts]
    storeys = Counter(hunt.storey for hunt in hunts if hunt.storey)
    middle = sorted(hunts, key=lambda hunt: hunt.capacity)[(len(hunts) - 1) // 2]
    median, *each = (
        value if math.isfinite(value) else None for value in (float(np.median(capacities)), *capacities)
    )
    return RecordCapacity(
        median,
        storeys.most_common(1)[0][0] if storeys and has_storeys else None,
        tuple(each),
        tuple(middle.curve),
    )


def fractiles_of(hunts: Sequence[Hunt], collapse_drift: float) -> dict[str, tuple[float, ...]]:
    """Returns the fractiles of the lowest intensity that reaches each drift.

    A curve is flat from its capacity on.
    """
    drifts = np.linspace(0.0, collapse_drift, _DRIFTS)
    intensities = []
    for hunt in hunts:
        levels, reached = np.array([(0.0, 0.0), *hunt.curve, (min(hunt.capacity, HIGHEST), collapse_drift)]).T
        intensities.append(np.interp(drifts, np.maximum.accumulate(reached) + 1e-12 * levels, levels))
    found = np.quantile(intensities, [0.16, 0.5, 0.84], axis=0).tolist()
    return {"drift": tuple(drifts.tolist()), **dict(zip(("16", "50", "84"), map(tuple, found), strict=True))}


def fragility_from(
    hunts: Sequence[Sequence[Hunt]], hazard: Hazard | None, seed: int, recordings: Ints | None = None
) -> FragilityCurve:
    """Fit a curve to `hunts` by record and structure. By default each record is its own recording."""
    recordings = np.arange(len(hunts)) if recordings is None else recordings
    capacities = np.array([[hunt.capacity for hunt in own] for own in hunts])
    curve = with_warnings(FragilityCurve((), ()), _search_warnings(capacities))
    if not (np.isfinite(capacities) & (capacities > 0)).any():
        return curve

    logarithms = np.log(np.where(capacities > 0, np.minimum(capacities, HIGHEST), np.nan))
    best, structural = _fitted(logarithms)
    is_unknown = np.array([[not hunt.is_known for hunt in own] for own in hunts]) & (capacities > 0)
    if unknown := int(is_unknown.sum()):
        known = np.where(is_unknown, np.nan, logarithms)
        counted = (
            f"{unknown:,} of {capacities.size:,} searches end at an unconverged or invalid analysis, which "
            "counts as a collapse"
        )
        without = _fitted(known)[0] if np.isfinite(known).any() else None
        are_many = unknown > _FEW_UNKNOWN * capacities.size
        curve = with_warnings(curve, [unknowns_warning(counted, best, without, hazard, are_many)])

    stood = (capacities > 0).any(axis=1)
    others = None
    if len(set(recordings[stood])) > 1:
        others = from_capacities(logarithms[stood], recordings[stood], np.random.default_rng(seed))
    span = (math.exp(np.nanmin(logarithms)) / 3, math.exp(np.nanmax(logarithms)) * 1.3)
    curve = with_figures(curve, best, others, structural, hazard, span)
    return replace(curve, dispersion=None) if logarithms[stood].size == 1 else curve


def _search_warnings(capacities: Floats) -> list[CodedWarning]:
    outcomes = {
        f"met a frame that is invalid or falls at {LOWEST:g} g, so the curve is too safe": capacities == 0,
        f"found no collapse, and count as {HIGHEST:g} g; see `collapse_storey_drift`": np.isinf(capacities),
    }
    return [
        critical("collapse-search", f"{which.sum():,} of {capacities.size:,} searches {what}.")
        for what, which in outcomes.items()
        if which.any()
    ]


def _fitted(logarithms: Floats) -> tuple[Probit, float | None]:
    """Give the curve of the capacities that are not NaN, and the structure's share of their variance."""
    logarithms = logarithms[np.isfinite(logarithms).any(axis=1)]
    means = np.nanmean(logarithms, axis=1)
    within = float(np.nanvar(logarithms, axis=1).mean())
    variance = within + (float(means.var(ddof=1)) if len(means) > 1 else 0.0)
    structural = within / variance if min(logarithms.shape) > 1 and variance else None
    return Probit.of(means.mean(), np.sqrt(variance)), structural

"""From the hunts to the records' capacities, the IDA fractiles and the fragility."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rsdra.analyses.collapse.hunt import HIGHEST, LOWEST, Hunt
from rsdra.analyses.collapse.result import RecordCapacity
from rsdra.analyses.fragility.curve import with_figures
from rsdra.analyses.fragility.hazard import Hazard
from rsdra.analyses.fragility.result import FragilityCurve
from rsdra.core.model import Status
from rsdra.core.warnings import caution
from rsdra.reliability.lognormal_fit import Probit
from rsdra.reliability.plausible_curves import from_capacities

_DRIFTS = 51
_FEW_UNCONVERGED = 0.05


def capacity_of(hunts: Sequence[Hunt], has_storeys: bool) -> RecordCapacity:
    """Of one record's structures."""
    capacities, storeys = (
        [hunt.capacity for hunt in hunts],
        Counter(hunt.storey for hunt in hunts if hunt.storey),
    )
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
    """Of the lowest intensity that reaches each drift. A curve runs flat from its capacity on."""
    drifts, intensities = np.linspace(0.0, collapse_drift, _DRIFTS), []
    for hunt in hunts:
        levels, reached = np.array([(0.0, 0.0), *hunt.curve, (min(hunt.capacity, HIGHEST), collapse_drift)]).T
        intensities.append(np.interp(drifts, np.maximum.accumulate(reached) + 1e-12 * levels, levels))
    found = np.quantile(intensities, [0.16, 0.5, 0.84], axis=0).tolist()
    return {"drift": tuple(drifts.tolist()), **dict(zip(("16", "50", "84"), map(tuple, found), strict=True))}


def fragility_from(hunts: Sequence[Sequence[Hunt]], hazard: Hazard | None, seed: int) -> FragilityCurve:
    """`hunts` are by record and structure."""
    capacities, every = (
        np.array([[hunt.capacity for hunt in own] for own in hunts]),
        [h for own in hunts for h in own],
    )
    stuck = sum(hunt.status == Status.UNCONVERGED for hunt in every)
    fallen, standing = int((capacities == 0).sum()), int(np.isinf(capacities).sum())
    notes = {
        "end at an analysis that did not converge, which counts as a collapse": stuck,
        f"met a frame that is invalid or falls at {LOWEST:g} g, so the curve is too safe": fallen,
        f"found no collapse, and count as {HIGHEST:g} g; see `collapse_storey_drift`": standing,
    }
    warnings = tuple(
        caution("collapse-search", f"{count:,} of {len(every):,} searches {what}.")
        for what, count in notes.items()
        if count
    )
    curve = FragilityCurve(
        (), warnings, trustworthy=not (fallen or standing) and stuck <= _FEW_UNCONVERGED * len(every)
    )
    if fallen + standing == len(every):
        return curve
    logarithms = np.log(np.where(capacities > 0, np.minimum(capacities, HIGHEST), np.nan))[
        (capacities > 0).any(axis=1)
    ]
    means, within = np.nanmean(logarithms, axis=1), float(np.nanvar(logarithms, axis=1).mean())
    variance = within + (float(means.var(ddof=1)) if len(means) > 1 else 0.0)
    best = Probit.of(means.mean(), np.sqrt(variance))
    others = from_capacities(logarithms, np.random.default_rng(seed)) if len(means) > 1 else None
    structural = within / variance if min(logarithms.shape) > 1 and variance else None
    span = (math.exp(np.nanmin(logarithms)) / 3, math.exp(np.nanmax(logarithms)) * 1.3)
    curve = with_figures(curve, best, others, structural, hazard, span)
    return replace(curve, dispersion=None) if logarithms.size == 1 else curve

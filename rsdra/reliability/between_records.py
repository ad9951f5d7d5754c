"""This module bounds the mean Pf of all records of a kind, at 95 %, from a suite of a few of them.

A few records carry that mean, and a suite often holds none of them, so the scatter of its Pf says little.
The scatter of its reliability indices says more: it tells how near to failure a worse record would come.
scripts/benchmarks/suite_coverage.py measures how often the interval covers.
"""

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv, gammaincinv, ndtr, ndtri, stdtrit

from rsdra.core.arrays import Floats
from rsdra.core.warnings import CodedWarning, caution

_LEVEL = 0.975
_TINY = 1e-6
# Records that are nearly alike hide their outliers best, so the upper end always allows for one more
# recording whose odds of failure are this many times the suite's.
_OUTLIER_ODDS = 5.0
# A Fibonacci lattice spreads its points evenly over the unit square.
_LATTICE_POINTS, _LATTICE_STEP = 610, 377


class RecordEstimate(NamedTuple):
    """This is what is known of one record's failure probability.

    Attributes
    ----------
    recording
        A label that the components of one recording share.
    pf
        The estimate; None or 0 if no failure was seen.
    interval
        Its 95 % sampling interval, or None from a method that has none.
    beta
        A rough reliability index, which stands in where no sample failed, or every one did. None if the
        margins give none.
    """

    recording: Hashable
    pf: float | None
    interval: tuple[float, float] | None
    beta: float | None


def interval_between_records(records: Sequence[RecordEstimate]) -> tuple[float, float] | CodedWarning:
    """Bound the mean Pf of all records of the suite's kind.

    Parameters
    ----------
    records
        The estimate of each record, all of which have the same weight.

    Returns
    -------
    tuple or CodedWarning
        The 95 % interval, which holds the suite's own mean and the noise of its estimates; or the reason why
        there is none.
    """
    if reason := why_no_interval(records):
        return reason
    count = _effective_recordings(records)
    pfs = np.array([record.pf or 0.0 for record in records])
    mean = float(pfs.mean())
    deviations = {record.recording: 0.0 for record in records}
    for record, pf in zip(records, pfs, strict=True):
        deviations[record.recording] += pf - mean
    variance = count * sum(each**2 for each in deviations.values()) / len(records) ** 2

    safest = 0.0
    high = _with_one_more(mean, variance, count, 1.0, _LEVEL)
    if (indices := _indices(records)) is not None:
        centre, scatter = float(indices.mean()), float(indices.std(ddof=1))
        # This is the safe end of Student's prediction interval for one more recording.
        safest = float(ndtr(-centre - stdtrit(count - 1, _LEVEL) * scatter * math.sqrt(1 + 1 / count)))
        outlier = _OUTLIER_ODDS * mean / (_OUTLIER_ODDS * mean + 1 - mean)
        least = _with_one_more(mean, variance, count, outlier, _LEVEL)
        high = min(high, max(_upper_end(centre, scatter, count), least))
    low = _with_one_more(mean, variance, count, safest, 1 - _LEVEL)
    return min(low, mean), max(high, mean)


def why_no_interval(records: Sequence[RecordEstimate]) -> CodedWarning | None:
    """Give the reason for which these records allow no interval, or None if they allow one."""
    if (count := _effective_recordings(records)) <= 2:
        holds = "one recording" if count == 1 else "in effect no more than two recordings"
        return caution(
            "too-few-recordings",
            f"`ground_motion.records` holds {holds}, since components of one recording are not independent. "
            "So there is no interval between records, and Pf holds for these records alone. Add other "
            "recordings.",
        )
    if not any(record.pf for record in records):
        return caution(
            "no-failing-record",
            "No record of `ground_motion.records` was seen to fail, so there is no interval between records, "
            "and the bound on Pf holds for these records alone. Add records, or use `fragility`.",
        )
    return None


def _effective_recordings(records: Sequence[RecordEstimate]) -> float:
    """Give Kish's effective sample size, if a recording's components told no more than one of them does."""
    sizes = Counter(record.recording for record in records)
    return len(records) ** 2 / sum(size**2 for size in sizes.values())


def _indices(records: Sequence[RecordEstimate]) -> Floats | None:
    """Give each record's β, from its Pf where that has one. Without a β for every record, give None."""
    sampled = {n: -float(ndtri(each.pf)) for n, each in enumerate(records) if each.pf and each.pf < 1}
    rough = {
        n: each.beta for n, each in enumerate(records) if each.beta is not None and math.isfinite(each.beta)
    }
    # A regression is biased where the margins curve, and the records that have both indices show by how much.
    biases = [rough[n] - sampled[n] for n in rough.keys() & sampled.keys()]
    bias = float(np.median(biases)) if biases else 0.0
    indices = []
    for n, record in enumerate(records):
        if n in sampled:
            indices.append(sampled[n])
        elif n in rough:
            low, high = record.interval or (0.0, 1.0)
            indices.append(min(max(rough[n] - bias, -ndtri(high)), -ndtri(low)))
        else:
            return None
    return np.array(indices) if np.isfinite(indices).all() else None


def _with_one_more(mean: float, variance: float, count: float, unseen: float, level: float) -> float:
    """Give a quantile of the mean Pf under Dirichlet weights on the recordings and on one `unseen` Pf.

    The quantile is that of the beta distribution with the same two moments. With 0 or 1 unseen it assumes
    nothing about the records, and for records that either fail or do not, it is Clopper and Pearson's bound.
    """
    centre = (count * mean + unseen) / (count + 1)
    spread = count * (variance + (unseen - mean) ** 2 / (count + 1)) / (count + 1) / (count + 2)
    if spread <= (1e-6 * centre) ** 2:
        return centre
    if centre < _TINY:  # the beta distribution is then a gamma one, which SciPy inverts more surely
        return float(gammaincinv(centre**2 / spread, level)) * spread / centre
    size = centre * (1 - centre) / spread - 1
    return float(betaincinv(centre * size, (1 - centre) * size, level))


def _upper_end(centre: float, scatter: float, count: float) -> float:
    """Give the upper quantile of the mean Pf, over the centres and scatters of β that the suite allows.

    If β is normal over the records, with mean μ and deviation τ, their mean Pf is Φ(-μ / √(1 + τ²)). But
    higher modes and yielding make outliers of some records that are scaled to Sa(T1), which only tails as
    heavy as Cauchy's cover. That distribution is a mixture of normals, with chi-squared precisions.
    """
    scatters, shifts = _plausible(count)
    log_precisions = np.arange(-20.0, 4.0)
    weights = np.exp(0.5 * (log_precisions - np.exp(log_precisions)))
    variances = np.outer((scatter * scatters) ** 2, np.exp(-log_precisions))
    pfs = ndtr(-(centre + scatter * shifts)[:, None] / np.sqrt(1 + variances)) @ weights / weights.sum()
    return float(np.sort(pfs)[int(_LEVEL * len(pfs))])


@lru_cache(maxsize=256)
def _plausible(count: float) -> tuple[Floats, Floats]:
    """Give true scatters and errors of the mean, over the sample's scatter, as normal theory has them."""
    steps = np.arange(_LATTICE_POINTS)
    first = (steps + 0.5) / _LATTICE_POINTS
    second = (steps * _LATTICE_STEP % _LATTICE_POINTS + 0.5) / _LATTICE_POINTS
    scatters = np.sqrt((count - 1) / (2 * gammaincinv((count - 1) / 2, first)))
    return scatters, scatters * ndtri(second) / math.sqrt(count)

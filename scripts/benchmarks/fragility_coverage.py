"""How often a fragility curve's 95 % intervals hold the truth, on synthetic suites of lognormal capacities.

scripts/benchmark fragility_coverage [SUITES [singles|pairs [METHOD]]]
"""

import math
import sys

import numpy as np
from scipy.special import ndtri

from rsdra.analyses.collapse.hunt import Hunt
from rsdra.analyses.collapse.p695 import margin_factors
from rsdra.analyses.collapse.statistics import fragility_from
from rsdra.analyses.fragility.curve import curve_of
from rsdra.analyses.fragility.hazard import Hazard

SLOPE = 2.5
HAZARD = Hazard([(x, 1e-4 * x**-SLOPE) for x in (1e-3, 1e3)])
LEVELS = np.geomspace(0.25, 3.5, 10)
# The method, the structures a record, and the dispersions between and within records.
CASES = [
    ("ida", 24, 0.4, 0.2),
    ("ida", 1, 0.4, 0.0),
    ("ida", 4, 0.15, 0.35),
    ("stripes", 8, 0.4, 0.2),
    ("collapse", 1, 0.4, 0.0),
    ("collapse", 8, 0.3, 0.3),
]
# The number of records, and the correlation within pairs of them; None where each is its own recording.
SUITES = {
    "singles": [(6, None), (10, None), (20, None), (44, None)],
    "pairs": [(6, 0.9), (11, 0.5), (44, 0.7)],
}


def record_effects(rng, records, correlation):
    """Give a standard normal effect for each record, and each one's recording."""
    if correlation is None:
        return rng.standard_normal(records), np.arange(records)
    recordings = np.arange(records) // 2
    shared, own = rng.standard_normal((2, records))
    return math.sqrt(correlation) * shared[recordings] + math.sqrt(1 - correlation) * own, recordings


def synthetic_curve(rng, records, method, samples, between, within, correlation=None):
    """Its structures are a Latin hypercube, as the product's are."""
    shape = (records, samples, len(LEVELS) if method == "stripes" else 1)
    strata = rng.permuted(np.broadcast_to(np.arange(samples)[:, None], shape), axis=1)
    effects, recordings = record_effects(rng, records, correlation)
    capacities = np.exp(
        between * effects[:, None, None] + within * ndtri((strata + rng.random(shape)) / samples)
    )
    if method == "collapse":
        hunts = [[Hunt(high=c, curve=[(0.0, 0.0)]) for c in own] for own in capacities[..., 0]]
        return fragility_from(hunts, HAZARD, 0, recordings)
    return curve_of(capacities - LEVELS, LEVELS, method == "ida", HAZARD, 0, recordings)


def coverage(suites, records, method, samples, between, within, correlation=None):
    """For the median, the dispersion and the annual rate, of the suites that give a curve."""
    rng, dispersion = np.random.default_rng(records), math.hypot(between, within)
    truths = (1.0, dispersion, 1e-4 * math.exp(0.5 * (SLOPE * dispersion) ** 2))
    curves = [
        synthetic_curve(rng, records, method, samples, between, within, correlation) for _ in range(suites)
    ]
    intervals = np.array(
        [(c.median_interval, c.dispersion_interval, c.annual_rate_interval) for c in curves if c.median]
    )
    return ((intervals[..., 0] <= truths) & (truths <= intervals[..., 1])).mean(axis=0)


def margin_coverage(suites, records, correlation):
    """Give the share of P-695's intervals that hold the true margin. A stronger record needs less scaling."""
    rng, covered = np.random.default_rng(records), 0
    for _ in range(suites):
        (strength, recordings), (other, _) = (record_effects(rng, records, correlation) for _ in range(2))
        intensities, factors = np.exp(0.35 * strength), np.exp(0.3 * other - 0.25 * strength)
        scaled = factors * np.exp(np.log(intensities).mean())
        low, high = margin_factors(scaled, intensities, recordings, rng)
        covered += low <= 1 / np.median(scaled) <= high
    return covered / suites


def print_table(suites, kinds, method):
    """Print the per cent that hold the median, the dispersion and the annual rate, and P-695's margin."""
    headings = [f"{records} records" + (f", correlation {rho}" if rho else "") for records, rho in kinds]
    print("| Method | Structures | Between, within |", " | ".join(headings), "|")
    for case in CASES:
        if method in (None, case[0]):
            shares = (coverage(suites, records, *case, correlation) for records, correlation in kinds)
            cells = [" / ".join(f"{100 * share:.0f}" for share in each) for each in shares]
            print("| {} | {} | {}, {} |".format(*case), " | ".join(cells), "|", flush=True)
    if method in (None, "p695"):
        cells = [f"{100 * margin_coverage(suites, *kind):.0f}" for kind in kinds]
        print("| p695 | 1 | |", " | ".join(cells), "|")


def main():
    suites = int(sys.argv[1]) if sys.argv[1:] else 400
    for name in sys.argv[2:3] or SUITES:
        print_table(suites, SUITES[name], sys.argv[3] if sys.argv[3:] else None)


if __name__ == "__main__":
    main()

"""How often a fragility curve's 95 % intervals hold the truth, on synthetic suites of lognormal capacities.

scripts/benchmark fragility_coverage [SUITES]
"""

import itertools
import math
import sys

import numpy as np
from scipy.special import ndtri

from rsdra.analyses.collapse.hunt import Hunt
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


def synthetic_curve(rng, records, method, samples, between, within):
    """Its structures are a Latin hypercube, as the product's are."""
    shape = (records, samples, len(LEVELS) if method == "stripes" else 1)
    strata = rng.permuted(np.broadcast_to(np.arange(samples)[:, None], shape), axis=1)
    capacities = np.exp(
        between * rng.standard_normal((records, 1, 1))
        + within * ndtri((strata + rng.random(shape)) / samples)
    )
    if method == "collapse":
        return fragility_from(
            [[Hunt(high=c, curve=[(0.0, 0.0)]) for c in own] for own in capacities[..., 0]], HAZARD, 0
        )
    return curve_of(capacities - LEVELS, LEVELS, method == "ida", HAZARD, 0)


def coverage(suites, records, method, samples, between, within):
    """For the median, the dispersion and the annual rate, of the suites that give a curve."""
    rng, dispersion = np.random.default_rng(records), math.hypot(between, within)
    truths = (1.0, dispersion, 1e-4 * math.exp(0.5 * (SLOPE * dispersion) ** 2))
    curves = [synthetic_curve(rng, records, method, samples, between, within) for _ in range(suites)]
    intervals = np.array(
        [(c.median_interval, c.dispersion_interval, c.annual_rate_interval) for c in curves if c.median]
    )
    return ((intervals[..., 0] <= truths) & (truths <= intervals[..., 1])).mean(axis=0)


def main():
    suites = int(sys.argv[1]) if sys.argv[1:] else 400
    print("| Method | Structures | Between | Within | Records | Median | Dispersion | Annual rate |")
    for case, records in itertools.product(CASES, (6, 10, 20, 44)):
        shares = (f"{100 * share:.0f}" for share in coverage(suites, records, *case))
        print("|", " | ".join(map(str, (*case, records, *shares))), "|", flush=True)


if __name__ == "__main__":
    main()

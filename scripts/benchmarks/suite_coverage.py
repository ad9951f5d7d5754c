"""How often the interval between records holds the mean Pf of all 44 far-field components.

scripts/benchmark suite_coverage [SUITES]

Each frame is analysed once under each record. Its limit is lognormal, so a record's Pf is a closed form.
A random suite's estimates are as noisy as a run's: 20 samples a record, and more only where they add to Pf.
"""

import itertools
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

import rsdra
from rsdra.reliability.between_records import RecordEstimate, interval_between_records
from rsdra.reliability.intervals import binomial_interval

STUDY = """
units = "kN-m"
damping = {{ ratio = {damping} }}
ground_motion = {{ records = "fema-far-field" }}
responses = {{ drift = {{ storey_drift = "largest" }} }}
limit_states = {{ drift = "1 - drift" }}
[sections]
beam = {{ E = 2e8, A = 0.016, I = 1.2e-3, Z = 4e-3, fy = 3e5 }}
column = {{ E = 2e8, A = 0.08, I = 2.7e-3, Z = 8e-3, fy = 3e5 }}
[frame]
interaction = "none"
grid = {{ bays = [9], storeys = {storeys}, columns = "column", beams = "beam", floor_mass = {mass} }}
"""
# The storeys, a floor's mass in tonnes, the damping, and an intensity in g at which the frame yields.
FRAMES = [(1, 250, 0.02, 1.6), (3, 100, 0.05, 1.2), (6, 160, 0.03, 0.4)]
ELASTIC = 0.02  # g
DISPERSIONS = (0.05, 0.15, 0.4)  # of the limit
PFS = (1e-4, 3e-3, 0.05, 0.3)
SIZES = (6, 11, 22)
FIRST_SAMPLES, NEGLIGIBLE, COV = 20, 0.05, 0.1
COUNTED = [binomial_interval(failures, FIRST_SAMPLES) for failures in range(FIRST_SAMPLES + 1)]


def drifts():
    """Give the logarithm of each record's drift, for each frame, measure and intensity."""
    found = {}
    for (storeys, mass, damping, yielding), measure in itertools.product(FRAMES, ("pga", "sa")):
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "study.toml")
            file.write_text(STUDY.format(storeys=[3.8] * storeys, mass=mass, damping=damping))
            result = rsdra.load_study(file).fragility_curves(
                intensity=measure, levels=[ELASTIC, yielding], jobs=1
            )
        for state, each in zip(
            ("elastic", "yielding"), np.log(result.median_responses["drift"]).T, strict=True
        ):
            found[f"{storeys} storeys, {state}, {measure}"] = each
    return found


def indices_for(log_drifts, dispersion, pf):
    """Give each record's β, with the limit at which all records' mean Pf is `pf`."""
    limit = brentq(lambda limit: ndtr((log_drifts - limit) / dispersion).mean() - pf, -30, 30)
    return (limit - log_drifts) / dispersion


def random_suite(rng, size, as_pairs):
    """Give the numbers of a suite's records, of which 2k and 2k + 1 are one recording."""
    if as_pairs:
        return (2 * rng.permutation(22)[:, None] + [0, 1]).ravel()[:size]
    return rng.permutation(44)[:size]


def estimates_of(rng, numbers, indices, dispersion):
    """Sample the margin `limit - drift`, regress it on the normal variable, and refine what counts."""
    u = rng.standard_normal((len(numbers), FIRST_SAMPLES))
    margins = np.exp(dispersion * u) - np.exp(-dispersion * indices)[:, None]
    centred = u - u.mean(axis=1, keepdims=True)
    slopes = (centred * margins).sum(axis=1) / (centred**2).sum(axis=1)
    rough = margins.mean(axis=1) / slopes - u.mean(axis=1)
    exact, failures = ndtr(-indices), (margins <= 0).sum(axis=1)
    refined = exact * np.exp(COV * rng.standard_normal(len(numbers)) - COV**2 / 2)
    is_refined = (exact > NEGLIGIBLE * exact.mean()) & (failures < FIRST_SAMPLES / 2)
    estimates = []
    for n, recording in enumerate((numbers // 2).tolist()):
        if is_refined[n]:
            pf, interval = refined[n], (refined[n] * (1 - 2 * COV), refined[n] * (1 + 2 * COV))
        else:
            pf, interval = failures[n] / FIRST_SAMPLES, COUNTED[failures[n]]
        estimates.append(RecordEstimate(recording, pf, interval, rough[n]))
    return estimates


def measured(rng, suites, log_drifts, dispersion, pf, size, as_pairs):
    """Give the shares of the suites with an interval and of those that cover, and its median ends over Pf."""
    indices, given = indices_for(log_drifts, dispersion, pf), []
    for _ in range(suites):
        numbers = random_suite(rng, size, as_pairs)
        found = interval_between_records(estimates_of(rng, numbers, indices[numbers], dispersion))
        if isinstance(found, tuple):
            given.append(found)
    low, high = np.transpose(given) / pf
    return len(given) / suites, np.mean((low <= 1) & (high >= 1)), np.median(low), np.median(high)


def main():
    suites = int(sys.argv[1]) if sys.argv[1:] else 100
    rng, cases = np.random.default_rng(0), drifts()
    print("| Components | Pf | Given | Covers | Least | Low / Pf | High / Pf | Where it covers least |")
    for size, pf in itertools.product(SIZES, PFS):
        kinds = list(itertools.product(cases, DISPERSIONS, (False, True)))
        given, covers, low, high = np.transpose(
            [measured(rng, suites, cases[name], limit, pf, size, as_pairs) for name, limit, as_pairs in kinds]
        )
        name, limit, as_pairs = kinds[covers.argmin()]
        print(
            f"| {size} | {pf:g} | {100 * given.mean():.0f} | {100 * covers.mean():.1f} "
            f"| {100 * covers.min():.0f} | {np.median(low):.2g} | {np.median(high):.3g} "
            f"| {name}, limit's dispersion {limit}, {'pairs' if as_pairs else 'singles'} |",
            flush=True,
        )


if __name__ == "__main__":
    main()

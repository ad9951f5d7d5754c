"""The intervals of a fragility and of P-695's margin, where records are components of fewer recordings."""

import math

import numpy as np
import pytest
from scipy import stats

from benchmarks.fragility_coverage import margin_coverage, record_effects
from rsdra import load_example
from rsdra.analyses.collapse.p695 import margin_factors
from rsdra.analyses.fragility.curve import curve_of
from rsdra.reliability.plausible_curves import from_capacities

approx = pytest.approx
ENDS = [0.025, 0.975]


def test_components_that_are_alike_give_the_intervals_of_their_recordings():
    once, levels = 0.4 * np.random.default_rng(1).standard_normal(8), np.geomspace(0.2, 5, 100)
    students = stats.t.interval(0.95, 7, once.mean(), stats.sem(once))
    chi_squared = once.std(ddof=1) * np.sqrt(7 / stats.chi2.ppf(ENDS[::-1], 7))
    twice, recordings = np.tile(once, 2), np.tile(np.arange(8), 2)

    curves = from_capacities(twice[:, None], recordings, np.random.default_rng(0))
    assert np.log(np.quantile(curves.median, ENDS)) == approx(students, abs=0.02)
    assert np.quantile(curves.dispersion, ENDS) == approx(chi_squared, rel=0.05)

    curve = curve_of(np.exp(twice)[:, None, None] - levels, levels, True, None, 0, recordings)
    assert np.log(curve.median_interval) == approx(students, abs=0.02)
    assert curve.dispersion_interval == approx(chi_squared, rel=0.05)


@pytest.mark.parametrize("is_ida", [True, False])
def test_the_medians_interval_from_counts_is_students_on_the_pairs_means(is_ida):
    rng, levels = np.random.default_rng(2), np.geomspace(0.15, 6, 14)
    effects, recordings = record_effects(rng, 20, 0.7)
    structures = 0.15 * stats.norm.ppf((np.arange(24) + 0.5) / 24)
    capacities = np.exp(0.4 * effects[:, None] + structures)
    curve = curve_of(capacities[..., None] - levels, levels, is_ida, None, 0, recordings)
    means = 0.4 * effects.reshape(10, 2).mean(axis=1)
    students = stats.t.interval(0.95, 9, means.mean(), stats.sem(means))
    assert np.log(curve.median_interval) == approx(students, abs=0.025)


@pytest.mark.parametrize(("records", "correlation"), [(6, 0.9), (11, 0.5), (44, 0.7)])
def test_the_intervals_from_capacities_cover_and_are_not_much_too_wide(records, correlation):
    rng, covered = np.random.default_rng(records), []
    for _ in range(300):
        effects, recordings = record_effects(rng, records, correlation)
        curves = from_capacities(0.4 * effects[:, None], recordings, rng)
        low, high = np.quantile([curves.intercept, curves.dispersion], ENDS, axis=1)
        covered.append((low <= [0.0, 0.4]) & (high >= [0.0, 0.4]))
    assert np.mean(covered, axis=0) == approx([0.955, 0.955], abs=0.035)


def test_the_interval_of_p695s_margin_covers():
    assert margin_coverage(200, 44, 0.7) >= 0.92


def test_in_a_large_set_the_margin_has_the_standard_error_of_a_median():
    logarithms = 0.4 * stats.norm.ppf((np.arange(200) + 0.5) / 200)
    scaled, recordings = np.exp(np.tile(logarithms, 2)), np.tile(np.arange(200), 2)
    half = 1.96 * 1.2533 * 0.4 / math.sqrt(200)
    found = margin_factors(scaled, np.ones(400), recordings, np.random.default_rng(0))
    assert np.log(found) == approx([-half, half], rel=0.06)


def test_one_recording_gives_no_interval_and_says_so():
    study = load_example("suite").replace(p695={"category": "Dmax", "period": 0.3, "ductility": 3})
    study = study.replace(ground_motion=study.ground_motion.replace(records="corralitos-1989", duration=5))
    fragility, collapse = study.fragility_curves(samples=8), study.collapse()
    for result, curve in ((fragility, fragility.limit_states["sway"]), (collapse, collapse.curve)):
        assert curve.median and len(result.records) == 2 and not curve.band
        assert [curve.median_interval, curve.dispersion_interval, curve.annual_rate_interval] == [None] * 3
        assert "one-record" in [each.code for each in result.all_warnings()]
    assert collapse.p695.acmr_interval is None

import math

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from benchmarks.sensitivity_coverage import CASES, METHODS
from rsdra import Variable
from rsdra.reliability.intersections import union_slopes
from rsdra.reliability.sampled_sensitivities import sampled_sensitivities
from rsdra.study.tables import space_of
from support import answer, approximation, formula


def assert_covered(case, largest_error, **options):
    found = answer(case.study(), **options).sensitivities["a"]
    to_mean, to_cov = case.exact()
    assert found.mean == approx(to_mean, abs=3 * found.mean_error)
    assert found.cov == approx(to_cov, abs=3 * found.cov_error)
    assert found.mean_error < largest_error * abs(to_mean)


def test_the_reference_of_a_uniform_variable_in_the_second_mode():
    assert CASES["uniform, in series"].exact() == approx((0.181, -4.85), rel=2e-3)


@pytest.mark.parametrize("name", CASES)
def test_sampled_sensitivities_of_every_family(name):
    assert_covered(CASES[name], 0.2, target_cov=0.01)


@pytest.mark.parametrize("method", ["surrogate", "Monte Carlo"])
@pytest.mark.parametrize("name", ["uniform, in series", "uniform, in parallel", "exponential"])
def test_the_other_samplers_give_them_too(name, method):
    assert_covered(CASES[name], 0.35, **METHODS[method])


def test_their_standard_errors_cover_at_a_moving_end():
    case, count, hits = CASES["uniform"], 1000, []
    space, exact = space_of(case.study()), case.exact()[0]
    centre = np.array([0.0, 2.4, -1.5])
    for seed in range(100):
        u = centre + np.random.default_rng(seed).standard_normal((count, 3))
        _, w, a = space.to_physical(u).T
        weights = np.exp(0.5 * centre @ centre - u[a <= w] @ centre) / count
        found = sampled_sensitivities(space, u[a <= w], weights, norm.isf(weights.sum()))["a"]
        hits.append(abs(found.mean - exact) / found.mean_error)
    assert np.mean(np.array(hits) < 1.96) >= 0.9
    assert np.median(hits) > 0.3  # so the errors are not merely large


def test_failure_in_a_sliver_of_a_uniform_variable_s_range():
    """Pf = (x - mean + √3 std) / (2 √3 std)."""
    edge, width = 15 - math.sqrt(3), 2 * math.sqrt(3)
    study = formula(f"a - {edge + 1e-4 * width}", a=Variable(distribution="uniform", mean=15, std=1))
    for options in ({"verify": False}, {}):
        found = answer(study, **options).sensitivities["a"]
        exact = 1 / width / norm.pdf(norm.isf(1e-4))
        assert found.mean == approx(exact, rel=1e-3, abs=3 * (found.mean_error or 0))


def test_what_samples_cannot_give_is_left_out_with_a_note():
    tied = answer(formula("5 - x - y", [("x", "y", 1)], x=(0, 1), y=(0, 1)), target_cov=0.1)
    few = answer(formula("2 - x", x=(0, 1)), method="monte-carlo", samples=600)
    for found in (tied, few):
        assert found.sensitivities is None
        assert "sensitivities-left-out" in [warning.code for warning in found.warnings]


def test_the_direction_of_the_likelier_mode_owes_nothing_to_the_other():
    found = answer(formula("min(3 - x, 3.2 - y)", x=(0, 1), y=(0, 1)))
    assert found.alpha == approx({"x": 1, "y": 0}, abs=0.03)
    assert found.importance["y"] == approx(norm.sf(3.2) / (norm.sf(3) + norm.sf(3.2)), abs=0.04)


@pytest.mark.parametrize("g", ["min(1.5 - x, 1.8 - y)", "max(x - 1.5, y - 1.8)"])
def test_first_order_sensitivities_count_every_design_point(g):
    found = approximation(formula(g, x=(0, 1), y=(0, 1)), "form").sensitivities
    whole = norm.pdf(norm.ppf(norm.cdf(1.5) * norm.cdf(1.8))) * (-1 if "min" in g else 1)
    assert found["x"].mean == approx(norm.pdf(1.5) * norm.cdf(1.8) / whole, rel=0.01)
    assert found["y"].mean == approx(norm.pdf(1.8) * norm.cdf(1.5) / whole, rel=0.01)


def test_the_slopes_of_a_union_of_opposite_margins():
    whole = norm.pdf(norm.isf(norm.sf(1) + norm.sf(2)))
    found = union_slopes(np.array([1.0, 2.0]), np.array([[1.0], [-1.0]]))
    assert found == approx(norm.pdf([1, 2]) / whole, rel=0.01)

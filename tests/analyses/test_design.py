import math

import pytest
from scipy.stats import norm

from rsdra import Variable, load_example
from support import formula

approx = pytest.approx


@pytest.mark.parametrize("method", ["form", "mean-value", "quadratic"])
@pytest.mark.parametrize("target", [-1, 3.5, 12])
def test_the_mean_that_reaches_a_target(method, target):
    solution = formula("R - S", R=(5, 0.3), S=(4, 0.4)).solve("R", target, method=method, verify=False)
    assert solution.mean == approx(4 + 0.5 * target, abs=1e-4)


def test_a_lognormal_load_is_solved_for_by_sampling_without_leaving_its_range():
    study = formula("1 - S", S=Variable(distribution="lognormal", mean=1, cov=0.6))
    spread = math.sqrt(math.log1p(0.36))
    assert study.solve("S", 4.5).mean == approx(math.exp(spread**2 / 2 - 4.5 * spread), rel=0.015)


def test_a_dynamic_study_is_solved_for_too():
    study = load_example("gable")
    solution = study.solve("ge", 3.0, target_cov=0.1)
    check = study.with_means({"ge": solution.mean}).run(seed=1, target_cov=0.05)
    assert check.limit_states["sway"].beta == approx(3.0, abs=0.1)


@pytest.mark.parametrize("variable", ["R", "idle"])
def test_a_target_out_of_reach_is_not_claimed(variable):
    """With a COV of 0.2, no mean takes β past 5."""
    study = formula("R - 1", R=Variable(distribution="normal", mean=2, cov=0.2), idle=(1, 1))
    solution = study.solve(variable, 6, verify=False)
    assert solution.mean is None
    assert "No mean" in solution.warnings[-1]


def test_a_small_change_is_predicted_whether_cov_or_std_was_written():
    study = formula("R - S", R=(5, 0.5), S=Variable(distribution="gumbel", mean=2, cov=0.3))
    change = study.redesign({"R": 5.01, "S": 2.01}, {"R": 0.101, "S": 0.299}).limit_states["g"]
    assert change.predicted - change.beta == approx(change.reanalysed - change.beta, rel=0.05)


def test_a_change_to_the_farther_of_two_modes_counts():
    change = formula("min(3 - x, y)", x=(0, 1), y=(3.2, 1)).redesign({"y": 3.25}).limit_states["g"]
    before, after = (norm.ppf(norm.cdf(3) * norm.cdf(y)) for y in (3.2, 3.25))
    assert (change.beta, change.predicted, change.reanalysed) == approx((before, after, after), abs=0.003)
    assert change.predicted_by_mean_value is None


@pytest.mark.parametrize("verify", [False, True])
def test_a_variable_is_solved_for_although_its_mode_does_not_yet_govern(verify):
    solution = formula("min(4 - x, y)", x=(0, 1), y=(8, 1)).solve("y", 2.5, verify=verify)
    assert solution.mean == approx(2.5, abs=0.02)

import math

import numpy as np
import pytest
from scipy import stats

from rsdra import InputError, Variable
from rsdra.probability.marginals import normal_quadrature
from rsdra.probability.space import Space

approx = pytest.approx
NAMES = ["normal", "lognormal", "gumbel", "frechet", "weibull", "gamma", "uniform", "exponential", "beta"]
Z = np.linspace(-5, 5, 21)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("cov", [0.05, 0.4])
def test_each_family_has_its_mean_and_deviation(name, cov):
    marginal = Variable(distribution=name, mean=0.3, cov=cov).marginal
    z, weights = normal_quadrature()
    x = marginal.from_standard(z)
    assert (weights @ x, math.sqrt(weights @ (x - 0.3) ** 2)) == approx((0.3, 0.3 * cov), rel=1e-6)
    assert marginal.to_standard(marginal.from_standard(Z)) == approx(Z, abs=1e-6)


@pytest.mark.parametrize(
    "name", ["normal", "lognormal", "gumbel", "weibull", "gamma", "uniform", "exponential"]
)
def test_quantiles_agree_with_openturns(openturns, name):
    variable = Variable(distribution=name, mean=12, cov=0.3)
    expected = [openturns.marginal(variable).computeQuantile(p)[0] for p in stats.norm.cdf(Z)]
    assert variable.marginal.from_standard(Z) == approx(expected, rel=1e-6)


def test_the_far_upper_tail_keeps_its_digits():
    marginal = Variable(distribution="gumbel", mean=np.euler_gamma, std=math.pi / 6**0.5).marginal
    assert marginal.from_standard(np.array([12.0])) == approx(-stats.norm.logsf(12))


def test_cov_scales_with_the_size_of_a_negative_mean():
    assert Variable(distribution="Gumbel", mean=-1, cov=0.1).marginal.moments == (-1, 0.1)


@pytest.mark.parametrize(("lower", "upper"), [(0, None), (None, 1.5), (9, 10)])
def test_truncation(lower, upper):
    marginal = Variable(distribution="normal", mean=1, std=2, lower=lower, upper=upper).marginal
    exact = stats.truncnorm(
        (-math.inf if lower is None else lower - 1) / 2, (upper - 1) / 2 if upper else math.inf, 1, 2
    )
    assert marginal.from_standard(Z) == approx(exact.ppf(stats.norm.cdf(Z)), abs=1e-8)
    assert marginal.to_standard(marginal.from_standard(Z)) == approx(Z, abs=1e-6)
    assert marginal.moments == approx((exact.mean(), exact.std()))


def test_a_scipy_distribution_and_a_range():
    assert Variable(distribution=stats.rayleigh(scale=2)).nominal == approx(2 * math.sqrt(math.pi / 2))
    assert Variable(distribution="uniform", lower=2, upper=3).marginal.moments == approx((2.5, 12**-0.5))


def test_a_new_mean_keeps_cov_or_std_as_written():
    assert Variable(distribution="normal", mean=2, cov=0.1).with_mean(4).marginal.moments == (4, 0.4)
    assert Variable(distribution="normal", mean=2, std=0.2).with_mean(4).marginal.moments == (4, 0.2)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"mean": 0, "cov": 0.1}, "cov: means nothing with a mean of 0"),
        ({"mean": 1, "cov": -0.1}, "cov: must be at least 0"),
        ({"mean": 1}, "exactly one of"),
        ({"mean": 1, "cov": 0.1, "std": 0.1}, "exactly one of"),
        ({"mean": math.nan, "std": 1}, "mean: must be a finite number"),
        ({"mean": True, "std": 1}, "mean: must be a number"),
        ({"distribution": "lognormal", "mean": -1, "std": 1}, "mean: must be above zero"),
        ({"distribution": "lognorm", "mean": 1, "std": 1}, "did you mean 'lognormal'"),
        ({"distribution": "beta", "mean": 0.5, "std": 0.6}, "below 0.5"),
        ({"distribution": stats.poisson(3)}, "frozen continuous"),
        ({"mean": 0, "std": 1, "lower": 2, "upper": 1}, "must be above `lower`"),
        ({"mean": 0, "std": 1, "lower": 50}, "no probability"),
    ],
)
def test_refusals(keys, message):
    with pytest.raises(InputError, match=message):
        Variable(**{"distribution": "normal"} | keys)


def lognormals(cov, *correlations):
    return Space(dict.fromkeys("abc", Variable(distribution="lognormal", mean=1, cov=cov)), correlations)


@pytest.mark.parametrize(
    ("cov", "rho", "normal"), [(1, 0.5, 0.584963), (0.1, 0.995, 0.995025), (1, -0.4, -0.736966)]
)
def test_nataf_between_lognormals(cov, rho, normal):
    assert lognormals(cov, ("a", "b", rho)).normal_correlation[0, 1] == approx(normal, abs=1e-6)


def test_samples_have_the_correlation_that_was_asked_for():
    variables = {
        name: Variable(distribution=name, mean=5, cov=0.5) for name in ("gumbel", "uniform", "gamma")
    }
    space = Space(variables, [("gumbel", "uniform", 0.7), ("gamma", "gumbel", -0.4)])
    u = np.random.default_rng(0).standard_normal((100_000, 3))
    assert np.corrcoef(space.to_physical(u).T) == approx(space.correlation, abs=0.01)
    assert space.to_standard(space.to_physical(u[:50])) == approx(u[:50], abs=1e-7)


def test_a_correlation_of_one_makes_two_variables_equal():
    a, b, c = lognormals(0.3, ("a", "b", 1)).to_physical(np.random.default_rng(0).standard_normal((50, 3))).T
    assert a == approx(b)
    assert a != approx(c)


@pytest.mark.parametrize(
    ("cov", "rows", "message"),
    [
        (1, [("a", "b", -0.6)], "impossible for these two distributions, which allow -0.5 to 1"),
        (0.1, [("a", "b", 0.9), ("a", "c", 0.9), ("b", "c", -0.9)], "impossible together"),
        (0.1, [("a", "b", 1.1)], "from -1 to 1"),
        (0.1, [("a", "b", 0.1), ("b", "a", 0.2)], "listed once"),
        (0.1, [("a", "d", 0.1)], "unknown variable 'd'"),
    ],
)
def test_impossible_correlations(cov, rows, message):
    with pytest.raises(InputError, match=f"correlations: .*{message}"):
        lognormals(cov, *rows)

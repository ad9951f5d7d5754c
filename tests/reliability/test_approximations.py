import math

import numpy as np
import pytest
from scipy import integrate, stats

from benchmarks.problems import PROBLEMS
from rsdra import Variable
from rsdra.reliability.expansion import Expansion
from rsdra.reliability.imhof import probability_of_failure
from support import answer, approximation, formula

approx = pytest.approx
LINEAR_METHODS = ["form", "sorm", "mean-value", "quadratic", "response-surface"]


@pytest.mark.parametrize("method", LINEAR_METHODS)
@pytest.mark.parametrize(
    ("resistance", "beta", "pf"), [(1, -1.41421, 0.92135), (3, 0, 0.5), (6, 2.12132, 0.016947)]
)
def test_a_linear_limit_state_on_either_side_of_the_means(method, resistance, beta, pf):
    estimate = approximation(formula("R - S", R=(resistance, 1), S=(3, 1)), method)
    assert (estimate.beta, estimate.pf, estimate.converged) == (
        approx(beta, abs=1e-5),
        approx(pf, abs=1e-5),
        True,
    )


@pytest.mark.parametrize("method", ["form", "sorm", "mean-value", "response-surface"])
def test_ignored_variables_have_no_importance(method):
    ignored = {f"x{i}": (i, 1) for i in range(6)}
    estimate = approximation(formula("R - S", R=(5, 1), S=(2, 1), **ignored), method)
    assert estimate.beta == approx(2.12132, abs=1e-5)
    assert estimate.importance == approx({"R": 0.5, "S": 0.5} | dict.fromkeys(ignored, 0))


@pytest.mark.parametrize("resistance", [1, 5])
def test_alpha_is_positive_for_a_load(resistance):
    estimate = approximation(formula("R - S", R=(resistance, 1), S=(2, 1)), "form")
    assert estimate.alpha == approx({"R": -(0.5**0.5), "S": 0.5**0.5})
    assert estimate.design_point == approx(dict.fromkeys("RS", (resistance + 2) / 2))


@pytest.mark.parametrize("method", ["form", "sorm", "quadratic", "response-surface"])
def test_no_design_point_is_claimed_where_failure_is_impossible(method):
    R, S = (Variable(distribution="uniform", lower=low, upper=low + 1) for low in (2, 0))
    result = answer(formula("R - S", R=R, S=S), method=method)
    assert (result.estimates[method].design_point, result.estimates[method].converged) == (None, False)
    assert (result.pf, result.trustworthy) == (None, False)
    assert 0 == result.interval[0] < result.interval[1] < 1e-3


def correlated_lognormals(mean=3.0, cov=0.2):
    R = Variable(distribution="lognormal", mean=mean, cov=cov)
    return formula("R - S", [("R", "S", 0.3)], R=R, S=Variable(distribution="lognormal", mean=1, cov=0.4))


def exact_lognormal_beta(mean=3.0, cov=0.2):
    r, s = math.log1p(cov**2), math.log1p(0.16)
    return (math.log(mean) - r / 2 + s / 2) / math.sqrt(r + s - 2 * math.log1p(0.3 * cov * 0.4))


def test_form_and_its_sensitivities_are_exact_for_correlated_lognormals():
    estimate = approximation(correlated_lognormals(), "form")
    assert estimate.beta == approx(exact_lognormal_beta(), abs=1e-5)
    to_mean = (exact_lognormal_beta(mean=3.001) - exact_lognormal_beta(mean=2.999)) / 0.002
    to_cov = (exact_lognormal_beta(cov=0.2001) - exact_lognormal_beta(cov=0.1999)) / 0.0002
    assert (estimate.sensitivities["R"].mean, estimate.sensitivities["R"].cov) == approx(
        (to_mean, to_cov), rel=1e-3
    )


def test_a_sensitivity_to_the_mean_holds_a_written_std():
    found = approximation(formula("R - S", R=(10, 3), S=(0, 4)), "form").sensitivities
    assert (found["R"].mean, found["R"].cov, found["S"].mean) == approx(
        (1 / 5, -2 * 3 / 25 * 10, -1 / 5), rel=1e-5
    )
    assert found["S"].cov is None


def test_mean_value_uses_the_moments_and_their_correlation():
    deviation = math.sqrt(0.6**2 + 0.4**2 - 2 * 0.3 * 0.6 * 0.4)
    assert approximation(correlated_lognormals(), "mean-value").beta == approx(2 / deviation)


@pytest.mark.parametrize(
    ("name", "betas"),
    [("RP89", [2.7839] * 2), ("RP111", [5] * 4), ("RP33", [3] * 2), ("four-branch", [3, 3, 3.5, 3.5])],
)
def test_form_finds_the_nearest_design_point_and_names_the_others(name, betas):
    estimate = approximation(PROBLEMS[name].study(), "form")
    assert [estimate.beta, *(point.beta for point in estimate.other_design_points)] == approx(betas, abs=1e-3)
    assert f"{len(betas)} design points" in estimate.warnings[0]


def test_the_far_side_of_a_failure_region_is_no_design_point():
    assert approximation(formula("(x - 3)**2 - 1", x=(0, 1)), "form").beta == approx(2, abs=1e-5)


@pytest.mark.parametrize("name", ["RP8", "RP22", "RP38", "RP54", "RP107", "R-S", "axial-stressed-beam"])
def test_form_and_sorm_agree_with_openturns(openturns, name):
    ours, theirs = approximation(PROBLEMS[name].study(), "sorm"), openturns.solve(PROBLEMS[name].study())
    assert ours.form_beta == approx(theirs["beta"], abs=1e-4)
    for formula_name in ("breitung", "hohenbichler", "tvedt"):
        expected = theirs[formula_name]
        assert getattr(ours, formula_name) == (approx(expected, rel=2e-3) if expected else None)


def test_sorm_on_a_parabola_and_on_its_complement():
    estimate = approximation(formula("3 - x + 0.1 * y**2", x=(0, 1), y=(0, 1)), "sorm")
    exact = integrate.quad(lambda y: stats.norm.pdf(y) * stats.norm.sf(3 + 0.1 * y * y), -9, 9)[0]
    assert estimate.curvatures == approx([0.2])
    assert estimate.breitung == approx(stats.norm.sf(3) / 1.6**0.5, rel=1e-5)
    assert estimate.pf == estimate.tvedt == approx(exact, rel=5e-3)
    assert approximation(formula("x - 3 - 0.1 * y**2", x=(0, 1), y=(0, 1)), "sorm").pf == approx(
        1 - estimate.pf
    )


def test_hisada_and_nakagiris_quadratic():
    g = "434.3 + 63.4*a1 + 132.3*a2 - 221.9*a1**2 + 15.7*a1*a2 - 16.2*a2**2 - 250"
    study = formula(g, [("a1", "a2", 0.5)], a1=(0, 0.2), a2=(0, 0.2))
    exact = approximation(study, "quadratic")
    assert (exact.pf, exact.beta, exact.exact) == (
        approx(6.82435e-4, rel=1e-5),
        approx(3.20198, abs=1e-5),
        True,
    )
    assert approximation(study, "form").beta == approx(3.2168, abs=1e-4)
    assert approximation(study, "response-surface").quadratic_pf == approx(6.82435e-4, rel=1e-5)


def test_quadratic_says_when_it_had_to_fit():
    estimate = approximation(PROBLEMS["RP8"].study(), "quadratic")
    assert (estimate.pf, estimate.exact) == (approx(PROBLEMS["RP8"].pf, rel=0.05), False)
    assert "not quadratic" in estimate.warnings[0]


def quadratic_pf(constant, slopes, squares):
    return probability_of_failure(
        Expansion(np.zeros(len(slopes)), constant, np.array(slopes), 2 * np.diag(squares))
    )


@pytest.mark.parametrize("k", [1, 2, 5, 60])
@pytest.mark.parametrize("pf", [0.9, 0.3, 1e-4, 1e-12])
@pytest.mark.parametrize("shift", [0.0, 1.5])
def test_imhof_on_both_tails_of_chi_squared(k, pf, shift):
    law = stats.ncx2(k, k * shift**2) if shift else stats.chi2(k)
    outside = quadratic_pf(law.isf(pf) - k * shift**2, [-2 * shift] * k, [-1.0] * k)
    assert outside == approx(pf, rel=1e-5)
    if law.ppf(pf) > 1e-9:  # any smaller ball is lost in the constant's rounding
        assert quadratic_pf(k * shift**2 - law.ppf(pf), [2 * shift] * k, [1.0] * k) == approx(pf, rel=1e-5)


@pytest.mark.parametrize("seed", range(20))
def test_imhof_with_zero_and_mixed_eigenvalues(seed):
    rng = np.random.default_rng(seed)
    c, b, lam, slope = (
        rng.uniform(-2, 8),
        rng.normal(),
        rng.normal() * 10.0 ** rng.integers(-7, 1),
        rng.uniform(0.3, 2),
    )
    exact = integrate.quad(
        lambda z: stats.norm.pdf(z) * stats.norm.sf((c + b * z + lam * z * z) / slope),
        -30,
        30,
        epsabs=0,
        points=[0],
        limit=200,
    )[0]
    assert quadratic_pf(c, [b, slope, 0], [lam, 0, 0]) == approx(exact, rel=1e-6)


def test_a_quadratic_that_is_always_positive_or_negative():
    assert (quadratic_pf(1.0, [0.5], [1.0]), quadratic_pf(-1.0, [0.5], [-1.0])) == (0, 1)

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import chi2, norm

from rsdra import Variable, load_example, load_result
from rsdra.analyses.reliability.parts import cut_sets_in
from rsdra.reliability.exploration import sweeps
from rsdra.reliability.intersections import inner_point
from support import answer, formula


def standard(count):
    return {f"x{i}": (0, 1) for i in range(count)}


def test_a_hundred_modes_are_all_found():
    study = formula(f"min({', '.join(f'4.5 - x{i}' for i in range(100))})", **standard(100))
    found = answer(study, target_cov=0.05)
    assert (found.pf, found.trustworthy) == (approx(100 * norm.sf(4.5), rel=0.15), True)


def test_a_search_that_hits_its_cap_says_so(monkeypatch):
    monkeypatch.setattr(sweeps, "_MOST_REGIONS", 5)
    study = formula(
        lambda a, b, c, d, e, f: 4 - max(map(abs, (a, b, c, d, e, f))), **dict.fromkeys("abcdef", (0, 1))
    )
    found = answer(study, method="importance-sampling", target_cov=0.1)
    assert not found.trustworthy
    assert "ran out" in " ".join(found.warnings)


@pytest.mark.parametrize("scale", [1, 1e-4, 1e5])
@pytest.mark.parametrize("surrogate", [False, True])
def test_the_scales_of_a_system_s_parts_do_not_matter(scale, surrogate):
    study = formula(
        f"min(max(2.6 - x0, {scale} * (2.6 - x1)), max({scale} * (2.6 - x2), 2.6 - x3))", **standard(4)
    )
    assert answer(study, surrogate=surrogate).pf == approx(2 * norm.sf(2.6) ** 2, rel=0.07)


@pytest.mark.parametrize(("parts", "level"), [(6, 1.0), (9, 1.0), (13, 0.2)])
@pytest.mark.parametrize("surrogate", [False, True])
def test_a_near_corner_and_a_far_plane_that_are_as_likely_both_count(parts, level, surrogate):
    each = norm.sf(level) ** parts
    corner = ", ".join(f"{level} - x{i}" for i in range(parts))
    study = formula(f"min({norm.isf(each)} - x{parts}, 10 * max({corner}))", **standard(parts + 1))
    for seed in range(2):
        found = answer(study, surrogate=surrogate, seed=seed, target_cov=0.04)
        assert (found.pf, found.trustworthy) == (approx(2 * each, rel=0.15), True)


def test_the_point_inside_independent_margins_is_their_failures_mean():
    levels = np.array([1.0, -0.5, 2.5])
    assert inner_point(levels, np.eye(3)) == approx(norm.pdf(levels) / norm.sf(levels))


@given(st.integers(0, 10**6))
def test_cut_sets_fail_just_where_the_expression_does(seed):
    rng = np.random.default_rng(seed)

    def grown(depth):
        if not depth:
            return f"(x{rng.integers(3)} + {rng.normal():.2f})"
        shapes = [
            "min({}, {})",
            "max({}, {})",
            "({} - {})",
            "({} + {})",
            "abs({})",
            "-{}",
            "2 * {}",
            "{} / -3",
            "({} * {})",
        ]
        return rng.choice(shapes).format(grown(depth - 1), grown(rng.integers(depth)))

    study = formula(grown(3), **standard(3))
    values = dict(zip(study.variables, rng.normal(size=(3, 50)), strict=True))
    g = study.evaluate(values)["g g"].to_numpy()
    cut_sets, parts = cut_sets_in(study)
    margins = {"g": g} | {name: np.broadcast_to(part.apply(values), 50) for name, part in parts.items()}
    fails = np.any([np.all([margins[name] <= 0 for name in cut], axis=0) for cut in cut_sets["g"]], axis=0)
    assert (fails == (g <= 0))[np.abs(g) > 1e-12].all()


def test_the_gable_s_remote_design_point_is_refuted_and_feeds_nothing(tmp_path):
    load_example("gable").run(out=tmp_path)
    found = load_result(tmp_path).limit_states["sway"]
    assert not found.estimates["response-surface"].converged
    assert found.importance["ge"] > 0.7
    assert found.design_point == approx({"fy": 50, "ge": 4.7}, rel=0.05)


@pytest.mark.parametrize("options", [{"surrogate": True}, {"surrogate": False}, {"method": "monte-carlo"}])
def test_sampled_sensitivities_match_differences_of_monte_carlo(options):
    def study(mean=10.0, cov=0.15):
        r = Variable(distribution="lognormal", mean=mean, cov=cov)
        return formula("r - s - 0.2 * t**2", r=r, s=Variable(distribution="gumbel", mean=5, std=1), t=(0, 1))

    def beta(**changes):
        return answer(study(**changes), method="monte-carlo", sampling="sobol", samples=2**19).beta

    found = answer(study(), **options).sensitivities["r"]
    assert found.mean == approx((beta(mean=10.3) - beta(mean=9.7)) / 0.6, rel=0.05)
    assert found.cov == approx((beta(cov=0.165) - beta(cov=0.135)) / 0.03, rel=0.12)


def test_the_polynomial_of_a_quadratic_is_that_quadratic():
    study = formula("30 - 2 * x - 0.1 * x * y - 0.05 * y**2", x=(5, 1), y=(8, 2))
    polynomial = (
        answer(study, method="response-surface", scheme=2, verify=False)
        .estimates["response-surface"]
        .polynomial
    )
    assert {term: value for term, value in polynomial.items() if abs(value) > 1e-9} == approx(
        {"1": 30, "x": -2, "x*y": -0.1, "y**2": -0.05}
    )


def test_a_failure_region_all_round_is_one_region():
    study = formula(f"75 - ({' + '.join(f'x{i}**2' for i in range(40))})", **standard(40))
    found = answer(study, target_cov=0.05, max_evaluations=60_000)
    assert (found.pf, found.trustworthy) == (approx(chi2.sf(75, 40), rel=0.15), True)

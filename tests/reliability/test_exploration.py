"""Both samplers find the modes that a function hides. Each reference is a closed form."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.stats import multivariate_normal, norm

from benchmarks.hidden_modes import CASES, true_pf
from rsdra import Study
from rsdra.reliability.exploration.descent import descend
from rsdra.reliability.exploration.regions import Region, in_front_of
from support import formula

PLATE = {"load": 0.30, "fy": 0.08, "thickness": 0.04}


def lognormals(g, dispersions):
    """A study that runs as a user's own model does: by a response surface, and then on a surrogate."""
    variables = {
        name: {"distribution": "lognormal", "median": 1, "dispersion": dispersion}
        for name, dispersion in dispersions.items()
    }
    analysis = {"method": "response-surface", "surrogate": True}
    return Study(variables=variables, limit_states={"g": g}, analysis=analysis)


def plate_probabilities():
    """The probability that the plate is too thin, and that it yields although it is not."""
    total, thin = math.hypot(*PLATE.values()), math.log(0.86) / PLATE["thickness"]
    beta, rho = -math.log(0.3) / total, PLATE["thickness"] / total
    both = multivariate_normal(cov=[[1, rho], [rho, 1]]).cdf([-beta, thin])
    return norm.cdf(thin), norm.sf(beta) - both


@pytest.mark.parametrize("seed", [2, 3, 4])
def test_a_brittle_anchor_that_does_not_govern_at_the_means_is_found(seed):
    def g(dead, live, span, fy, Z, wind, gust, concrete, depth, model_error):
        beam = 0.47 * dead**0.5 * live**0.5 * span**2 / (fy * Z)
        return 1 - max(beam, 0.075 * wind**2 * gust / (concrete**0.5 * depth**1.5 * model_error))

    dispersions = {"dead": 0.1, "live": 0.25, "span": 0.01, "fy": 0.08, "Z": 0.04}
    dispersions |= {"wind": 0.22, "gust": 0.15, "concrete": 0.2, "depth": 0.15, "model_error": 0.3}
    beam = norm.cdf(math.log(0.47) / math.hypot(0.05, 0.125, 0.02, 0.08, 0.04))
    anchor = norm.cdf(math.log(0.075) / math.hypot(0.44, 0.15, 0.1, 0.225, 0.3))
    result = lognormals(g, dispersions).run(seed=seed)
    assert (result.limit_states["g"].pf, result.trustworthy) == (approx(beam + anchor, rel=0.07), True)
    assert result.evaluations < 1000


@pytest.mark.parametrize("surrogate", [True, False])
@pytest.mark.parametrize("name", ["20-two", "20-opposed", "20-close", "20-jump", "40-three", "16-design"])
def test_hidden_modes_are_found(name, surrogate):
    result = CASES[name].study().run(surrogate=surrogate, target_cov=0.03)
    assert result.limit_states["g"].pf == approx(true_pf(CASES[name]), rel=0.1)
    assert result.evaluations < (2000 if surrogate else 10_000)


def test_the_benchmark_s_reference_is_that_of_two_independent_planes():
    assert true_pf(CASES["20-two"]) == approx(2 * norm.sf(4.2), rel=0.01)


@pytest.mark.parametrize("collapsed", [math.inf, 7.0])
def test_a_sudden_collapse_that_no_slope_points_to_is_found(collapsed):
    def g(load, fy, thickness):
        return 1 - (collapsed if thickness < 0.86 else 0.3 * load / (fy * thickness))

    for seed in (1, 2):
        result = lognormals(g, PLATE).run(seed=seed)
        assert result.limit_states["g"].pf == approx(sum(plate_probabilities()), rel=0.06)
        assert result.evaluations < 1000


@pytest.mark.parametrize("seed", [1, 2])
def test_a_model_that_fails_in_a_safe_region_is_not_trusted(seed):
    def g(load, fy, thickness):
        if thickness < 0.86:
            raise RuntimeError("distorted element")
        return 1 - 0.3 * load / (fy * thickness)

    unknown, yields = plate_probabilities()
    found = lognormals(g, PLATE).run(seed=seed).limit_states["g"]
    assert found.estimates[found.basis].unresolved_pf == approx(unknown, rel=0.08)
    assert 0.85 * yields < found.interval[0] < 1.02 * yields
    assert not found.trustworthy


def test_what_is_not_physical_is_searched_without_any_analysis():
    study = formula("5 - x", x=(0, 1), E=(6, 1))
    study = study.replace(
        units="kN-m",
        sections={"s": {"E": "E", "A": 1, "I": 1}},
        frame={
            "geometry": "linear",
            "nodes": {"a": [0, 0], "b": [0, 1]},
            "supports": {"a": "fixed"},
            "members": {"m": {"nodes": ["a", "b"], "section": "s"}},
        },
    )
    result = study.run(surrogate=True)
    assert result.limit_states["g"].pf == approx(norm.sf(5) + norm.sf(6), rel=0.06)
    assert result.invalid < 20


def test_a_search_that_the_budget_cuts_short_says_so():
    found = formula("3 - x", x=(0, 1), y=(0, 1)).run(samples=100).limit_states["g"]
    assert "search-cut-short" in [warning.code for warning in found.warnings]


@pytest.mark.parametrize("shape", ["smooth", "jump"])
@pytest.mark.parametrize("dimension", [2, 10, 40])
def test_a_descent_finds_a_half_space_from_far_out(dimension, shape):
    rng = np.random.default_rng(dimension)
    alpha, across = np.linalg.qr(rng.standard_normal((dimension, 2)))[0].T
    calls = []

    def g(u):
        calls.append(len(u))
        smooth = 1 - np.exp(0.4 * (u @ alpha - 4))
        return smooth if shape == "smooth" else np.where(smooth > 0, 1.0, -np.inf)

    region = descend(g, 6 * alpha + 4 * math.sqrt(dimension) * across, lambda point: False).region
    assert region.beta == approx(4, abs=0.08)
    assert region.alpha @ alpha > 0.995
    assert region.slope == approx(0.4 if shape == "smooth" else 0.0, rel=0.2)
    assert sum(calls) < 60 + (3 if shape == "smooth" else 22) * dimension


def test_a_descent_finds_a_corner():
    failure = np.array([4.0, 9.0, -7.0, 8.0, 5.0, -6.0])
    region = descend(lambda u: np.maximum(2 - u[:, 0], 2.5 - u[:, 1]), failure, lambda point: False).region
    assert region.point == approx([2, 2.5, 0, 0, 0, 0], abs=0.3)


def test_swept_points_are_moved_out_of_every_region():
    rng = np.random.default_rng(0)
    regions = [Region(3 * rng.standard_normal(7), flares=[0.1 * number]) for number in range(6)]
    moved = in_front_of(regions, u := 5 * rng.standard_normal((200, 7)))
    assert any(region.explains(u).any() for region in regions)
    assert not any(region.explains(moved).any() for region in regions)


@pytest.mark.parametrize("options", [{"surrogate": True}, {"surrogate": False}])
def test_the_design_point_of_two_modes_is_the_likelier_one_s_and_not_their_mean(options):
    def g(**x):
        u = list(x.values())
        return min(2.0 - sum(u[:4]) / 2, 2.1 - sum(u[4:]) / 2)

    found = formula(g, **{f"x{i}": (0, 1) for i in range(8)}).run(**options).limit_states["g"]
    assert list(found.design_point.values()) == approx([1] * 4 + [0] * 4, abs=0.2)

"""The width of each sampler's error bar. A count of covering intervals is too coarse to guard it."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from rsdra.reliability.importance.mixture import Component, Mixture
from rsdra.reliability.importance.pool import Round, hits_in
from rsdra.reliability.intervals import Mean
from support import answer, formula


@pytest.mark.parametrize(("freedom", "students_t"), [(4, 2.776), (30, 2.042), (math.inf, 1.960)])
def test_an_interval_has_the_two_sided_95_per_cent_point_of_the_tables(freedom, students_t):
    factor = math.exp(0.1 * students_t)
    assert Mean(1e-3, 1e-4, freedom).interval() == approx((1e-3 / factor, 1e-3 * factor), rel=1e-4)


@pytest.mark.parametrize("beta", [-1.0, 0.0, 1.0])
def test_monte_carlo_has_the_binomial_cov(beta):
    found = answer(formula(f"{beta} - x", x=(0, 1)), method="monte-carlo", samples=10_000)
    expected = math.sqrt(norm.cdf(beta) / norm.sf(beta) / 10_000)
    assert found.estimates["monte-carlo"].cov == approx(expected, rel=0.04)


@pytest.mark.parametrize("beta", [1.0, 4.0])
def test_importance_sampling_at_a_plane_s_design_point_has_its_exact_error(beta):
    """A weighted failure has the second moment exp(β²) Φ(-2β)."""
    density, rng = Mixture([Component(1.0, np.array([beta, 0.0]))]), np.random.default_rng(0)
    samples = [density.draw(size, rng) for size in (10_000, 30_000)]
    found = hits_in([Round(density, len(u), u, {"g": beta - u[:, 0]}) for u in samples], "g").probability()
    error = math.sqrt((math.exp(beta**2) * norm.sf(2 * beta) - norm.sf(beta) ** 2) / 40_000)
    assert found.error == approx(error, rel=0.02)
    assert found.value == approx(norm.sf(beta), abs=3 * error)

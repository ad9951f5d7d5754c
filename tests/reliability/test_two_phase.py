"""The surrogate's estimate and its error, on made-up surrogates whose right answers are closed forms."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from rsdra.reliability.importance.mixture import Component, Mixture
from rsdra.reliability.intervals import Mean, sampling_estimate
from rsdra.reliability.settings import Analysis
from rsdra.reliability.surrogate.process import Observations, Process
from rsdra.reliability.surrogate.two_phase import Correction, Pool
from rsdra.runs.workers import one_blas_thread

BETA, SIZE = 3.0, 4000
AT_THE_POINT = Mixture([Component(1.0, np.array([BETA, 0.0]))])


@pytest.fixture(autouse=True)
def _as_in_a_run():
    with one_blas_thread():
        yield


def corrected(g, seed, density=AT_THE_POINT, unknown_share=0.0):
    """The surrogate is sure that failure is x > BETA."""
    posterior = SimpleNamespace(
        predict=lambda u: (40 * np.sign(BETA - u[:, 0]), np.full(len(u), unknown_share))
    )
    rng = np.random.default_rng(seed)
    correction = Correction(Pool(posterior, density, SIZE, rng))
    correction.extend(g, 96, rng)
    return correction


def test_a_perfect_surrogate_leaves_the_error_of_its_pool():
    error = np.mean([corrected(lambda u: BETA - u[:, 0], seed).failed().error for seed in range(10)])
    second_moment = math.exp(BETA**2) * norm.sf(2 * BETA)
    assert error == approx(math.sqrt((second_moment - norm.sf(BETA) ** 2) / SIZE), rel=0.05)


def test_the_error_of_the_unknown_share_counts():
    def g(u):
        return np.where((u[:, 0] > BETA) & (u[:, 1] > 0), np.nan, BETA - u[:, 0])

    found = [corrected(g, seed, unknown_share=0.5).resolved() for seed in range(100)]
    assert sum(each.interval()[0] < 0.5 * norm.sf(BETA) < each.interval()[1] for each in found) >= 90
    assert np.mean([each.error for each in found]) == approx(np.std([each.value for each in found]), rel=0.3)


def test_an_unknown_share_that_may_be_most_of_pf_is_not_trusted():
    def severities(low):
        found = sampling_estimate("any", Mean(1e-4, 2e-6, 95), 0.64e-4, (low, 1.04e-4), 96, Analysis())
        return [warning.severity for warning in found.warnings]

    assert (severities(0.61e-4), severities(0.40e-4)) == (["caution"], ["critical"])


def test_audits_reach_the_heavy_points_that_the_surrogate_holds_safe():
    density = Mixture([Component(0.97, np.array([BETA, 0.0])), Component(0.03, np.zeros(2))])
    pool = corrected(lambda u: BETA - u[:, 0], 0, density).pool
    is_heavy = pool.weights > 100 * pool.weights[pool.chances > 0.5].max()
    assert is_heavy.mean() < 0.1
    assert pool.draws[is_heavy].sum() > 0.05


def test_a_process_learns_a_plane_from_signs_alone():
    rng = np.random.default_rng(0)
    seen, fresh = rng.standard_normal((2, 300, 3))
    slopes, zeros = np.array([0.6, -0.8, 0.0]), np.zeros(300)
    process = Process(3)
    process.fit(Observations(seen, zeros, np.sign(seen @ slopes - 0.3), zeros, zeros))
    mean, deviation = process.mean_and_deviation(fresh)
    is_wrong = np.sign(mean) != np.sign(fresh @ slopes - 0.3)
    assert is_wrong.mean() < 0.03
    assert (np.abs(mean / deviation)[is_wrong] < 3).all()


def test_a_process_s_deviation_is_about_its_error():
    rng = np.random.default_rng(1)
    seen, fresh = rng.standard_normal((2, 150, 4))

    def function(u):
        return np.sin(u[:, 0] * u[:, 1]) / 3 + 0.2 * u[:, 2] + 0.05 * u[:, 3] ** 2

    process = Process(4)
    process.fit(Observations(seen, function(seen), *np.zeros((3, 150))))
    mean, deviation = process.mean_and_deviation(fresh)
    assert np.median(np.abs(mean - function(fresh))) < 0.01
    assert np.mean(np.abs(mean - function(fresh)) < 2 * deviation) > 0.85 and np.median(deviation) < 0.03

"""A suite is one problem. Each record's Pf is a closed form, since the frame is an elastic oscillator."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from rsdra import Record, load_result, merge
from support import EL_CENTRO, oscillator

PERIOD, MEDIAN, DISPERSION = 0.5, 0.01, 0.2
OMEGA = math.tau / PERIOD
SHAKING = EL_CENTRO.trimmed(0, 4)


def suite(betas, **tables):
    """Each record is the same motion, scaled so that its peak lies β deviations below the limit."""
    peak = SHAKING.spectrum([PERIOD]).item() / OMEGA**2 / MEDIAN
    records = {
        f"event{number}": Record(SHAKING.acceleration * math.exp(-beta * DISPERSION) / peak, SHAKING.dt)
        for number, beta in enumerate(betas, 101)
    }
    return oscillator(
        PERIOD,
        variables={"limit": {"distribution": "lognormal", "median": MEDIAN, "dispersion": DISPERSION}},
        damping={"mass": 2 * 0.05 * OMEGA},
        ground_motion={"records": records},
        integration={"time_step": 0.002},
        limit_states={"g": "limit - x"},
        **tables,
    )


def analyses_of(result):
    return [answers["g"].estimates[answers["g"].basis].evaluations for answers in result.records.values()]


@pytest.mark.parametrize("surrogate", [True, False])
def test_the_target_is_the_suite_s_and_analyses_go_to_the_record_that_adds_to_it(surrogate):
    betas = [6.5, 3.0, 5.5, 7.0]
    result = suite(betas).run(target_cov=0.02, surrogate=surrogate)
    found, counts = result.limit_states["g"], analyses_of(result)
    assert found.pf == approx(norm.sf(betas).mean(), rel=0.06)
    assert found.trustworthy and found.estimates["suite"].cov <= 0.02
    assert result.spread["g"].stopped_by == "target-cov"
    assert np.argmax(counts) == 1 and sum(counts) - counts[1] < 3 * 350


def test_sampling_stops_once_the_records_scatter_limits_the_answer():
    betas = np.linspace(-0.5, 3, 16)
    result = suite(betas).run()
    (low, high), spread = result.limit_states["g"].interval, result.spread["g"]
    assert spread.stopped_by == "between-records" and result.trustworthy
    assert spread.interval[0] < low < norm.sf(betas).mean() < high < spread.interval[1]
    assert result.evaluations <= 16 * 160


def test_sampling_stops_once_pf_is_negligible():
    results = [suite([6.0, 7.0, 12.0]).run(seed=seed) for seed in range(5)]
    assert {(each.spread["g"].stopped_by, each.trustworthy) for each in results} == {("negligible", True)}
    intervals = [each.limit_states["g"].interval for each in results]
    assert sum(low < norm.sf(6) / 3 < high < 1e-7 for low, high in intervals) >= 4
    assert max(each.evaluations for each in results) < 1200


def test_a_cap_that_stops_a_suite_is_reported():
    result = suite([1.0, 2.0, 2.5]).run(method="monte-carlo", max_evaluations=50, target_cov=0.05)
    assert result.spread["g"].stopped_by == "max-evaluations"
    assert "evaluations-capped" in [warning.code for warning in result.all_warnings()]
    assert analyses_of(result) == [50] * 3


def test_a_record_without_a_failure_is_counted_and_not_distrusted(rsdra):
    result = suite([0.0, 0.5, 6.0]).run(method="monte-carlo", samples=20)
    assert [answers["g"].trustworthy for answers in result.records.values()] == [True] * 3
    code, printed, _ = rsdra("run", "--example", "suite", "--method", "monte-carlo", "--samples", 200)
    assert (code, "0 of 200" in printed, "NOT TRUSTWORTHY" in printed) == (0, True, False)


def test_a_suite_in_which_nothing_fails_has_only_a_bound():
    found = suite([6.0, 6.0, 6.0]).run(method="monte-carlo", samples=20).limit_states["g"]
    assert (found.pf, found.trustworthy) == (None, False)
    assert found.interval[1] == approx(1 - 0.025 ** (1 / 60), rel=1e-6)


def test_the_spread_is_that_of_the_records_own_probabilities():
    betas = [0.5, -1.0, 1.5]
    spread = suite(betas).run(method="monte-carlo", samples=2000).spread["g"]
    assert (spread.lowest, spread.median, spread.highest) == approx(norm.sf([1.5, 0.5, -1.0]), abs=0.03)
    assert spread.std == approx(norm.sf(betas).std(ddof=1), abs=0.025)


def test_unknown_outcomes_under_one_record_alone_count_as_safe_at_the_lower_end():
    """The peaks are 0.0096 and 0.0082, so g is NaN just where the first record fails."""
    study = suite([0.2, 1.0]).replace(limit_states={"g": "limit - x + 0 * sqrt(max(limit, 0.009) - x)"})
    found = study.run(method="monte-carlo", samples=400).limit_states["g"]
    known, every = norm.sf(1.0) / 2, norm.sf([0.2, 1.0]).mean()
    assert 0.5 * known < found.interval[0] < known
    assert every < found.interval[1] < 1.25 * every
    assert not found.trustworthy


def test_the_interval_of_these_records_covers():
    betas = [-0.5, 1.0, 1.8, 1.8, 2.0, 3.0]
    study = suite(betas).replace(integration={"time_step": 0.01})
    truth = norm.cdf(
        np.log([each.simulate().responses["x"] / MEDIAN for each in singles(study)]) / DISPERSION
    ).mean()
    found = [study.run(method="monte-carlo", samples=20, seed=seed).limit_states["g"] for seed in range(40)]
    assert sum(each.interval[0] <= truth <= each.interval[1] for each in found) >= 35
    assert np.median([each.interval[1] / each.interval[0] for each in found]) < 2.5


def singles(study):
    return [study.replace(ground_motion={"record": each}) for each in study.ground_motion.records.values()]


def test_two_components_of_one_recording_give_no_interval_between_records():
    study = suite([1.0, 1.5])
    records = dict(zip(["quake_x", "quake_y"], study.ground_motion.records.values(), strict=True))
    result = study.replace(ground_motion={"records": records}).run(target_cov=0.1)
    assert result.spread["g"].interval is None
    assert "too-few-recordings" in [warning.code for warning in result.all_warnings()]


@pytest.mark.parametrize("betas", [[2.5, 3.0, 6.0, 2.6], [-1.0, 0.0, 1.0, 2.0]], ids=["rare", "common"])
def test_shards_hold_every_point_that_the_whole_run_needs(betas, tmp_path):
    study = suite(betas)
    for shard in ("1/2", "2/2"):
        study.run(out=tmp_path, shard=shard)
    merged = merge([tmp_path], out=tmp_path)
    assert (merged.evaluations, merged.limit_states) == (0, study.run().limit_states)
    assert load_result(tmp_path) == merged


def test_an_approximation_that_is_asked_for_is_made_for_each_record():
    result = suite([1.0, 2.0]).run(method="form", target_cov=0.1)
    assert [each["g"].estimates["form"].beta for each in result.records.values()] == approx([1, 2], abs=0.02)


def test_a_run_on_one_record_says_that_it_holds_for_that_record_alone(rsdra):
    assert "holds for this one record alone" in rsdra("run", "--example", "gable", "--target-cov", 0.1)[1]
    assert "record" not in rsdra("run", "--example", "formula")[1]

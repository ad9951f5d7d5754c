"""The interval of the mean Pf over all records of a suite's kind."""

import numpy as np
import pytest
from scipy import stats

from benchmarks.suite_coverage import measured
from rsdra.reliability.between_records import RecordEstimate, interval_between_records

approx = pytest.approx
QUANTILES = (np.random.default_rng(0).permutation(44) + 0.5) / 44
# The logarithms of 44 drifts: as under one PGA, with alike pairs; and as under one Sa, with a few outliers.
LOG_DRIFTS = {
    "paired": 0.4 * np.repeat(stats.norm.ppf((np.arange(22) + 0.5) / 22), 2) + 0.1 * (QUANTILES - 0.5),
    "outliers": 0.1 * stats.lognorm.ppf(QUANTILES, 0.9),
}


def exact(indices, recordings=None):
    pfs = stats.norm.sf(indices)
    return [
        RecordEstimate(recording, pf, (pf, pf), None)
        for recording, pf in zip(recordings or range(len(pfs)), pfs, strict=True)
    ]


@pytest.mark.parametrize("kind", LOG_DRIFTS)
@pytest.mark.parametrize("pf", [1e-4, 0.02, 0.3])
@pytest.mark.parametrize(("size", "as_pairs"), [(6, True), (11, False), (22, True)])
def test_it_covers_the_mean_of_all_records(kind, pf, size, as_pairs):
    given, covers, *_ = measured(np.random.default_rng(0), 100, LOG_DRIFTS[kind], 0.15, pf, size, as_pairs)
    assert given > 0.9 and covers >= 0.9


@pytest.mark.parametrize("failing", [1, 4, 10])
def test_records_that_either_fail_or_do_not_get_clopper_and_pearsons_interval(failing):
    records = [RecordEstimate(n, 1.0, (0.83, 1.0), None) for n in range(failing)]
    records += [RecordEstimate(n, None, (0.0, 0.17), None) for n in range(failing, 10)]
    assert interval_between_records(records) == approx(tuple(stats.binomtest(failing, 10).proportion_ci()))


def test_a_second_component_that_repeats_the_first_adds_next_to_nothing():
    indices = np.linspace(1.0, 3.0, 8)
    once, twice = exact(indices), np.repeat(indices, 2)
    paired = interval_between_records(exact(twice, np.repeat(range(8), 2).tolist()))
    assert paired == approx(interval_between_records(once), rel=0.06)
    low, high = interval_between_records(exact(twice))
    assert low > 1.3 * paired[0] and high < 0.85 * paired[1]


def test_it_is_narrow_where_records_are_alike_or_many():
    low, high = interval_between_records(exact([3.0] * 22))
    assert low == approx(stats.norm.sf(3.0)) and high < 1.7 * low
    indices = 0.75 + stats.norm.ppf((np.arange(400) + 0.5) / 400)
    pfs = stats.norm.sf(indices)
    students = stats.t.interval(0.95, 399, pfs.mean(), stats.sem(pfs))
    assert interval_between_records(exact(indices)) == approx(students, rel=0.03)


def test_a_rough_index_stands_in_for_a_record_that_never_failed_even_if_it_is_biased():
    indices = np.linspace(2.5, 5.0, 11)
    known = exact(indices)
    rough = [
        each._replace(beta=index - 0.7) if index < 3.6 else RecordEstimate(n, None, (0.0, 0.17), index - 0.7)
        for n, (each, index) in enumerate(zip(known, indices, strict=True))
    ]
    assert interval_between_records(rough) == approx(interval_between_records(known), rel=0.08)


@pytest.mark.parametrize("index", [-9.0, -5.0, 6.0, 12.0, 25.0, 37.0])
def test_extreme_probabilities_give_an_interval_around_their_mean(index):
    records = exact(index + np.arange(6.0))
    low, high = interval_between_records(records)
    assert 0 <= low <= np.mean([each.pf for each in records]) <= high <= 1


@pytest.mark.parametrize(
    ("records", "code"),
    [
        (exact([1.0, 2.0], "aa"), "too-few-recordings"),
        (exact([1.0, 2.0, 3.0, 4.0], "aabb"), "too-few-recordings"),
        ([RecordEstimate(n, None, (0.0, 0.17), 5.0 + n) for n in range(6)], "no-failing-record"),
    ],
)
def test_it_is_withheld_with_the_reason(records, code):
    assert interval_between_records(records).code == code

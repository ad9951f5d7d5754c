"""Suites of records, fragility curves and annual risk."""

import math
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, stats

from benchmarks.fragility_coverage import coverage
from rsdra import InputError, Record, RecordLibrary, Study, load_example, load_result, merge, write_record
from rsdra.analyses.fragility.curve import curve_of
from rsdra.models.records import by_record
from rsdra.reliability.lognormal_fit import fit

approx = pytest.approx
G, PERIOD, CAPACITY, COV = 9.80665, 0.5, 0.05, 0.3
OMEGA, LOG_STD = math.tau / PERIOD, math.sqrt(math.log1p(COV**2))
LEVELS = np.geomspace(0.3, 2.0, 9).tolist()
SETS = ["el-centro-1940", "pacoima-dam-1971"]


def oscillator(**ground_motion):
    """Its peak is Sa / ω² under any record, so its capacity in Sa is lognormal."""
    return Study(
        units="kN-m",
        variables={"limit": {"distribution": "lognormal", "mean": CAPACITY, "cov": COV}},
        sections={"s": {"E": OMEGA**2 / 3, "A": 1e4, "I": 1}},
        frame={
            "geometry": "linear",
            "nodes": {"a": (0, 0), "b": (0, 1)},
            "supports": {"a": "fixed"},
            "members": {"m": {"nodes": ("a", "b"), "section": "s"}},
            "masses": {"b": (1, 0, 0)},
        },
        damping={"mass": 2 * 0.05 * OMEGA},
        ground_motion={"records": SETS, "duration": 10} | ground_motion,
        integration={"time_step": 0.005, "collapse_drift": 100},
        responses={"u": {"displacement": "b", "direction": "x"}},
        limit_states={"g": "limit - u"},
    )


@pytest.mark.parametrize("method", ["ida", "stripes"])
def test_an_elastic_oscillator_under_a_power_law_hazard(method):
    hazard = [(x, 1e-4 * x**-2.5) for x in (0.01, 1, 100)]
    result = oscillator().fragility_curves(method=method, levels=LEVELS, samples=200, hazard=hazard)
    curve, median = result.limit_states["g"], CAPACITY * math.exp(-0.5 * LOG_STD**2) * OMEGA**2 / G
    rate = 1e-4 * median**-2.5 * math.exp(0.5 * (2.5 * LOG_STD) ** 2)
    assert (curve.median, curve.dispersion) == approx((median, LOG_STD), rel=0.015)
    assert (curve.annual_rate, curve.pf_in_50_years) == approx((rate, 1 - math.exp(-50 * rate)), rel=0.03)
    assert curve.structural_share > 0.98


@pytest.mark.parametrize("seed", range(8))
def test_the_fit_matches_a_probit_regression_by_a_general_optimiser(seed):
    rng, levels = np.random.default_rng(seed), np.array(LEVELS)
    failures = rng.binomial(40, stats.lognorm.cdf(levels, rng.uniform(0.2, 0.8), scale=rng.uniform(0.5, 1.8)))

    def misfit(p):
        return -stats.binom.logpmf(failures, 40, stats.lognorm.cdf(levels, p[1], scale=p[0])).sum()

    expected = optimize.minimize(misfit, [1, 0.5], method="Nelder-Mead", options={"xatol": 1e-8}).x
    found = fit(levels, failures / 40)
    assert [found.median, found.dispersion] == approx(expected, rel=1e-5)


def margins_of(rng, records, samples, between, within):
    capacities = np.exp(
        between * rng.standard_normal((records, 1)) + within * rng.standard_normal((records, samples))
    )
    return capacities[..., None] - np.geomspace(0.2, 5, 10)


def test_the_band_follows_the_number_of_records_and_the_shares_their_scatter():
    rng, levels = np.random.default_rng(0), np.geomspace(0.2, 5, 10)
    curves = [curve_of(margins_of(rng, 44, 24, 0.4, 0.2), levels, True, None, 0) for _ in range(40)]
    assert sum(c.median_interval[0] < 1 < c.median_interval[1] for c in curves) >= 35
    half_widths = [0.5 * math.log(c.median_interval[1] / c.median_interval[0]) for c in curves]
    assert np.mean(half_widths) == approx(2.02 * 0.4 / math.sqrt(44), rel=0.1)
    assert np.mean([c.record_share for c in curves]) == approx(0.8, abs=0.03)


@pytest.mark.parametrize(
    ("levels", "message"),
    [([0.01, 0.02], "No analysis failed"), ([20, 30], "Every"), ([0.01, 30], "overlap")],
)
def test_counts_that_fix_no_curve_get_a_message(levels, message):
    result = oscillator().fragility_curves(levels=levels, samples=4)
    assert result.limit_states["g"].median is None and not result.trustworthy
    assert message in result.limit_states["g"].warnings[0]


def test_collapses_are_counted_as_failures():
    study = oscillator().replace(integration={"collapse_drift": 0.05}, limit_states={"g": "1 - u"})
    result = study.fragility_curves(levels=[0.5, 1.2], samples=3)
    assert result.collapses == result.limit_states["g"].failures == (0, 12)


def test_a_suites_pf_is_the_mean_of_its_records():
    result = oscillator(normalise={"pga": 0.2}).run(target_cov=0.03)
    exact = []
    for name, answers in result.records.items():
        record = RecordLibrary.bundled().read(name).trimmed(0, 10)
        peak = record.spectrum([PERIOD]).item() * 0.2 * G / record.pga / OMEGA**2
        exact.append(stats.lognorm.cdf(peak, LOG_STD, scale=CAPACITY * math.exp(-0.5 * LOG_STD**2)))
        assert 0.8 * answers["g"].interval[0] < exact[-1] < 1.2 * answers["g"].interval[1]
    low, high = result.limit_states["g"].interval
    assert len(exact) == 4 and 0.97 * low < np.mean(exact) < 1.03 * high < 1.2 * low
    assert result.spread["g"].interval is None  # they are only two recordings


def test_normalising_to_sa_at_the_first_period():
    assert oscillator(normalise={"sa": 0.7}).simulate().responses["u"] == approx(
        0.7 * G / OMEGA**2, rel=0.005
    )
    parts = [single.ground_motion.part_used(Path()) for single in by_record(oscillator()).values()]
    median = stats.gmean([part.spectrum([PERIOD]).item() for part in parts])
    assert oscillator(normalise="Sa").simulate().responses["u"] == approx(median / OMEGA**2, rel=0.005)


def test_a_suite_of_files_patterns_and_names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for step, name in enumerate(("x/a.AT2", "x/b.AT2", "y/a.AT2"), 1):
        Path(name).parent.mkdir(exist_ok=True)
        write_record(Record(np.sin(step * np.arange(200.0)), 0.01), Path(name))
    names = by_record(oscillator(records=["*/*.AT2", "corralitos-*-090"]))
    assert list(names) == ["x/a.AT2", "b", "y/a.AT2", "corralitos-1989-090"]
    for records, message in (
        (["z/*.AT2"], "no such file"),
        (["x/a.AT2", "y/../x/a.AT2"], "twice"),
        ([], "must list"),
    ):
        with pytest.raises(InputError, match=f"ground_motion.records: .*{message}"):
            oscillator(records=records).check()


def test_the_far_field_set_needs_no_import(fema):
    assert len(oscillator(records="fema-far-field").check().records) == 44


def test_sharded_suites_merge_to_the_same_digits(tmp_path):
    study = load_example("suite")
    jobs = {"run": {"method": "monte-carlo", "samples": 100}, "fragility_curves": {"samples": 8}}
    for job, options in jobs.items():
        for shard in ("1/2", "2/2"):
            getattr(study, job)(out=tmp_path / job, shard=shard, **options)
        merged = merge([tmp_path / job], out=tmp_path / job)
        assert (merged.evaluations, merged.limit_states) == (0, getattr(study, job)(**options).limit_states)
        assert load_result(tmp_path / job) == merged


@pytest.mark.parametrize("case", [("ida", 24, 0.4, 0.2), ("ida", 1, 0.4, 0.0), ("stripes", 8, 0.4, 0.2)])
def test_the_intervals_of_six_records_cover(case):
    assert coverage(40, 6, *case).min() >= 0.85


def test_with_fine_levels_the_intervals_are_students_and_the_chi_squared_one():
    logarithms, levels = 0.4 * np.random.default_rng(1).standard_normal(8), np.geomspace(0.2, 5, 100)
    mean, std = logarithms.mean(), logarithms.std(ddof=1)
    curve = curve_of(np.exp(logarithms)[:, None, None] - levels, levels, True, None, 0)
    assert np.log(curve.median_interval) == approx(stats.t.interval(0.95, 7, mean, std / 8**0.5), abs=0.02)
    assert curve.dispersion_interval == approx(std * np.sqrt(7 / stats.chi2.ppf([0.975, 0.025], 7)), rel=0.05)


def test_average_sa_is_a_measure():
    record = RecordLibrary.bundled().read("el-centro-1940-180").trimmed(0, 10)
    average = stats.gmean(record.spectrum(np.linspace(0.1, 1.5, 281)))
    expected = 0.3 * G * record.spectrum([PERIOD]).item() / average / OMEGA**2
    study = oscillator(records=["el-centro-1940-180"], normalise={"sa_avg": 0.3})
    assert study.simulate().responses["u"] == approx(expected, rel=0.02)
    assert (
        oscillator().fragility_curves(intensity="sa_avg", samples=4).intensity == "Sa_avg(0.1 to 1.5 s, 5 %)"
    )


def test_in_an_ida_a_structure_stays_failed_but_a_stripe_stands_alone():
    margins, levels = np.array([[[1, -1, 1, -1], [1, 1, -1, -1]]], float), np.array([0.5, 1, 2, 4])
    counts = [curve_of(margins, levels, is_ida, None, 0).failures for is_ida in (True, False)]
    assert counts == [(0, 1, 2, 2), (0, 1, 1, 2)]

"""What takes the trust from a fragility or a collapse assessment."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

from rsdra import Collapse, Fragility, load_example
from rsdra.analyses.collapse.hunt import Hunt
from rsdra.analyses.collapse.p695 import assess
from rsdra.analyses.collapse.statistics import fragility_from
from rsdra.analyses.fragility.curve import curve_of
from rsdra.analyses.fragility.hazard import Hazard
from rsdra.core.model import Status
from rsdra.core.serialising import from_plain
from rsdra.core.warnings import critical
from rsdra.models.records import by_record
from rsdra.motions.normalise import Normalise
from rsdra.reliability.lognormal_fit import fit

approx = pytest.approx
LEVELS = np.array([0.1, 0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4, 1.7, 2.0, 2.5])


def lognormal(count, median, dispersion):
    return stats.lognorm.ppf((np.arange(count) + 0.5) / count, dispersion, scale=median)


def severities(curve):
    assert curve.trustworthy == all(each.severity != "critical" for each in curve.warnings)
    return {each.code: each.severity for each in curve.warnings if each.code != "one-record"}


def hunts_of(capacities, status=Status.COLLAPSED):
    return [Hunt(high=each, status=status, curve=[(0.0, 0.0)]) for each in capacities]


@pytest.mark.parametrize("is_ida", [True, False])
@pytest.mark.parametrize(("unknown", "severity"), [(slice(None), "critical"), (slice(6, 7), "caution")])
def test_one_unknown_structure_takes_the_trust_only_if_it_moves_the_curve(is_ida, unknown, severity):
    margins = lognormal(144, 1.27, 0.207)[None, :, None] - LEVELS
    margins[0, 72, unknown] = np.nan
    curve = curve_of(margins, LEVELS, is_ida, None, 0)
    assert severities(curve) == {"unknown-outcomes": severity}
    assert "Without them, the median is 1.27 g, the dispersion 0.20" in curve.warnings[0]


def test_a_fragility_whose_only_failures_are_unknown_is_not_trusted():
    margins = np.where(lognormal(48, 1.0, 0.3)[None, :, None] > LEVELS, 1.0, np.nan)
    assert severities(curve_of(margins, LEVELS, True, None, 0)) == {"unknown-outcomes": "critical"}


def test_the_fit_weighs_each_level_by_its_trials():
    levels, failures, trials = np.array([0.5, 1.0, 2.0]), np.array([1, 30, 3]), np.array([3, 80, 4])

    def misfit(p):
        return -stats.binom.logpmf(failures, trials, stats.lognorm.cdf(levels, p[1], scale=p[0])).sum()

    expected = optimize.minimize(misfit, [1, 0.5], method="Nelder-Mead", options={"xatol": 1e-8}).x
    found = fit(levels, failures / trials, trials)
    assert [found.median, found.dispersion] == approx(expected, rel=1e-5)


@pytest.mark.parametrize("status", [Status.UNCONVERGED, Status.INVALID])
@pytest.mark.parametrize(
    ("stops", "severity"), [([0.15], "critical"), ([1.0], "caution"), ([0.7, 1.0, 1.4], "critical")]
)
def test_a_search_that_stops_early_takes_the_trust_if_it_moves_the_curve_or_is_common(
    status, stops, severity
):
    hunts = hunts_of(lognormal(43, 1.0, 0.3)) + hunts_of(stops, status)
    curve = fragility_from([[hunt] for hunt in hunts], None, 0)
    assert severities(curve) == {"unknown-outcomes": severity}


def test_a_rate_that_moves_takes_the_trust_though_the_curve_hardly_does():
    hunts = [[hunt] for hunt in hunts_of(lognormal(43, 1.0, 0.4)) + hunts_of([0.45], Status.UNCONVERGED)]
    steep = Hazard([(x, 1e-5 * x**-4) for x in (0.01, 50)])
    assert [fragility_from(hunts, hazard, 0).trustworthy for hazard in (None, steep)] == [True, False]


@pytest.mark.parametrize("hunt", [Hunt(high=0.001, status=Status.INVALID), Hunt(curve=[(50.0, 0.0)])])
def test_a_search_without_a_capacity_is_critical(hunt):
    hunts = [[each] for each in (*hunts_of(lognormal(43, 1.0, 0.3)), hunt)]
    assert severities(fragility_from(hunts, None, 0)) == {"collapse-search": "critical"}


def test_p695s_margin_is_not_trusted_if_it_hangs_on_the_nominal_frames_unknown_searches():
    study = load_example("suite").replace(p695={"category": "Dmax", "period": 0.3, "ductility": 3})
    names, unit = list(by_record(study)), Normalise(sa=1.0, period=0.3)
    for status, codes in ((Status.COLLAPSED, []), (Status.UNCONVERGED, ["unknown-outcomes"])):
        hunts = dict(zip(names, hunts_of([0.1] * 3, status) + hunts_of([2.0] * 3), strict=True))
        _, warnings = assess(study, study.p695, unit, hunts, np.arange(6) // 2)
        assert [each.code for each in warnings if each.severity == "critical"] == codes


@pytest.fixture(scope="module")
def study():
    study = load_example("suite")
    return study.replace(ground_motion=study.ground_motion.replace(records="corralitos-1989", duration=5))


def test_a_critical_warning_from_any_source_takes_the_trust(study, monkeypatch):
    def results():
        return study.fragility_curves(samples=8), study.replace(fragility=None).collapse()

    assert [each.trustworthy for each in results()] == [True, True]
    monkeypatch.setattr("rsdra.analyses.plausibility.in_properties", lambda _: [critical("any", "Be calm.")])
    assert [each.trustworthy for each in results()] == [False, False]


def test_an_invalid_structure_is_noticed_from_the_study_on(study):
    sometimes_negative = {"distribution": "normal", "mean": 0.05, "cov": 0.6}
    study = study.replace(variables={**study.variables, "xi": sometimes_negative})
    result = study.fragility_curves(levels=LEVELS.tolist(), samples=24)
    assert result.invalid and severities(result.limit_states["sway"])["unknown-outcomes"] == "critical"


@pytest.mark.parametrize("verdict", [True, False])
def test_a_stored_result_without_codes_keeps_its_verdict(verdict):
    stored = {"title": "", "seed": 0, "warnings": ["3 of 44 searches found no collapse."]}
    curve = {"failures": [], "warnings": stored["warnings"], "median": math.e, "trustworthy": verdict}
    assert from_plain(Collapse, stored | {"sound": verdict}).trustworthy == verdict
    assert from_plain(Fragility, stored | {"limit_states": {"g": curve}}).trustworthy == verdict

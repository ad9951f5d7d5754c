"""Collapse intensities, FEMA P-695, and demands by storey."""

import csv
import json
import math

import numpy as np
import pytest
from scipy import stats

from rsdra import (
    P695,
    InputError,
    Normalise,
    RecordLibrary,
    Study,
    load_example,
    load_result,
    load_study,
    merge,
    write_demands,
)
from rsdra.analyses.collapse.hunt import hunt_all
from rsdra.analyses.collapse.p695 import judged
from rsdra.models.records import by_record
from rsdra.models.suite import points_of, suite_of

approx = pytest.approx
G, PERIOD, LIMIT = 9.80665, 0.5, 0.05
OMEGA = math.tau / PERIOD
SETS = ["el-centro-1940", "pacoima-dam-1971", "corralitos-1989"]


def oscillator(**ground_motion):
    """It is elastic, so it collapses where Sa / ω² reaches the limit times its height."""
    return Study(
        units="kN-m",
        variables={"h": {"distribution": "lognormal", "median": 1, "dispersion": 0.3}},
        sections={"s": {"E": f"{OMEGA**2 / 3} * h**3", "A": 1e4, "I": 1}},
        frame={
            "geometry": "linear",
            "nodes": {"a": (0, 0), "b": (0, "h")},
            "supports": {"a": "fixed"},
            "members": {"m": {"nodes": ("a", "b"), "section": "s"}},
            "masses": {"b": (1, 0, 0)},
            "floors": [{"nodes": ["a"]}, {"nodes": ["b"]}],
        },
        damping={"mass": 2 * 0.05 * OMEGA},
        ground_motion={"records": SETS, "duration": 10, "normalise": {"pga": 1}} | ground_motion,
        integration={"time_step": 0.005, "collapse_storey_drift": LIMIT},
    )


def amplifications():
    parts = [RecordLibrary.bundled().read(name).trimmed(0, 10) for name in by_record(oscillator())]
    return np.array([part.spectrum([PERIOD]).item() / part.pga for part in parts])


def test_an_elastic_oscillators_capacities_are_found_to_two_percent():
    result, exact = (
        oscillator().collapse(hazard=[(x, 1e-4 * x**-2.5) for x in (0.001, 100)]),
        LIMIT * OMEGA**2 / G / amplifications(),
    )
    ratios = np.array([each.capacity for each in result.records.values()]) / exact
    assert (ratios.min() > 0.995, ratios.max() < 1.025, result.trustworthy, result.storeys) == (
        True,
        True,
        True,
        (1.0,),
    )
    mean, std = np.log(exact).mean(), np.log(exact).std(ddof=1)
    assert (result.median, result.dispersion) == approx((math.exp(mean), std), rel=0.03)
    error = stats.sem(np.log(exact).reshape(3, 2).mean(axis=1))  # the six records are three recordings
    assert np.log(result.median_interval) == approx(stats.t.interval(0.95, 2, mean, error), abs=0.03)
    assert result.annual_rate == approx(
        1e-4 * result.median**-2.5 * math.exp(0.5 * (2.5 * result.dispersion) ** 2), rel=1e-3
    )
    half = result.fractiles["drift"].index(0.025)
    assert [result.fractiles[key][half] for key in ("16", "50", "84")] == approx(
        np.quantile(exact / 2, [0.16, 0.5, 0.84]), rel=0.01
    )


def test_samples_add_the_structures_share():
    result = oscillator().collapse(samples=40, intensity="sa")
    assert result.intensity == "Sa(0.5 s, 5 %)"
    assert (result.median, result.dispersion) == approx((1.007 * LIMIT * OMEGA**2 / G, 0.3), rel=0.025)
    assert result.structural_share > 0.99


@pytest.mark.parametrize(
    ("unsafe", "expected"), [((0.6, 0.8), 0.6), ((0.02, 0.03), 2.0), ((0, 9), 0.0), ((0.003, 9), 0.003)]
)
def test_the_hunt_finds_the_lowest_collapse_below_a_survival(unsafe, expected):
    def trial(which, levels):
        return (((unsafe[0] <= levels) & (levels < unsafe[1])) | (levels >= 2)).astype(int), 0.05 * levels[
            :, None
        ]

    assert expected <= hunt_all(1, trial, 0.1)[0].capacity <= 1.02 * expected


def test_a_frame_that_never_falls_or_never_stands_is_not_trusted():
    standing = oscillator().replace(integration={"collapse_drift": 1e3}).collapse(SETS[0])
    assert (standing.trustworthy, standing.median, [each.capacity for each in standing.records.values()]) == (
        False,
        None,
        [None] * 2,
    )
    study = oscillator()
    fallen = study.replace(frame=study.frame.replace(loads={"b": (6, 0, 0)})).collapse(SETS[0], 10)
    assert (fallen.trustworthy, "falls at 0.001 g" in str(fallen.warnings)) == (False, True)


def test_a_refilled_lane_gives_a_samples_own_digits():
    study = load_example("moment-frame")
    study = study.replace(ground_motion=study.ground_motion.replace(record=None, records=SETS, duration=6))
    model, rng = suite_of(study, Normalise(sa=1.0, period=1.5)).model, np.random.default_rng(0)
    points = points_of(
        rng.integers(0, 6, 30), rng.lognormal(0, 0.1, (30, 3)) * [380e3, 1, 1], rng.uniform(0.1, 2.5, 30)
    )
    together, alone = model.analyse(points), [model.analyse(point[None]) for point in points]
    assert set(together.status) == {0, 1}
    assert together.responses["drift"].tolist() == [each.responses["drift"].item() for each in alone]


def test_it_resumes_and_its_shards_merge(tmp_path):
    study, options = oscillator(), {"samples": 3, "p695": "Dmin"}
    whole = study.collapse(out=tmp_path / "whole", jobs=1, **options)
    assert load_result(tmp_path / "whole") == whole
    assert study.collapse(out=tmp_path / "whole", **options).reused == whole.evaluations
    for shard in ("1/2", "2/2"):
        study.collapse(out=tmp_path / "array", shard=shard, **options)
    merged = merge([tmp_path / "array"])
    assert (merged.evaluations, merged.records, merged.curve, merged.p695) == (
        0,
        whole.records,
        whole.curve,
        whole.p695,
    )


@pytest.mark.parametrize("row", range(2))
def test_the_reference_buildings(shared, fema, row):
    expected = json.loads((shared / "studies" / "buildings.json").read_text())[row]
    result = load_study(shared / "studies" / expected["study"]).collapse(list(expected["collapse_sa"]))
    assert {name: each.capacity for name, each in result.records.items()} == approx(
        expected["collapse_sa"], rel=0.04
    )


@pytest.mark.parametrize("seed", range(30))
def test_the_formulas_of_p695(fema, seed):
    rng = np.random.default_rng(seed)
    category, ratings = (
        str(rng.choice(["Dmax", "Dmin", "Cmax", "Cmin", "Bmax", "Bmin"])),
        rng.choice(list("ABCD"), 3).tolist(),
    )
    period, ductility, is_near = rng.uniform(0.25, 3), rng.uniform(1, 10), bool(seed % 2)
    ours = judged(
        P695(category=category, **dict(zip(("design", "tests", "model"), ratings, strict=True))),
        period,
        ductility,
        1.0,
        is_near,
    )
    total = fema.beta_total(*ratings, ductility)
    theirs = [
        fema.smt(period, category),
        fema.ssf(period, ductility, category, "nearfield" if is_near else "farfield"),
        total,
    ]
    keys = ("mce", "ssf", "total_uncertainty", "acceptable_20", "acceptable_10")
    assert [ours[key] for key in keys] == approx([*theirs, *fema.acmrxx(total, [0.2, 0.1])])


def test_p695_scales_the_set_as_a_whole(fema):
    study = oscillator(records="fema-far-field", duration=None).replace(
        p695={"category": "Dmax", "period": 0.5, "ductility": 3}
    )
    verdict = study.collapse().p695
    assert verdict.set_intensity == approx(fema.snrt(0.5), rel=0.02)
    as_set = study.replace(
        ground_motion=study.ground_motion.replace(normalise={"sa": verdict.median_capacity, "as_set": True})
    )
    peaks = as_set.replace(responses={"u": {"storey_drift": 1}}, integration={"time_step": 0.005}).evaluate(
        {"h": [1]}
    )["u"]
    assert np.median(peaks) == approx(LIMIT, rel=0.02)
    assert peaks.max() > 2 * peaks.min()
    assert (verdict.cmr, verdict.passes) == (approx(verdict.median_capacity / 1.5), False)


def test_demands_by_storey(tmp_path):
    found = oscillator(normalise={"pga": 0.05}).demands()
    assert found.demands["1-PID-1-1"] == approx(0.05 * G * amplifications() / OMEGA**2, rel=0.01)
    assert found.demands["1-PFA-0-1"] == approx([0.05] * 6)
    assert found.demands["1-PFA-1-1"] == approx(0.05 * amplifications(), rel=0.02)
    assert max(found.demands["1-RID-1-1"]) < 2e-5
    write_demands(oscillator().demands(0.4, samples=2), tmp_path / "d.csv")
    heading, units, *rows = csv.reader((tmp_path / "d.csv").read_text().splitlines())
    assert (dict(zip(heading, units, strict=True))["1-PFA-1-1"], len(rows)) == ("g", 12)
    with pytest.raises(InputError, match="needs storeys"):
        load_example("gable").demands(0.3)

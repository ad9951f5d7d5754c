"""The figures of `fragility`, `collapse` and P-695 as an engineer reads them, against values worked apart."""

import html
import json
import math
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, signal, stats

from rsdra import P695, RecordLibrary
from rsdra.analyses.collapse.p695 import judged

approx = pytest.approx
G, PERIOD, SLOPE = 9.80665, 0.5, 2.5
OMEGA = math.tau / PERIOD
NAMES = RecordLibrary.bundled().names()  # the two components of a recording are neighbours
NUMBER = re.compile(r"(?<![\w.-])\d+\.?\d*(?:e-\d+)?")
# An elastic oscillator of unit height, whose drift is Sa / ω².
STUDY = """
units = "kN-m"
variables = {{ limit = {{ distribution = "lognormal", median = {drift}, dispersion = 0.25 }} }}
sections = {{ s = {{ E = {modulus}, A = 1e4, I = 1 }} }}
damping = {{ mass = {damping} }}
ground_motion = {{ records = {names}, normalise = {{ pga = 1 }} }}
integration = {{ time_step = 0.005, collapse_drift = {collapse} }}
responses = {{ u = {{ displacement = "b", direction = "x" }} }}
limit_states = {{ sway = "limit - u" }}
fragility = {{ hazard = {hazard} }}
p695 = {{ category = "Dmax", period = 0.5, ductility = 3 }}
[frame]
geometry = "linear"
nodes = {{ a = [0, 0], b = [0, 1] }}
supports = {{ a = "fixed" }}
members = {{ m = {{ nodes = ["a", "b"], section = "s" }} }}
masses = {{ b = [1, 0, 0] }}
"""


@pytest.fixture(scope="module")
def measures():
    """Give each record's PGA and Sa in g, and its PGV, by SciPy alone."""
    found = []
    for record in map(RecordLibrary.bundled().read, NAMES):
        oscillator = ([OMEGA**2], [1, 0.1 * OMEGA, OMEGA**2])
        response = signal.lsim(oscillator, record.acceleration, record.times)[1]
        velocity = integrate.cumulative_trapezoid(record.acceleration, dx=record.dt)
        found.append([np.abs(each).max() for each in (record.acceleration / G, response / G, velocity)])
    return np.transpose(found)


def run(rsdra, command, *options, drift, collapse, last_row):
    """Give the exit code, the JSON, the terminal's text and the report's, with a line for each table row."""
    hazard = [[x, 1e-4 * x**-SLOPE] for x in (0.01, 0.1, last_row)]
    numbers = {"modulus": OMEGA**2 / 3, "damping": 0.1 * OMEGA, "drift": drift, "collapse": collapse}
    Path("study.toml").write_text(STUDY.format(names=NAMES, hazard=hazard, **numbers))
    code, terminal, _ = rsdra(command, "study.toml", *options, "--out", "out", "--jobs", 1)
    page = " ".join(Path("out/report.html").read_text("utf-8").split())
    page = html.unescape(re.sub(r"<[^>]*>", " ", re.sub(r"</(tr|p|h\d)>", "\n", page)))
    return code, json.loads(Path("out/result.json").read_text("utf-8")), terminal, page


def figures(text, start):
    """Give the numbers that follow `start`, for each line that begins with it."""
    lines = [" ".join(line.split()) for line in text.splitlines()]
    rests = [line.removeprefix(start) for line in lines if line.startswith(start)]
    return [[float(each) for each in NUMBER.findall(rest)] for rest in rests]


def rate_of(median, dispersion):
    return 1e-4 * median**-SLOPE * math.exp(0.5 * (SLOPE * dispersion) ** 2)


def assert_printed_alike(curve, name, texts):
    """The two tables' rows hold the JSON's figures, each under its own heading."""
    keys = ("median", "dispersion", "annual_rate", "pf_in_50_years")
    median, dispersion, rate, pf = ([curve[key], *curve[f"{key}_interval"]] for key in keys)
    assert pf == approx([1 - math.exp(-50 * each) for each in rate]) and rate[1] < rate[0] < rate[2]
    shares = [round(100 * curve[key]) for key in ("record_share", "structural_share") if curve[key]]
    for text in texts:
        assert figures(text, name)[:2] == [
            approx(median + dispersion + shares, rel=0.005),
            approx(rate + pf, rel=0.005),
        ]
        words = " ".join(text.split())
        assert "Median (g) 95 % interval Dispersion 95 % interval Records Structure" in words
        assert "Annual rate 95 % interval Pf in 50 years 95 % interval" in words
        assert f"beyond its rows gives {curve['extended_share']:.0%} of the rate" in words
        assert "6 records of 3 recordings" in words
    sentence = next(line for line in texts[1].splitlines() if "even chance" in line)
    said = re.search(r"= (\S+) g \(95 % interval (\S+) to (\S+) g\)", sentence).groups()
    said += re.search(r"50 years is (\S+) %.* between (\S+) % and (\S+) %", sentence).groups()
    assert list(map(float, said)) == approx(median + [100 * each for each in pf], rel=0.005)


def test_a_fragility_as_it_is_printed(rsdra, measures):
    pga, sa, _ = measures
    logarithms, levels = np.log(0.05 * OMEGA**2 / G * pga / sa), np.geomspace(0.1, 1.6, 12).round(3)
    options = ("--levels", ",".join(map(str, levels)), "--samples", 40)
    code, result, *texts = run(rsdra, "fragility", *options, drift=0.05, collapse=100, last_row=0.4)
    curve, variance = result["limit_states"]["sway"], logarithms.var() + 0.25**2
    median, dispersion = math.exp(logarithms.mean()), math.sqrt(variance)
    assert (code, curve["median"], curve["dispersion"]) == (
        0,
        approx(median, rel=0.02),
        approx(dispersion, rel=0.04),
    )
    assert curve["annual_rate"] == approx(rate_of(median, dispersion), rel=0.06)
    assert curve["structural_share"] == approx(0.25**2 / (logarithms.var(ddof=1) + 0.25**2), abs=0.08)
    assert curve["record_share"] == approx(1 - curve["structural_share"])
    expected = 40 * stats.norm.cdf(np.log(levels), logarithms[:, None], 0.25).sum(axis=0)
    assert curve["failures"] == approx(expected, abs=4)
    assert_printed_alike(curve, "sway", texts)
    assert f"{100 * curve['extended_share']:.0f} % comes from extending" in texts[1]
    for text in texts:
        assert [figures(text, f"{level:g} ")[-1] for level in levels] == [
            [240, 0, failures] for failures in curve["failures"]
        ]


def test_a_collapse_assessment_as_it_is_printed(rsdra, measures):
    pga, sa, pgv = measures
    drift = 0.14
    code, result, *texts = run(rsdra, "collapse", drift=1, collapse=drift, last_row=30)
    # A search ends up to 2 % above the capacity.
    falls_at = 1.01 * drift * OMEGA**2 / G
    logarithms = np.log(falls_at * pga / sa)
    median, dispersion = math.exp(logarithms.mean()), logarithms.std(ddof=1)
    assert (code, result["median"]) == (0, approx(median, rel=0.01))
    assert result["dispersion"] == approx(dispersion, rel=0.03)
    assert result["annual_rate"] == approx(rate_of(median, dispersion), rel=0.04)
    pairs = logarithms.reshape(3, 2).mean(axis=1)
    students = stats.t.interval(0.95, 2, pairs.mean(), stats.sem(pairs))
    assert np.log(result["median_interval"]) == approx(students, abs=0.08)
    assert_printed_alike(result, "collapse", texts)

    normalised = sa * np.median(pgv) / pgv
    capacity = np.median(falls_at / normalised) * stats.gmean(normalised)
    # P-695's tables give S_MT = 1.5 g, an SSF of 1.18, a total uncertainty of 0.525, and 1.56 and 1.96.
    acmr, verdict = 1.18 * capacity / 1.5, result["p695"]
    low, high = np.array(verdict["acmr_interval"]) / verdict["acmr"]
    assert acmr * low < 1.56 < acmr < 1.96 < acmr * high
    keys = ("passes", "passes_as_group", "marginal", "marginal_as_group")
    assert [verdict[key] for key in keys] == [True, False, True, True]
    assert "p695-marginal" in [each["code"] for each in result["warning_details"]]
    rows = {
        "Median collapse intensity of the set, S_CT": [capacity],
        "Maximum considered earthquake, S_MT": [1.5],
        "Collapse margin ratio, CMR": [capacity / 1.5, 95, capacity / 1.5 * low, capacity / 1.5 * high],
        "Period-based ductility": [3],
        "Spectral shape factor, SSF": [1.18],
        "Adjusted margin, ACMR": [acmr, 95, acmr * low, acmr * high],
        "Total uncertainty": [0.525],
    }
    for text in texts:
        assert {label: figures(text, label)[0] for label in rows} == {
            label: approx(values, rel=0.015) for label, values in rows.items()
        }
        chance = 100 * stats.norm.cdf(-math.log(acmr) / 0.525)
        assert figures(text, "Probability of collapse at S_MT") == [approx([chance], rel=0.05)]
        assert [figures(text, name)[-1] for name in NAMES] == [
            approx([each], rel=0.015) for each in np.exp(logarithms)
        ]
        words = " ".join(text.split())
        assert "As one archetype (20 %) passes: it needs 1.56, within the interval" in words
        assert "As a group's mean (10 %) FAILS: it needs 1.96, within the interval" in words
    assert figures(texts[1], "The frame passes FEMA P-695's check of one archetype in category Dmax") == [
        approx([acmr, 95, acmr * low, acmr * high, 1.56], rel=0.015)
    ]
    assert "That lies within the interval" in texts[1]


def test_a_frame_that_fails_clearly_under_a_short_hazard_table(rsdra):
    code, result, *texts = run(rsdra, "collapse", drift=1, collapse=0.04, last_row=0.15)
    assert result["annual_rate"] == approx(rate_of(result["median"], result["dispersion"]), rel=1e-3)
    assert (code, result["sound"], result["p695"]["marginal"]) == (3, False, False)
    for text in texts:
        assert "NOT TRUSTWORTHY" in text and "within the interval" not in text
        assert figures(text, "As one archetype (20 %) FAILS: it needs") == [[1.56]]
    assert "The frame fails FEMA P-695's check" in texts[1]


@pytest.mark.parametrize(
    ("acmr", "verdicts"), [(1.54, (False, False)), (1.58, (True, False)), (1.98, (True, True))]
)
def test_one_archetype_is_judged_at_twenty_per_cent_and_a_group_at_ten(acmr, verdicts):
    found = judged(P695(category="Dmax"), 0.5, 3.0, 1.5 * acmr / 1.18, False)
    assert (found["passes"], found["passes_as_group"]) == verdicts


@pytest.mark.parametrize(
    ("category", "ratings", "period", "ductility", "expected"),
    [
        ("Dmax", "BBB", 1.0, 4.0, [0.9, 1.31, 0.525, 1.56, 1.96]),
        ("Dmax", "ACD", 2.0, 9.0, [0.45, 1.61, 0.725, 1.84, 2.53]),
        ("Dmin", "AAA", 0.3, 2.0, [0.75, 1.06, 0.35, 1.34, 1.57]),
        ("Cmin", "CCC", 1.0, 8.0, [0.2, 1.25, 0.725, 1.84, 2.53]),
        ("Bmin", "BBB", 0.5, 3.0, [0.2, 1.08, 0.525, 1.56, 1.96]),
    ],
)
def test_the_figures_of_p695s_tables(category, ratings, period, ductility, expected):
    settings = P695(category=category, **dict(zip(("design", "tests", "model"), ratings, strict=True)))
    found = judged(settings, period, ductility, 1.0, False)
    keys = ("mce", "ssf", "total_uncertainty", "acceptable_20", "acceptable_10")
    assert [found[key] for key in keys] == approx(expected, abs=0.0075)

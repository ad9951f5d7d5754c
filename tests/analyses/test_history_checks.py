"""The time step's error and the warning of a swing, on oscillators whose exact answers are known."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.signal import lsim
from scipy.special import ndtr

from rsdra import RecordLibrary, Study, load_result
from rsdra.report.result import render_result
from rsdra.report.simulation import render_simulation
from support import oscillator

RECORD, SECONDS, RATIO, DISPERSION = "pacoima-dam-1971-164", 10, 0.02, 0.3
RECORDS = [RECORD, "el-centro-1940-180"]
TIP = {"displacement": "tip", "direction": "x"}
SCALE = {"scale": {"distribution": "lognormal", "median": 1, "dispersion": DISPERSION}}


def exact_sway(period, name=RECORD, pga=None):
    """By the matrix exponential, on a grid twenty times as fine as the record's."""
    record, omega = RecordLibrary.bundled().read(name), math.tau / period
    ground = record.acceleration[: round(SECONDS / record.dt) + 1]
    ground = ground * (9.80665 * pga / np.abs(ground).max() if pga else 1.0)
    time = np.linspace(0, SECONDS, 20 * (len(ground) - 1) + 1)
    finer = np.interp(time, record.dt * np.arange(len(ground)), ground)
    return lsim(([-1.0], [1.0, 2 * RATIO * omega, omega**2]), finer, time)[1]


def exact_peak(period, name=RECORD, pga=None):
    return np.abs(exact_sway(period, name, pga)).max()


def shaken(period, **tables):
    ground = {"record": RECORD, "duration": SECONDS, "scale": "scale"}
    damping = {"mass": 2 * RATIO * math.tau / period}
    return oscillator(period, **{"variables": SCALE, "ground_motion": ground, "damping": damping, **tables})


def severities(warnings, code):
    return [warning.severity for warning in warnings if warning.code == code]


def printed(lines):
    return " ".join(str(line) for line in lines)


@pytest.mark.parametrize(("period", "expected"), [(0.22, ["caution"]), (1.0, [])])
def test_simulate_shows_the_true_error_and_warns_if_it_is_large(period, expected):
    study = shaken(period)
    found = study.simulate()
    error = found.responses["x"] / exact_peak(period) - 1
    assert found.time_step_error.responses["x"] == approx(error, rel=0.15, abs=2e-4)
    assert severities(found.warnings, "time-step-error") == expected
    assert found.to_dict()["time_step_error"]["finer_step"] == approx(0.0025)
    assert f"x {100 * found.time_step_error.responses['x']:+.1f} %" in printed(
        render_simulation(found, study)
    )


@pytest.mark.parametrize("direction", [1, -1])
def test_a_signed_response_that_is_too_small_has_a_negative_error_on_either_side(direction):
    ground = {"record": RecordLibrary.bundled().read(RECORD).scaled(direction), "duration": SECONDS}
    responses = {"left": TIP | {"take": "min"}, "right": TIP | {"take": "max"}}
    found = shaken(0.22, responses=responses, ground_motion=ground).simulate()
    sway = direction * exact_sway(0.22)
    errors = {
        "left": found.responses["left"] / sway.min() - 1,
        "right": found.responses["right"] / sway.max() - 1,
    }
    assert min(errors.values()) < -0.03
    assert found.time_step_error.responses == approx(errors, rel=0.15, abs=0.002)


def test_simulate_is_not_trusted_where_the_step_decides_a_limit_state():
    found = shaken(0.22, limit_states={"g": f"{0.98 * exact_peak(0.22)} - x"}).simulate()
    assert found.limit_states["g"] > 0
    assert severities(found.warnings, "time-step-error") == ["critical"]


@pytest.mark.parametrize(
    ("period", "beta", "expected"), [(1.0, 2.0, []), (0.22, 1.0, ["caution"]), (0.22, 4.0, ["critical"])]
)
@pytest.mark.parametrize("failure", ["limit", "collapse"])
def test_run_says_what_the_step_does_to_pf(period, beta, expected, failure, tmp_path):
    limit = exact_peak(period) * math.exp(beta * DISPERSION)
    tables = {"limit_states": {"g": f"{limit} - x"}}
    if failure == "collapse":
        tables = {"limit_states": {"g": "10 - x"}, "integration": {"collapse_drift": limit}}
    result = shaken(period, **tables).run(jobs=1, out=tmp_path, surrogate=False)
    answer, error = result.limit_states["g"], result.time_step_errors["g"]
    assert error.finer_value == approx(ndtr(-beta), rel=0.12)
    assert error.error == approx(answer.pf / error.finer_value - 1)
    assert severities(answer.warnings, "time-step-error") == expected
    assert result.trustworthy == (expected != ["critical"])
    side = "low" if answer.pf < error.finer_value else "high"
    assert f"Pf is {100 * abs(error.error):.1f} % too {side}" in printed(render_result(result))
    assert load_result(tmp_path).time_step_errors == result.time_step_errors


def test_a_suite_is_checked_under_the_record_that_adds_most():
    ground = {"records": RECORDS[::-1], "duration": SECONDS, "scale": "scale"}
    study = shaken(
        0.22, ground_motion=ground, limit_states={"g": f"{exact_peak(0.22) * math.exp(DISPERSION)} - x"}
    )
    error = study.run(jobs=1).time_step_errors["g"]
    assert error.where.endswith(RECORD)
    assert error.finer_value == approx(ndtr(-1.0) / 2, rel=0.1)


def under_two_records(period, **tables):
    ground = {"records": RECORDS, "duration": SECONDS, "normalise": {"pga": 1.0}}
    return shaken(period, ground_motion=ground, **tables)


@pytest.mark.parametrize("command", ["fragility", "collapse"])
def test_the_error_of_a_median_is_that_of_the_capacities(command):
    period, limit = 0.22, 0.02
    peaks = under_two_records(period).evaluate({"scale": [1.0]}, jobs=1)["x"]
    exact = [exact_peak(period, name, pga=1.0) for name in RECORDS]
    expected = math.sqrt(math.prod(exact) / math.prod(peaks)) - 1
    assert abs(expected) > 0.02
    if command == "collapse":
        result = under_two_records(period, integration={"collapse_drift": limit}).collapse(jobs=1)
        assert result.time_step_errors["collapse"].error == approx(expected, abs=0.02)
    else:
        study = under_two_records(period, limit_states={"g": f"{limit} * scale - x"})
        assert study.fragility_curves(jobs=1).time_step_errors["g"].error == approx(expected, abs=0.004)


def test_demands_show_the_error_by_the_names_of_their_table():
    study = shaken(0.22)
    study = study.replace(frame=study.frame.replace(floors=[{"nodes": ["base"]}, {"nodes": ["tip"]}]))
    found = study.replace(ground_motion=study.ground_motion.replace(normalise={"pga": 1.0})).demands(jobs=1)
    error = found.demands["1-PID-1-1"][0] / exact_peak(0.22, pga=1.0) - 1
    assert found.time_step_error.responses["1-PID-1-1"] == approx(error, rel=0.15)
    assert severities(found.warnings, "time-step-error") == ["caution"]


def test_a_study_without_a_time_history_has_no_such_error():
    study = Study(variables=SCALE, limit_states={"g": "2 - scale"})
    assert (study.simulate().time_step_error, study.run(jobs=1).time_step_errors) == (None, {})


def swinging(take, share=1.3, **tables):
    """An elastic oscillator, whose limit is this share of its `final` displacement at the means."""
    final = abs(shaken(1.0, responses={"x": TIP | {"take": "final"}}).simulate().responses["x"])
    limit_states = {"g": f"{share * final} - abs(x)"}
    return shaken(1.0, **{"responses": {"x": TIP | {"take": take}}, "limit_states": limit_states, **tables})


@pytest.mark.parametrize("method", [None, "monte-carlo"])
def test_a_pf_that_is_only_the_swing_is_not_trusted(method):
    result = swinging("final").run(jobs=1, method=method, target_cov=0.1)
    assert result.limit_states["g"].pf > 0.1
    assert severities(result.all_warnings(), "still-swinging") == ["critical"]
    assert not result.trustworthy


def test_a_fragility_that_is_only_the_swing_is_not_trusted():
    study = under_two_records(
        1.0, responses={"x": TIP | {"take": "final"}}, limit_states={"g": "0.02 * scale - abs(x)"}
    )
    result = study.fragility_curves(jobs=1)
    assert result.limit_states["g"].median
    assert severities(result.all_warnings(), "still-swinging") == ["critical"]
    assert not result.trustworthy


@pytest.mark.parametrize(("share", "expected"), [(1.3, "caution"), (0.7, "critical")])
def test_simulate_is_not_trusted_where_the_swing_decides_a_limit_state(share, expected):
    [warning] = [
        each for each in swinging("final", share).simulate().warnings if each.code == "still-swinging"
    ]
    assert (warning.severity, warning.startswith("responses.x:")) == (expected, True)


def test_the_other_commands_that_read_it_warn_too():
    study = swinging("final", variables=SCALE | {"idle": SCALE["scale"]})
    evaluated = study.evaluate({"scale": [1.0]}, jobs=1).attrs["warnings"]
    for warnings in (study.check().warnings, study.sobol(samples=64, jobs=1).warnings, evaluated):
        assert severities(warnings, "still-swinging") == ["caution"]


def test_a_frame_at_rest_gets_no_such_warning():
    for study in (swinging("residual"), swinging("final", integration={"free_vibration": 80})):
        found = study.simulate()
        assert found.responses["x"] == approx(0.0, abs=1e-4)
        assert severities(found.warnings, "still-swinging") == []


def test_a_swing_that_no_limit_state_reads_only_gets_a_note():
    responses = {"x": TIP, "end": TIP | {"take": "final"}}
    result = shaken(1.0, responses=responses, limit_states={"g": f"{2 * exact_peak(1.0)} - x"}).run(jobs=1)
    assert (severities(result.all_warnings(), "still-swinging"), result.trustworthy) == (["note"], True)

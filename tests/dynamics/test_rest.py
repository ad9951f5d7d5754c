"""`take = "residual"` against closed forms, long free vibrations and OpenSeesPy."""

import math

import numpy as np
import pytest
from pytest import approx

from rsdra import Integration, Study, load_example
from rsdra.models.records import pinned
from rsdra.models.suite import points_of, suite_of
from rsdra.motions.normalise import Normalise
from support import kernel_frame, oscillator, random_frame

TIP = {"displacement": "tip", "direction": "x"}
OMEGA, PULSE = math.tau, 0.05  # a period of one second, and a pulse that ends before anything yields


def kicked(amplitude, **integration):
    """The tables of a pulse on an oscillator, whose analysis ends well before the first peak."""
    force = {"node": "tip", "direction": "x", "pulse": "rectangular", "duration": PULSE}
    return {
        "forces": {"kick": force | {"amplitude": amplitude * OMEGA**2 / (2 * math.sin(OMEGA * PULSE / 2))}},
        "integration": {"duration": 0.06, "time_step": 0.001, **integration},
        "responses": {take: TIP | {"take": take} for take in ("residual", "final", "peak")},
    }


def on_links(laws, **tables):
    """A unit mass on links from the ground."""
    frame = {
        "nodes": {"tip": [0, 0]},
        "supports": {"tip": ["y", "rz"]},
        "masses": {"tip": [1, 0, 0]},
        "links": {f"link{n}": {"nodes": ["tip"], "direction": "x", "law": law} for n, law in enumerate(laws)},
    }
    return Study(units="kN-m", frame=frame, **tables)


def taking(study, take, responses, **integration):
    return study.replace(
        responses={name: keys | {"take": take} for name, keys in responses.items()},
        integration=(study.integration or Integration()).replace(**integration),
        limit_states={},
    )


@pytest.mark.parametrize("amplitude", [0.008, 0.015, 0.04])
@pytest.mark.parametrize("part", ["hinges", "link"])
def test_an_undamped_elastoplastic_oscillator_that_yields_after_the_end(part, amplitude):
    """The energy of the elastic amplitude A, less that at yield, is the plastic work."""
    reach, tables = 0.01, kicked(amplitude)
    law = {"model": "bilinear", "k": OMEGA**2, "Fy": OMEGA**2 * reach}
    study = oscillator(1.0, law["Fy"], **tables) if part == "hinges" else on_links([law], **tables)
    found = study.simulate()
    assert found.responses["peak"] < reach
    expected = max(amplitude**2 - reach**2, 0.0) / (2 * reach)
    assert found.responses["residual"] == approx(expected, rel=2e-3, abs=1e-12)
    assert (found.status, found.end_time) == ("completed", approx(0.06))


def test_an_undamped_oscillator_that_hardens_and_yields_to_and_fro():
    """Each half cycle's energy gives its turning point; rest is where the last one unloads to."""
    k, reach, hardening, amplitude = OMEGA**2, 0.01, 0.3, 0.08
    # It turns at u on a bound, unloads by twice the reach, and then flows by the root of a quadratic.
    force, u, energy = k * reach, reach, 0.5 * k * (amplitude**2 - reach**2)
    for half_cycle in range(200):
        flow = (math.sqrt(force**2 + 2 * hardening * k * energy) - force) / (hardening * k)
        u, force = u + (-1) ** half_cycle * flow, force + hardening * k * flow
        rest = u - (-1) ** half_cycle * force / k
        if (energy := 2 * reach * (force - k * reach)) <= 0:
            break
        u, force = u - (-1) ** half_cycle * 2 * reach, 2 * k * reach - force
    assert half_cycle > 2
    law = {"model": "bilinear", "k": k, "Fy": k * reach, "hardening": hardening}
    assert on_links([law], **kicked(amplitude)).simulate().responses["residual"] == approx(rest, abs=1e-5)


@pytest.mark.parametrize("exponent", [0.2, 1.0])
def test_a_heavy_damper_creeps_back_all_the_way(exponent):
    laws = [{"model": "elastic", "k": OMEGA**2}, {"model": "viscous", "c": 200, "exponent": exponent}]
    found = on_links(laws, **kicked(2.0)).simulate()
    assert found.responses["final"] > 1e-3
    assert found.responses["residual"] == approx(0.0, abs=1e-10)


def test_a_smooth_law_without_damping_rests_where_ever_lighter_damping_leads():
    law = {"model": "richard", "k": OMEGA**2, "kp": 1.0, "F0": 0.4, "n": 1.5}
    tables = kicked(0.04, time_step=0.0025)
    found = on_links([law], **tables).simulate().responses["residual"]
    tables["integration"]["duration"] = 1500
    swung = kernel_frame(on_links([law], damping={"mass": 0.002}, **tables)).analyse({}, 1).responses
    assert found == approx(swung["final"].item(), rel=0.01)


STOREYS = {"first": {"storey_drift": 1}, "largest": {"storey_drift": "largest"}, "base": {"base_shear": True}}


@pytest.mark.parametrize(
    ("name", "scale", "more"),
    [
        ("moment-frame", 1.5, {"moment": {"moment": "A0-A1", "end": 1}}),
        ("pr-frame", 3.0, {"joint": {"link_deformation": "A1-B1:1"}}),
        ("isolated", 3.0, {"travel": {"link_deformation": "left"}, "force": {"link_force": "left"}}),
        ("braced-frame", 4.5, {"brace": {"axial": "left1"}}),
    ],
)
def test_a_record_cut_in_its_strongest_shaking_against_a_long_free_vibration(name, scale, more):
    study, responses = load_example(name), STOREYS | more
    study = study.replace(ground_motion=study.ground_motion.replace(duration=2.6, scale=scale))
    means = {key: np.array([variable.nominal]) for key, variable in study.variables.items()}
    rest = kernel_frame(taking(study, "residual", responses)).analyse(means, 1)
    swung = kernel_frame(taking(study, "final", responses, free_vibration=150)).analyse(means, 1)
    assert rest.status == swung.status == 0
    for key, value in swung.responses.items():
        assert rest.responses[key] == approx(value, abs=2e-4 * swung.peaks[key].item()), key
    assert any(abs(value) > 0.05 * swung.peaks[key] for key, value in rest.responses.items())


@pytest.mark.parametrize("seed", range(3))
def test_random_frames_rest_where_they_do_in_opensees(opensees, seed):
    tables = random_frame(seed) | {"damping": {"mass": 0.6}}
    responses = {name: tables["responses"][name] for name in ("roof", "drift", "moment", "base")}
    study = Study(**tables | {"responses": responses})
    theirs = opensees.OpenSeesFrame(study).histories(0.01, 3500)
    ours = taking(study, "residual", responses).simulate().responses
    for name, history in theirs.items():
        # The mean, since the highest modes still ring there.
        assert ours[name] == approx(history[-500:].mean(), abs=0.001 * np.abs(history).max()), name
    assert abs(theirs["roof"][-1] - theirs["roof"][0]) > 0.02 * np.abs(theirs["roof"]).max()


def test_a_frame_that_falls_on_its_way_to_rest_has_collapsed():
    study = oscillator(1.0, 0.01 * OMEGA**2, **kicked(0.04, collapse_drift=0.05))
    found = study.simulate()
    assert found.status == "collapsed"
    assert "on its way to rest" in next(each for each in found.warnings if each.code == "collapsed")
    assert study.replace(responses={"x": TIP}).simulate().status == "completed"


def test_a_force_that_outlasts_the_analysis_is_still_carried_and_warned_of():
    force = {"node": "tip", "direction": "x", "pulse": "rectangular", "duration": 100, "amplitude": 2}
    tables = kicked(0.0, duration=2.3) | {"forces": {"wind": force}}
    found = oscillator(1.0, **tables).simulate()
    assert found.responses["residual"] == approx(2 / OMEGA**2)
    assert "rest-under-force" in {each.code for each in found.warnings}


def test_the_other_responses_and_the_histories_are_those_of_the_time_history():
    study = load_example("gable").replace(limit_states={})
    others = {"sway": study.responses["sway"], "end": study.responses["residual"].replace(take="final")}
    alone = study.replace(responses=others).simulate(histories=True)
    beside = study.replace(responses=others | {"r": study.responses["residual"]}).simulate(histories=True)
    assert {name: beside.responses[name] for name in others} == alone.responses
    for name, history in alone.histories.items():
        assert np.array_equal(beside.histories[name], history), name


@pytest.mark.parametrize("name", ["moment-frame", "pr-frame"])
@pytest.mark.parametrize("records", [1, 6])
def test_a_residual_is_bit_identical_alone_and_in_any_batch(name, records):
    """Under several records, lanes are refilled while their neighbours are on their way to rest."""
    study = taking(load_example(name), "residual", STOREYS)
    ground = {"records": ["el-centro-1940", "pacoima-dam-1971", "corralitos-1989"], "duration": 4}
    model = suite_of(pinned(study.replace(ground_motion=ground)), Normalise(pga=1.0)).model
    rng, means = np.random.default_rng(0), np.array([each.nominal for each in study.variables.values()])
    structures = means * rng.uniform(0.8, 1.2, (19, len(means)))
    points = points_of(np.arange(19) % records, structures, rng.uniform(0.1, 1.5, 19))
    together = model.analyse(points)
    assert (together.status == 0).sum() > 10
    for row in range(len(points)):
        alone = model.analyse(points[[row]])
        assert alone.status == together.status[row]
        assert all(alone.responses[key] == together.responses[key][row] for key in STOREYS)

"""What would give a wrong figure without a word."""

import numpy as np
import pytest
from pytest import approx

from rsdra import Study, load_example, load_result, write_record, write_report
from support import EL_CENTRO, formula


@pytest.fixture(scope="module")
def unbuckling():
    """Its braces are single elements, and far too slender."""
    study = load_example("braced-frame")
    members = {name: each.replace(divisions=1, camber=0) for name, each in study.frame.members.items()}
    sections = {**study.sections, "brace": study.sections["brace"].replace(shape="HSS3x3x1/4")}
    return study.replace(frame=study.frame.replace(members=members), sections=sections)


@pytest.mark.parametrize(
    "ask",
    [
        lambda study: study.simulate(),
        lambda study: study.pushover(0.02),
        lambda study: study.demands(0.6),
        lambda study: study.collapse(["el-centro-1940", "corralitos-1989"]),
        lambda study: study.fragility_curves(samples=8),
    ],
)
def test_every_command_notices_a_member_that_should_have_buckled(unbuckling, ask):
    found = ask(unbuckling)
    assert not found.trustworthy
    assert "Euler load" in " ".join(
        found.all_warnings() if hasattr(found, "all_warnings") else found.warnings
    )


def test_a_hazard_curve_is_not_used_for_another_measure(caplog):
    study = load_example("suite")
    assert study.fragility_curves(samples=4, intensity="sa").limit_states["sway"].annual_rate
    assert study.fragility_curves(samples=4, intensity="pga").limit_states["sway"].annual_rate is None
    assert "hazard curve is in Sa" in caplog.text


def test_collapse_takes_the_measure_that_its_hazard_curve_is_in():
    study = load_example("pr-frame").replace(fragility={"intensity": "pga"})
    study = study.replace(ground_motion=study.ground_motion.replace(normalise={"sa": 0.3}))
    assert study.collapse().intensity == "PGA"
    assert study.replace(fragility={"period": 1.0}).collapse(intensity="pga").intensity == "PGA"


def test_a_study_s_step_only_fills_the_gaps_of_other_files(tmp_path, caplog):
    study = load_example("pr-frame")
    np.savetxt(bare := tmp_path / "bare.txt", EL_CENTRO.acceleration[:600:2])
    write_record(EL_CENTRO.trimmed(0, 5), stated := tmp_path / "stated.at2")
    study = study.replace(ground_motion={"record": bare, "unit": "m/s2", "dt": 0.02})
    assert len(study.demands(0.2, [str(stated), str(bare)]).records) == 2
    assert "bare.txt states no dt" in caplog.text and "stated.at2" not in caplog.text


def test_a_vertical_record_that_moves_no_mass_is_warned_of():
    study = load_example("moment-frame")
    motion = study.ground_motion.replace(duration=4, vertical={"record": "el-centro-1940-270"})
    assert "no mass in y" in " ".join(study.replace(ground_motion=motion).simulate().warnings)


def test_a_constant_variable_leaves_the_second_order_moments_whole():
    study = load_example("portal")
    found = study.replace(variables={**study.variables, "E": study.variables["E"].replace(cov=0)}).moments()
    assert found.second_order.responses["M7"].std == approx(
        study.moments().second_order.responses["M7"].std, rel=1e-3
    )


def test_a_variable_that_one_s_own_model_does_not_take_is_warned_of():
    variables = formula("R", R=(10, 2), s=(5, 2)).variables
    study = Study(variables=variables, model=lambda R, S=5.0: {"m": R - S}, limit_states={"g": "m"})
    assert "Nothing depends on s" in study.check().warnings[0]


def test_a_collapsed_analysis_is_stored_as_one(tmp_path):
    load_example("gable").simulate({"ge": 30}, out=tmp_path)
    assert load_result(tmp_path).limit_states["sway"] == -np.inf


def test_a_model_that_fails_here_and_there_is_not_trusted():
    def model(x, y):
        return {"u": x if int(abs(y) * 1e4) % 12 != 7 else 1 / 0}

    variables = formula("x", x=(0, 1), y=(0, 1)).variables
    found = (
        Study(variables=variables, model=model, limit_states={"g": "3 - u"})
        .run(max_evaluations=1500)
        .limit_states["g"]
    )
    assert not found.trustworthy and found.interval[1] > 0.02


@pytest.mark.parametrize("surrogate", [False, True])
def test_a_sampled_design_point_lies_on_the_limit_surface(surrogate):
    study = formula("3 - x - 0.12 * (y**2 + z**2)", x=(0, 1), y=(0, 1), z=(0, 1))
    assert study.run(surrogate=surrogate).limit_states["g"].design_point["x"] == approx(3, abs=0.01)


def test_a_report_names_the_vertical_record(tmp_path):
    study = load_example("gable")
    study.replace(
        ground_motion=study.ground_motion.replace(vertical={"record": "corralitos-1989-090"})
    ).simulate(out=tmp_path)
    assert "corralitos-1989-090 acts upwards" in write_report(tmp_path).read_text("utf-8")

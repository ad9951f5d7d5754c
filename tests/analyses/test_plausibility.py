import tomllib

import pytest
from pytest import approx

from rsdra import InputError, Study, load_example, load_study
from rsdra.study.examples import example_names, example_path
from support import cantilever, formula

OFFICE = """
units = "kN-m"
[variables]
fy = { distribution = "lognormal", mean = 380e3, cov = 0.07 }
ge = { distribution = "gumbel", mean = 1.0, cov = 0.25 }
[sections]
s = { shape = "W14x90", E = 2e8, fy = "fy", density = 7.85 }
[frame]
grid = { bays = [7], storeys = [4], columns = "s", beams = "s", floor_weight = 30 }
[damping]
ratio = 0.03
[ground_motion]
record = "el-centro-1940-180"
duration = 4
scale = "ge"
[responses]
d = { drift = ["A0", "A1"] }
m = { moment = "A0-A1", end = 1 }
[limit_states]
drift = "0.02 - d"
"""


def warnings_of(old="", new=""):
    assert old in OFFICE
    return Study(**tomllib.loads(OFFICE.replace(old, new))).check().warnings


@pytest.mark.parametrize(
    ("old", "new", "key", "cause"),
    [
        ("380e3", "380", "sections.s.fy", "Is it in MPa? In the study's units that is 3.8e+05"),
        ("380e3", "380e6", "sections.s.fy", "Is it in Pa?"),
        ("380e3", "50", "sections.s.fy", "Is it in ksi?"),
        ("2e8", "2e5", "sections.s.E", "Is it in MPa?"),
        ("2e8", "210", "sections.s.E", "Is it in GPa?"),
        ("2e8", "2e11", "sections.s.E", "Is it in Pa?"),
        ("7.85", "7850", "sections.s.density", "Is it in kg/m³?"),
        ("7.85", "77", "sections.s.density", "a weight, in kN/m³"),
        ("0.07", "7", "variables.fy.cov", "7 percent is 0.07"),
        (
            "floor_weight = 30",
            "floor_weight = 30, floor_mass = 220",
            "frame.grid.floor_mass",
            "given as weights",
        ),
        ("floor_weight = 30", "floor_weight = 30, floor_mass = 22e3", "frame.grid.floor_mass", "kilograms"),
        ("bays = [7], storeys = [4]", "bays = [700], storeys = [400]", "frame", "first period"),
        ("floor_weight = 30", "floor_weight = 3000", "frame", "collapses at the means"),
        ("0.02 - d", "d - 0.02", "limit_states.drift", "reversed"),
        ("0.02 - d", "0.0002 - d", "limit_states.drift", "fails at the means"),
        ("0.02 - d", "d - 0.0002", "limit_states.drift", "reversed"),
        ("E = 2e8", "E = 2e8, G = 81e3, As = 0.004", "sections.s.G", "same unit"),
        ("E = 2e8", "E = 2e8, Z = 2570", "sections.s.Z", "all three in m"),
        ("bays = [7], storeys = [4]", "bays = [0.5], storeys = [0.3]", "frame", "lengths in m"),
        (
            "floor_weight = 30",
            "floor_weight = 30, joints = 'panel', doublers = 8",
            "frame.grid.doublers",
            "8 m thick",
        ),
        ("duration = 4", "duration = 4\nnormalise = { pga = 3.9 }", "ground_motion.normalise.pga", "m/s²"),
        ("0.02 - d", "2 - d", "limit_states.drift", "percent"),
        ("0.02 - d", "1 - d / 1.5", "limit_states.drift", "percent"),
        ("0.02 - d", "900e3 - m", "limit_states.drift", "cannot be reached"),
        ('scale = "ge"', "", "variables", "Nothing depends on ge"),
    ],
)
def test_a_mistake_is_named_with_its_cause(old, new, key, cause):
    assert any(warning.startswith(f"{key}: ") and cause in warning for warning in warnings_of(old, new))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ("0.02 - d", "2 - 100 * d"),
        ("0.02 - d", "1e9 - d"),
        ("7.85", "30"),
        ("2e8", "7e7"),
        ("floor_weight = 30", "floor_weight = 30, floor_mass = 110"),
    ],
)
def test_a_sound_study_has_no_warning(old, new):
    assert warnings_of(old, new) == ()


def test_a_signed_response_that_leaves_its_limit():
    def study(**limit_states):
        return cantilever(
            {"shape": "W12x53", "E": 2e8},
            4,
            frame={"loads": {"tip": ["-H", 0, 0]}, "geometry": "linear"},
            variables={"H": {"distribution": "gumbel", "mean": 40, "cov": 0.15}},
            limit_states=limit_states,
        )

    [warning] = study(right="0.05 - x").run(verify=False).warnings
    assert "limit_states.right" in warning and "abs(x)" in warning
    assert not study(right="0.05 - x", left="0.05 + x").check().warnings
    assert not study(both="0.05 - abs(x)").check().warnings


@pytest.mark.parametrize("name", example_names())
def test_no_example_is_warned_of(name):
    assert [each for each in load_example(name).check().warnings if "first record" not in each] == []


def test_the_reference_studies_and_mistakes(shared):
    for path in (shared / "studies").glob("*.toml"):
        # The upper reduced beams of smf4 have Lb/ry = 80, and their tests reach 65.
        expected = ["regression-range"] if path.stem == "smf4" else []
        assert [each.code for each in load_study(path).check().warnings if ": " in each] == expected, path
    keys = {
        "cov": "variables.fy.cov",
        "density": "sections.column.density",
        "e": "sections.column.E",
        "fy": "sections.column.fy",
    }
    for path in (shared / "inputs" / "mistakes").glob("*.toml"):
        assert (
            load_study(path)
            .check()
            .warnings[0]
            .startswith(keys.get(path.stem.split("_")[0], "limit_states."))
        ), path


def test_check_gives_the_totals_and_the_means():
    study = Study(**tomllib.loads(OFFICE))
    summary, mass = study.check(), 7 * 30 / 9.80665 + 15 * 7.85 * 26.5 * 0.0254**2
    assert (summary.mass, summary.weight) == approx((mass, mass * 9.80665), rel=1e-6)
    assert summary.margins == {"drift": 0.02 - study.simulate().responses["d"]}


def test_a_member_far_past_any_euler_load_spoils_the_answer():
    def found(load):
        frame = {"loads": {"tip": [0, f"-{load} * P", 0]}, "supports": {"base": "fixed", "tip": ["x", "rz"]}}
        variables = {"P": {"distribution": "normal", "mean": 1, "cov": 0.1}}
        responses = {"n": {"axial": "column"}}
        study = cantilever(
            {"E": 2e8, "A": 1e-3, "I": 1e-6},
            4,
            frame=frame,
            variables=variables,
            responses=responses,
            limit_states={"g": f"{1.3 * load} + n"},
        )
        return study.run(target_cov=0.1).limit_states["g"]

    assert (found(200).trustworthy, found(600).trustworthy) == (True, False)


def places_in(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in list(value if isinstance(value, dict) else range(len(value)))[:7]:
            yield from places_in(value[key], (*path, key))


@pytest.mark.parametrize("name", ["isolated", "plane-stress", "portal-collapse", "suite", "formula"])
def test_every_wrong_type_is_refused_in_our_own_words(name):
    text = example_path(name).read_text("utf-8")
    for number, (*parents, last) in enumerate(list(places_in(tomllib.loads(text)))[1:]):
        for junk in ["x y", [], [[1]], {"a": 1}, True, -1.5][number % 2 :: 2]:
            table = tables = tomllib.loads(text)
            for key in parents:
                table = table[key]
            table[last] = junk
            try:
                Study(**tables)
            except InputError as error:
                assert not error.cause.startswith("cannot be ") and "should" not in error.cause, error


def test_a_study_cannot_be_assigned_to():
    with pytest.raises(InputError, match="replace"):
        formula("x", x=(1, 1)).title = "another"


def test_a_study_in_a_code_page_is_warned_of(tmp_path, caplog):
    (tmp_path / "s.toml").write_bytes('title = "Рама"'.encode("cp1251"))
    load_study(tmp_path / "s.toml")
    assert "save it as UTF-8" in caplog.text


def test_a_part_of_a_record_that_misses_its_strong_motion_is_warned_of():
    assert (
        "weak motion is scaled up"
        in warnings_of("duration = 4", "duration = 1\nnormalise = { pga = 0.2 }")[0]
    )

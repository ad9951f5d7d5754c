"""A slip in typing or pasting is refused with its file, its key or line, and its cause."""

import re
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rsdra import InputError, Section, Variable, load_example, load_study
from rsdra.core.expressions import parse
from support import formula

STUDY = """\
title = "Pier “A” – 6 m"
units = "kN-m"
[variables]
fy = { distribution = "lognormal", mean = 350e3, cov = 0.1 }
[sections.pier]
shape = "W14x426"
E = 2e8
[frame]
geometry = "linear"
nodes = { base = [0, 0], top = [0, 6] }
supports = { base = "fixed" }
members = { pier = { nodes = ["base", "top"], section = "pier", divisions = 2 } }
loads = { top = [10, -60, 0] }
[damping]
ratio = 0.05
[responses]
drift = { drift = ["base", "top"] }
[limit_states]
sway = "0.02 - drift\""""


@pytest.fixture
def edited(tmp_path):
    def write(old, new):
        assert STUDY.count(old) == 1
        (tmp_path / "s.toml").write_text(STUDY.replace(old, new), "utf-8")
        return tmp_path / "s.toml"

    return write


@pytest.mark.parametrize(
    ("old", "new", "key", "cause"),
    [
        ("2e8", '"200 GPa"', "sections.pier.E", "'GPa' looks like a unit"),
        ("2e8", '"200*GPa"', "sections.pier.E", "'GPa' looks like a unit"),
        ("2e8", '"50 cm2"', "sections.pier.E", "'cm2' looks like a unit"),
        ("2e8", '"2e8 kN/m^2"', "sections.pier.E", "'kN' looks like a unit"),
        ("2e8", "200 GPa", "line 7", "'GPa' looks like a unit"),
        ("2e8", "29000ksi", "line 7", "'ksi' looks like a unit"),
        ("2e8", "200 furlongs", "line 7", "if it is a unit"),
        ("350e3", '"350 MPa"', "variables.fy.mean", "'MPa' looks like a unit"),
        ("[0, 6]", "[0,6m]", "line 10", "'m' looks like a unit"),
        ("0.1", "10%", "line 4", "'cov = 10% }' is not valid TOML: write a percentage as a fraction"),
        ("0.1", '"7,5 %"', "variables.fy.cov", "7,5 % is 0.075"),
        ("0.05", '"5 %"', "damping.ratio", "5 % is 0.05"),
        ("-60", "–60", "line 13", "en dash"),
        ("-60", '"−60"', "frame.loads.top", "minus sign"),
        ("0.02 - drift", "0.02 – drift", "limit_states.sway", "en dash"),
        ("2e8", '"2 × fy"', "sections.pier.E", "multiplication sign"),
        ("2e8", "2.1×10^8", "line 7", "as 2.1e8"),
        ("2e8", '"2,1·10⁻⁸"', "sections.pier.E", "as 2.1e-8"),
        ("2e8", '"fy²"', "sections.pier.E", "write a power as **"),
        ('"W14x426"', "“W14x426”", "line 6", "straight quotes"),
        ('"W14x426"', '"W14x426”', "line 6", "straight quotes"),
        ("2e8", "200\xa0000", "line 7", "digits in groups"),
        ("2e8", "\u202f2e8", "line 7", "no-break space"),
        ("2e8", "2e8\u200b", "line 7", "invisible"),
        ("0.05", "0,05", "line 15", "decimal comma; write 0.05"),
        ("0.1", "0,1", "line 4", "decimal comma; write 0.1"),
        ("0.05", '"0,05"', "damping.ratio", "decimal comma; write 0.05"),
        ("2e8", '"max(1,2) * 0,5"', "sections.pier.E", "decimal comma; write 0.5"),
        ("2e8", '"sqrt(2,5)"', "sections.pier.E", "decimal comma; write 2.5"),
        ("[0, 6]", "[0, 6,5]", "frame.nodes.top", "decimal comma"),
        ("2e8", "29,000", "line 7", "no separators between the thousands"),
        ("0.05", ".05", "line 15", "a digit on each side"),
        ("0.1", '"0.1"', "variables.fy.cov", "in quotes it is text"),
        ("divisions = 2", 'divisions = "2"', "frame.members.pier.divisions", "in quotes it is text"),
        ("350e3", '"1.1 * 350e3"', "variables.fy.mean", "takes no expression"),
        ("2e8", "600 * fy", "line 7", "need quotes"),
        ("2e8", '"600 fy"', "sections.pier.E", "needs a * after 600"),
        ("350e3,", "350e3", "line 4", "a comma or a new line is missing before 'cov'"),
        ('"0.02 - drift"', "drift < 0.02", "line 19", '"0.02 - drift" if the comparison means safe'),
        ('sway = "0.02 - drift"', "drift <= 0.02", "line 19", '"0.02 - drift" if the comparison means safe'),
        ('"0.02 - drift"', "0.02", "limit_states.sway", "fails at or below zero"),
        ("0.02 - drift", "drift = 0.02", "limit_states.sway", '"0.02 - drift" if it fails once drift rises'),
        ("0.02 - drift", "g = 0.02 - drift", "limit_states.sway", '"0.02 - drift" alone'),
        ("0.02 - drift", "0 < drift < 0.02", "limit_states.sway", "fails at or below zero"),
        ("0.02 - drift", "drift < 2%", "limit_states.sway", "2 % is 0.02"),
    ],
)
def test_a_slip_in_a_study_file_is_named(edited, old, new, key, cause):
    with pytest.raises(InputError) as caught:
        load_study(path := edited(old, new))
    assert (caught.value.file, caught.value.key) == (str(path), key)
    assert cause in caught.value.cause


@pytest.mark.parametrize("new", ["2e8\nE = 1e-3", "", '"max(1,2) +"', '"fy % 2"', '"M * 2"'])
def test_another_fault_is_not_blamed_on_a_slip(edited, new):
    with pytest.raises(InputError) as caught:
        load_study(edited("2e8", new))
    assert not re.search("quotes|comma|unit|percentage|pasted", caught.value.cause)


@pytest.mark.parametrize(
    "new", ['"2e8"', "\xa02e8", '"2e8\u202f*\xa01"', '"max(0,2e8)"', "2e8 # 200 GPa, 5 %"]
)
def test_what_only_looks_like_a_slip_is_accepted(edited, new):
    assert parse(load_study(edited("2e8", new)).sections["pier"].E)({}) == 2e8


@given(st.text("019,.e %–×“\"'[]{}=<#mx²^()\\\n", max_size=10), st.sampled_from(["2e8", '"0.02 - drift"']))
def test_explaining_a_fault_never_fails_itself(tmp_path_factory, text, old):
    path = tmp_path_factory.getbasetemp() / "slip.toml"
    for new in (text, f"'{text}'"):
        path.write_text(STUDY.replace(old, new), "utf-8")
        with suppress(InputError):
            load_study(path)


@pytest.mark.parametrize("sign", ["<", "<=", "≤", "=<", ">", ">=", "≥"])
@pytest.mark.parametrize(("left", "right"), [("x", "2"), ("1 - x", "x - 2"), ("x - 2", "0"), ("0", "-x + 2")])
def test_the_suggested_margins_mean_what_the_message_says(left, sign, right):
    with pytest.raises(InputError, match=r"limit_states\.g: .* fails at or below zero") as caught:
        formula(f"{left} {sign} {right}", x=(1, 0.1))
    safe, failed = re.search(r'"(.*)" if the comparison means safe, or "(.*)"', str(caught.value)).groups()
    for point in ({"x": 1.0}, {"x": 3.0}):
        holds = (parse(left)(point) < parse(right)(point)) == (sign in ("<", "<=", "≤", "=<"))
        assert (parse(safe)(point) > 0) == holds == (parse(failed)(point) < 0)


def advice_on(shape):
    with pytest.raises(InputError, match="shape: unknown shape") as caught:
        Section(E=1, shape=shape)
    return caught.value.cause


@pytest.mark.parametrize(
    "shape",
    [
        "UC305x305x97",
        "457x191x67 UB",
        "310UB40.4",
        "H-400x200x8x13",
        "ISMB 300",
        "HE 300 AA",
        "WT7x45",
        "UPN200",
    ],
)
def test_a_series_that_is_lacking_gets_no_near_name(shape):
    advice = advice_on(shape)
    assert "W, HSS, IPE, HEA, HEB, HEM" in advice
    assert "`A`, `I` and `Z`" in advice
    assert "did you mean" not in advice


@pytest.mark.parametrize(
    ("shape", "nearest"),
    [
        ("HE 310 B", "HEB300"),
        ("HEA-200", "HEA200"),
        ("IPE 410", "IPE400"),
        ("W14x100", "W14x99"),
        # ASTM A6's metric names for the same shapes.
        ("W310x97", "W12x65"),
        ("W360x134", "W14x90"),
        ("W610x101", "W24x68"),
        ("HSS203x203x12.7", "HSS8x8x1/2"),
        ("W310x900", None),
    ],
)
def test_a_near_name_is_from_the_same_series(shape, nearest):
    assert re.findall("did you mean '(.*?)'", advice_on(shape)) == ([nearest] if nearest else [])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "--set", "fy=350 MPa"], "--set: .*'MPa' looks like a unit"),
        (["run", "--set", "fy=350", "MPa"], "'MPa' looks like a unit"),
        (["run", "--set", "fy=3,5"], "--set: .*decimal comma"),
        (["run", "--set", "fy=−3"], "--set: .*minus sign"),
        (["run", "--set", "fy='3'"], "--set: .*leave the quotes out"),
        (["run", "--target-cov", "5%"], "--target-cov: .*5 % is 0.05"),
        (["run", "--target-cov=0,05"], "--target-cov: .*decimal comma"),
        (["run", "--samples", "10,000"], "--samples: .*thousands"),
        (["run", "--samples", "1e4"], "--samples: .*digits alone"),
        (["run", "–seed", "2"], "'–seed' starts with a pasted dash"),
        (["fragility", "--levels", "0.2g,0.4g"], "--levels: .*if it is a unit"),
        (["fragility", "--levels", "0,2;0,4"], "--levels: .*decimal comma"),
    ],
)
def test_a_slip_on_the_command_line_is_named(rsdra, edited, arguments, message):
    code, _, err = rsdra(arguments[0], edited("2e8", "2e8"), *arguments[1:])
    assert code == 2
    assert re.search(message, err)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda study: study.simulate({"E": "200 GPa"}), "E: .*'GPa' looks like a unit"),
        (lambda study: study.with_means({"E": "2,5"}), "E.mean: .*decimal comma"),
        (lambda study: study.evaluate({"E": ["200 GPa"]}), "points.E: .*'GPa' looks like a unit"),
        (lambda study: study.solve("E", "3"), "beta: .*in quotes"),
        (lambda study: study.demands("0.5 g"), "level: .*if it is a unit"),
        (lambda study: study.run(target_cov="5%"), "target_cov: .*5 % is 0.05"),
        (lambda _: Variable(distribution="lognormal", median=1, dispersion=1).with_cov("5%"), "cov: .*0.05"),
    ],
)
def test_a_slip_in_python_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call(load_example("two-storey"))

"""Warnings where a result leaves the range in which the elements hold."""

import math

import pytest

from rsdra import Frame, InputError, Study, load_example
from support import cantilever


def beam(divisions, load=0.0, thrust=0.0, **strength):
    member = {"nodes": ("a", "b"), "section": "s", "load": (0, -load), "divisions": divisions}
    return Study(
        units="kN-m",
        sections={"s": {"E": 2e8, "A": 0.01, "I": 1e-4} | strength},
        frame={
            "interaction": "none",
            "nodes": {"a": (0, 0), "b": (4, 0)},
            "supports": {"a": "pinned", "b": "roller"},
            "members": {"m": member},
            "loads": {"b": (-thrust, 0, 0)},
        },
        responses={"u": {"utilisation": "m"} if strength else {"axial": "m"}},
    ).simulate()


def test_a_span_past_its_strength_is_measured_and_warned_of_or_collapses():
    within, beyond = beam(1, load=40, Mp=100), beam(1, load=60, Mp=100)
    assert [within.responses["u"], beyond.responses["u"]] == pytest.approx([0.8, 1.2], rel=1e-3)
    assert ["times its strength" in " ".join(each.warnings) for each in (within, beyond)] == [False, True]
    assert beam(2, load=60, Mp=100).status == "collapsed"


@pytest.mark.parametrize("share", [0.9, 1.1])
def test_one_element_past_eulers_load_is_warned_of(share):
    warnings = beam(1, thrust=share * math.pi**2 * 2e4 / 16).warnings
    assert ("Euler load" in " ".join(warnings)) == (share > 1)


def test_a_member_that_replaces_a_grids_beam_keeps_its_floor_unless_told():
    grid = {"bays": [5], "storeys": [3], "columns": "s", "beams": "s", "floor_weight": 9, "beam_divisions": 4}
    assert Frame(grid=grid).all_members["A1-B1"].divisions == 4
    for given, weight in (({}, 9), ({"weight": 0}, 0)):
        frame = Frame(grid=grid, members={"A1-B1": {"nodes": ("A1", "B1"), "section": "s"} | given})
        assert frame.all_members["A1-B1"].weight == weight


def test_a_hinge_cannot_gain_strength():
    study = load_example("portal-collapse")
    with pytest.raises(InputError, match="at most 1"):
        study.replace(sections={name: s.replace(residual=1.5) for name, s in study.sections.items()}).check()


def swayed_column(hinge, gravity, added):
    """A W14x159 that is held to 2 % drift while its compression rises, both as shares of its squash load."""
    squash_load = 46.7 * 55
    more = -added * squash_load
    return Study(
        units="kip-in",
        sections={"column": {"shape": "W14x159", "E": 29000, "fy": 55, "hinge": hinge}},
        frame={
            "nodes": {"base": [0, 0], "top": [0, 168]},
            "supports": {"base": "fixed", "top": ["rz"]},
            "springs": {"top": [1e5, 0, 0]},
            "masses": {"top": [1e-3, 1e-3, 0]},
            "loads": {"top": [0, -gravity * squash_load, 0]},
            "members": {"m": {"nodes": ["base", "top"], "section": "column"}},
        },
        damping={"mass": 20, "elastic": 1e-4},
        integration={"duration": 2, "time_step": 0.002},
        forces={
            "down": {"node": "top", "direction": "y", "history": [[0, 0], [0.5, more], [2, more]]},
            "push": {"node": "top", "direction": "x", "history": [[0, 0], [2, 3.36e5]]},
        },
        responses={"M": {"moment": "m", "end": 1}},
    ).simulate()


ROTATIONS = {"theta_p": 0.03, "theta_pc": 0.2}


@pytest.mark.parametrize(
    ("hinge", "gravity", "added", "expected"),
    [
        ("column", 0.5, 0.25, [("hinge-ignores-axial-force", "critical", 0.5 / 0.25)]),
        ("column", 0.3, 0.2, [("hinge-ignores-axial-force", "caution", 0.7 / 0.5)]),
        ("column", 0.0, -0.4, [("hinge-ignores-axial-force", "caution", 1 / (9 / 8 * 0.6))]),
        (ROTATIONS, 0.5, 0.0, [("hinge-ignores-axial-force", "caution", 1 / (1.15 * 9 / 16))]),
        ("column", 0.1, 0.15, []),
        ("column", 0.5, -0.25, []),
        (ROTATIONS | {"My": 8000}, 0.5, 0.0, []),
    ],
)
def test_a_hinge_that_keeps_its_strength_under_more_axial_force(hinge, gravity, added, expected):
    found = [each for each in swayed_column(hinge, gravity, added).warnings if each.code.startswith("hinge-")]
    assert [(each.code, each.severity) for each in found] == [each[:2] for each in expected]
    for warning, (*_, share) in zip(found, expected, strict=True):
        assert float(warning.split("carries ")[1].split()[0]) == pytest.approx(share, rel=0.01)
        assert "sections.column.hinge" in warning


def test_a_member_that_carries_twice_its_plastic_moment_spoils_the_result():
    """Elastically it carries 6 EI/L times its drift, which is 2.5 times its Z fy."""
    result = swayed_column(ROTATIONS | {"My": 15785e3}, 0.0, 0.0)
    [warning] = [each for each in result.warnings if each.code == "hinge-past-plastic-moment"]
    assert "sections.column.hinge.My" in warning and "2.49 times" in warning and not result.trustworthy


@pytest.mark.parametrize(("stress", "is_warned"), [(1.2, False), (1.3, True)])
def test_a_bar_that_stretches_past_any_real_one_is_warned_of(stress, is_warned):
    """It stretches by 2.1 % and by 3.1 %."""
    frame = {"supports": {"base": "pinned", "tip": ["x"]}, "loads": {"tip": [0, 2 * stress, 0]}}
    result = cantilever({"E": 1e3, "A": 2, "fy": 1, "hardening": 0.01}, 3, frame=frame).simulate()
    found = [each for each in result.warnings if each.code == "brace-cannot-fracture"]
    assert ["by 3.1 %" in each for each in found] == [True] * is_warned

"""Warnings where a result leaves the range in which the elements hold."""

import math

import pytest

from rsdra import Frame, InputError, Study, load_example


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

"""Members that buckle, and the checks of a member's strength."""

import math
from itertools import pairwise

import numpy as np
import pytest

from rsdra import Study, load_example, load_study
from support import cantilever, eased_el_centro

approx = pytest.approx
HINGE = {"cap": 1.1, "theta_p": 0.02, "theta_pc": 0.1, "residual": 0.3}


def strut(load, **member):
    section = {"E": 2e8, "A": 2e-3, "I": 3e-6}
    frame = {
        "supports": {"base": "pinned", "tip": ["x"]},
        "loads": {"tip": [0, -load * math.pi**2 * 600 / 36, 0]},
    }
    responses = {"turn": {"displacement": "tip", "direction": "rz"}}
    return cantilever(section, 6, member=member, frame=frame, responses=responses).simulate()


def test_a_cambered_strut_bows_as_southwell_says():
    assert abs(strut(0.6, divisions=16, camber=0.001).responses["turn"]) == approx(
        0.001 * math.pi * 0.6 / 0.4, rel=0.015
    )


def test_a_cambered_brace_agrees_with_opensees(opensees):
    """The peer gets the bow as nodes of its own."""
    places = [[0.04 * math.sin(math.pi * i / 6) * -1, 4 * i / 6] for i in range(7)]
    names = ["base", *"abcde", "tip"]
    tables = {
        "units": "kN-m",
        "sections": {"s": {"E": 2e8, "A": 2e-3, "I": 1e-6}},
        "damping": {"mass": 2},
        "ground_motion": {
            "record": eased_el_centro(5),
            "vertical": {"record": eased_el_centro(5), "scale": 5},
        },
        "integration": {"time_step": 0.002},
        "responses": {"y": {"displacement": "tip", "direction": "y"}},
    }
    frame = {
        "supports": {"base": "pinned", "tip": ["x"]},
        "masses": {"tip": [20, 20, 0]},
        "springs": {"tip": [0, 8e3, 0]},
    }
    bowed = {
        "nodes": {"base": [0, 0], "tip": [0, 4]},
        "members": {"m": {"nodes": ["base", "tip"], "section": "s", "divisions": 6, "camber": 0.01}},
    }
    spelt_out = {"nodes": dict(zip(names, places, strict=True))}
    spelt_out["members"] = {a: {"nodes": [a, b], "section": "s"} for a, b in pairwise(names)}
    ours = Study(**tables, frame=frame | bowed).simulate(histories=True).histories
    theirs = opensees.OpenSeesFrame(Study(**tables, frame=frame | spelt_out)).histories(
        0.002, 2400, opensees.Settings(("KrylovNewton",), tolerance=1e-4)
    )["y"]
    assert theirs.min() < -10 * (math.pi**2 * 200 / 16) * 4 / 4e5  # far past its Euler load
    assert np.abs(ours["y"][:2401] - theirs).max() < 0.001 * np.abs(theirs).max()


def test_a_buckled_brace_carries_what_its_hinge_allows():
    """N · bow = Mp (1 - N / 2Np), AISC's line for a light load."""
    study = cantilever(
        {"E": 2e8, "A": 2e-3, "I": 3e-6, "Z": 7e-5, "fy": 3.8e5},
        6,
        member={"divisions": 2, "camber": 0.002},
        frame={
            "supports": {"base": "pinned", "tip": ["x"]},
            "springs": {"tip": [0, 1e7, 0]},
            "masses": {"tip": [0, 1, 0]},
        },
        forces={"p": {"node": "tip", "direction": "y", "history": [[0, 0], [1, -1e7 * 0.06]]}},
        integration={"duration": 1, "time_step": 0.001},
        responses={"n": {"axial": "column", "take": "final"}},
    )
    half = (
        3 - math.acos(0.99) * 26.6 / 1520
    )  # flow is normal to that line, so the hinge shortens the brace too
    bow = math.sqrt(half**2 - 2.97**2)
    assert -study.simulate().responses["n"] == approx(26.6 / (bow + 26.6 / 1520) * 0.99, rel=0.01)


def test_a_span_between_degrading_hinges_is_watched():
    def warnings(load, divisions):
        frame = {"nodes": {"a": (0, 0), "b": (4, 0)}, "supports": {"a": "pinned", "b": "roller"}}
        frame["members"] = {
            "m": {"nodes": ("a", "b"), "section": "s", "load": (0, -load), "divisions": divisions}
        }
        section = {"E": 2e8, "A": 0.01, "I": 1e-4, "hinge": HINGE | {"My": 100}}
        return str(Study(units="kN-m", sections={"s": section}, frame=frame).simulate().warnings)

    assert ["between its hinges" in warnings(load, n) for load in (45, 60) for n in (1, 4)] == [
        False,
        False,
        True,
        True,
    ]


def test_a_member_outside_the_regressions_is_named_once():
    study = load_example("moment-frame")
    sections = {**study.sections, "light": study.sections["light"].replace(shape="W21x44")}
    [warning] = study.replace(sections=sections).check().warnings
    assert "'A3-B3', and 5 more, lie outside" in warning


def test_a_straight_divided_brace_is_warned_of_and_a_cambered_one_buckles(shared):
    study = load_study(shared / "inputs" / "wrong" / "straight_brace.toml")
    assert "perfectly straight" in " ".join(study.simulate().warnings)
    members = {**study.frame.members, "br": study.frame.members["br"].replace(camber=0.002)}
    bowed = study.replace(frame=study.frame.replace(members=members))
    results = [bowed.simulate({"ge": ge}) for ge in (1.2, 1.3, 1.4, 1.5)]
    assert {result.status for result in results} == {"completed"}
    assert all(
        -150 < result.responses["N"] < -110 and "Euler" not in str(result.warnings) for result in results
    )


def test_a_bar_of_a_truss_yields_both_ways():
    frame = {"supports": {"base": "pinned", "tip": ["x"]}, "geometry": "linear"}
    for sign in (1, -1):
        study = cantilever(
            {"E": 1e3, "A": 2, "fy": 1, "hardening": 0.1},
            frame=frame | {"loads": {"tip": [0, 3 * sign, 0]}},
            responses={"y": {"displacement": "tip", "direction": "y"}, "s": {"stress": "column"}},
        )
        assert study.simulate().responses == approx({"y": sign * (0.001 + 0.005), "s": 1.5})


@pytest.mark.parametrize(("length", "factor"), [(4, 1), (4, 2), (12, 1)])
def test_h1_uses_the_strength_in_buckling(length, factor):
    section, euler = (
        {"E": 2e8, "A": 0.01, "I": 5e-5, "Z": 6e-4, "fy": 3e5, "S": 5e-4},
        (math.pi / (factor * length)) ** 2 * 1e4,
    )
    responses = {
        "h": {"h1": "column", "length_factor": factor},
        "s": {"stress": "column"},
        "e": {"stress": "column", "end": 2},
    }
    study = cantilever(
        section, length, frame={"geometry": "linear", "loads": {"tip": [2, -400, 0]}}, responses=responses
    )
    n = 400 / (0.658 ** (3000 / euler) * 3000 if 3000 / euler <= 2.25 else 0.877 * euler)
    m = 2 * length / 180
    expected = {"h": n + 8 / 9 * m if n >= 0.2 else n / 2 + m, "s": 4e4 + 2 * length / 5e-4, "e": 4e4}
    assert study.simulate().responses == approx(expected)

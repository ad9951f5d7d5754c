"""P-Δ geometry, and the geometry and damping that a section, a member or a link has of its own."""

import math

import numpy as np
import pytest

from rsdra import InputError, Study, load_example
from support import cantilever, random_frame

approx = pytest.approx
COLUMN = {"E": 1000.0, "A": 1e4, "I": 1.0}
STEP = {"push": {"node": "tip", "direction": "x", "history": [[0, 1], [9, 1]]}}


def codes(result):
    return [warning.code for warning in result.warnings]


def sway(section=None, member=None, geometry="linear", load=100.0):
    frame = {"loads": {"tip": [1.0, -load, 0]}, "geometry": geometry}
    return cantilever(COLUMN | (section or {}), 2.0, member, frame).simulate()


@pytest.mark.parametrize(
    ("section", "member", "frame", "leans"),
    [
        (None, None, "p-delta", True),
        ("p-delta", None, "linear", True),
        ("linear", "p-delta", "corotational", True),
        ("p-delta", "linear", "p-delta", False),
        ("linear", None, "corotational", False),
    ],
)
def test_a_member_takes_its_own_geometry_before_its_section_s_and_the_frame_s(section, member, frame, leans):
    stiffness = 3 * 1000.0 / 2.0**3 - (100.0 / 2.0 if leans else 0.0)
    assert sway({"geometry": section}, {"geometry": member}, frame).responses["x"] == approx(1 / stiffness)


def test_divisions_lead_to_the_amplification_of_a_beam_column():
    u = 2.0 * math.sqrt(300.0 / 1000.0)
    found = sway(member={"divisions": 40}, geometry="p-delta", load=300.0).responses["x"]
    assert found == approx(2.0 / 300.0 * (math.tan(u) / u - 1), rel=1e-3)


def test_the_axial_force_acts_through_a_rigid_arm_too():
    length, arm, load = 1.5, 0.5, 200.0
    bending = 1000.0 / length**3 * np.array([[12, -6 * length], [-6 * length, 4 * length**2]])
    face, slope = np.linalg.solve(bending - load * np.diag([1 / length, arm]), [1.0, arm])
    found = sway(member={"offsets": [0, arm]}, geometry="p-delta", load=load).responses["x"]
    assert found == approx(face + arm * slope)


def test_past_its_buckling_load_a_p_delta_column_has_collapsed():
    assert sway(geometry="p-delta", load=700.0).status == "completed"
    assert sway(geometry="p-delta", load=760.0).status == "collapsed"


def test_the_energies_balance_under_p_delta():
    frame = {"loads": {"tip": [0, -400.0, 0]}, "masses": {"tip": [1, 0, 0]}, "geometry": "p-delta"}
    study = cantilever(COLUMN, 2.0, {"offsets": [0.2, 0.3]}, frame, forces=STEP, integration={"duration": 1})
    energies = {
        name[7:]: v for name, v in study.simulate(histories=True).histories.items() if "energy" in name
    }
    assert energies["kinetic"] + energies["strain"] == approx(
        energies["input"], abs=1e-6 * energies["input"].max()
    )


def test_a_brace_that_buckles_under_p_delta_is_warned_of():
    def brace(geometry):
        frame = {"supports": {"base": "pinned", "tip": ["x"]}, "loads": {"tip": [0, -2350.0, 0]}}
        return cantilever(
            COLUMN, 2.0, {"divisions": 8, "camber": 0.002, "geometry": geometry}, frame
        ).simulate()

    assert "p-delta-cannot-buckle" in codes(brace("p-delta"))
    assert "p-delta-cannot-buckle" not in codes(brace("corotational"))


@pytest.mark.parametrize(
    ("section", "member", "study", "factor"),
    [
        (None, None, {"initial": 0.004}, 0.004),
        (None, True, {"initial": 0.004}, 0.004),
        (False, None, {"initial": 0.004}, 0.0),
        ({"tangent": 0.01}, None, {"initial": 0.004}, 0.01),
        (False, {"elastic": 0.02}, None, 0.02),
        ({"initial": 0.01}, False, {"initial": 0.004}, 0.0),
    ],
)
def test_a_member_takes_its_own_damping_before_its_section_s_and_the_study_s(section, member, study, factor):
    result = cantilever(
        COLUMN | {"damping": section},
        2.0,
        {"damping": member},
        {"masses": {"tip": [1, 0, 0]}, "geometry": "linear"},
        forces=STEP,
        damping=study,
        integration={"duration": 0.3, "time_step": 1e-4},
    ).simulate()
    ratio = 0.5 * factor * math.sqrt(375.0)
    overshoot = math.exp(-math.pi * ratio / math.sqrt(1 - ratio**2))
    assert result.responses["x"] == approx((1 + overshoot) / 375.0, rel=1e-5)
    assert "undamped" not in codes(result)


def test_bearings_without_damping_drag_nothing():
    study = load_example("isolated").replace(damping={"initial": 0.01})
    assert "damping-drags-bearings" in codes(study.simulate())
    links = {name: link.replace(damping=False) for name, link in study.frame.links.items()}
    assert "damping-drags-bearings" not in codes(
        study.replace(frame=study.frame.replace(links=links)).simulate()
    )


@pytest.mark.parametrize("seed", range(3))
def test_frames_of_mixed_geometry_and_damping_agree_with_opensees(opensees, seed):
    tables, rng = random_frame(seed, geometry="p-delta"), np.random.default_rng(seed)
    for member in tables["frame"]["members"].values():
        member["geometry"] = rng.choice([None, "linear", "corotational"], p=[0.6, 0.2, 0.2])
        member["damping"] = [None, False, {"initial": 0.01}][rng.integers(3)]
    for load in tables["frame"]["loads"].values():
        load[1] -= 1500.0
    del tables["responses"]["shear"]  # OpenSees gives it across the member at rest
    study = Study(**tables)
    ours = study.simulate(histories=True)
    theirs = opensees.OpenSeesFrame(study).histories(
        ours.time_step, round(ours.end_time / ours.time_step) - 1
    )
    for name, expected in theirs.items():
        assert np.abs(ours.histories[name][:-1] - expected).max() < 0.01 * np.abs(expected).max(), name


@pytest.mark.parametrize(
    ("member", "message"),
    [
        ({"geometry": "pdelta"}, "members.column.geometry: .*p-delta"),
        ({"damping": 0.05}, "members.column.damping: must be false, or a table"),
        ({"damping": {"ratio": 0.05}}, "members.column.damping.ratio: "),
        ({"damping": {"initial": -1}}, "members.column.damping.initial: must be zero or more"),
    ],
)
def test_a_slip_is_refused_by_its_key(member, message):
    with pytest.raises(InputError, match=message):
        cantilever(COLUMN, member=member)


def test_failure_paths_refuse_a_member_that_is_not_first_order():
    study = load_example("portal-collapse")
    name, member = next(iter(study.frame.members.items()))
    members = {**study.frame.members, name: member.replace(geometry="p-delta")}
    with pytest.raises(InputError, match="cannot honour the 'p-delta' `geometry`"):
        study.replace(frame=study.frame.replace(members=members)).check()

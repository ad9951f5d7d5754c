"""A `ratio` on frames with links, and the warning for a building on bearings."""

import math

import numpy as np
import pytest
from pytest import approx

from rsdra import Study, load_example

BRACE = {"model": "bilinear", "k": 1e5, "Fy": 1000, "hardening": 0.02}
BEARING = {"model": "bilinear", "k": 4000, "Fy": 40, "hardening": 0.1}
STEEL = {"E": 2e8, "A": 0.02, "I": 4e-4}


def tapped(frame, damping, amplitude=1.0):
    grid = {"bays": [6], "storeys": [4, 4], "columns": "steel", "beams": "steel", "floor_mass": 250}
    force = {"node": "A2", "direction": "x", "pulse": "half-sine", "duration": 0.3, "amplitude": amplitude}
    return Study(
        units="kN-m",
        sections={"steel": STEEL},
        frame=frame | {"grid": grid | {"rigid_floors": True} | frame["grid"]},
        damping=damping,
        forces={"tap": force},
        integration={"duration": 16, "time_step": 0.002},
        responses={"roof": {"displacement": "A2", "direction": "x"}},
    )


def braced(law, direction="axial"):
    ends = {"lower": ["A0", "B1"], "upper": ["B1", "A2"]}
    links = {name: {"nodes": nodes, "law": law, "direction": direction} for name, nodes in ends.items()}
    return {"grid": {"base": "pinned", "beam_connections": 0}, "links": links}


def decay_of(study):
    """The ratio of critical damping, from the logarithmic decrement once the second mode has died away."""
    x = study.simulate(histories=True).histories["roof"][3000:]
    peaks = x[1:-1][(x[1:-1] > x[:-2]) & (x[1:-1] >= x[2:])]
    decrement = math.log(peaks[0] / peaks[-1]) / (len(peaks) - 1)
    return decrement / math.hypot(math.tau, decrement)


FRAMES = {
    "bilinear braces": braced(BRACE),
    "degrading braces": braced(
        {"model": "degrading", "k": 1e5, "Fy": 1000, "theta_p": 0.05, "theta_pc": 0.2}
    ),
    "elastic braces": braced({"model": "elastic", "k": 1e5}),
    "storey springs": braced(BRACE, "x"),
    "connections": {"grid": {"beam_connections": {"law": {"model": "richard", "k": 5e4, "F0": 400, "n": 3}}}},
}


@pytest.mark.parametrize("damping", [{}, {"stiffness": "elastic"}])
@pytest.mark.parametrize("name", FRAMES)
def test_a_ratio_decays_at_that_ratio(name, damping):
    assert decay_of(tapped(FRAMES[name], {"ratio": 0.05, **damping})) == approx(0.05, rel=0.005)


def test_a_damped_link_never_carries_more_than_its_strength():
    study = tapped(braced(BRACE | {"hardening": 0}), {"ratio": 0.05}, amplitude=4000)
    histories = study.simulate(histories=True).histories
    assert np.abs(histories["link upper force"]).max() == approx(1000)


def isolated(damping, law=BEARING, **frame):
    grid = {"bays": [6], "storeys": [3.5], "columns": "steel", "beams": "steel", "floor_mass": 100}
    return Study(
        units="kN-m",
        sections={"steel": {"shape": "HEB400", "E": 2e8}},
        frame={
            "grid": grid | {"base": ["y"]},
            "masses": {"A0": [25, 0, 0], "B0": [25, 0, 0]},
            "members": {"tie": {"nodes": ["A0", "B0"], "section": "steel"}},
            "links": {node: {"nodes": [node], "direction": "x", "law": law} for node in ("A0", "B0")},
            **frame,
        },
        damping=damping,
        ground_motion={"record": "el-centro-1940-180", "duration": 2},
    )


def drag_warnings(study):
    return [warning for warning in study.check().warnings if warning.code == "damping-drags-bearings"]


@pytest.mark.parametrize("damping", [{"ratio": 0.05}, {"mass": 0.5}, {"initial": 0.004}])
@pytest.mark.parametrize("hardening", [0.1, 0.0])
def test_damping_that_drags_bearings_is_warned_of_by_its_key(damping, hardening):
    [warning] = drag_warnings(isolated(damping, BEARING | {"hardening": hardening}))
    assert warning.startswith(f"damping.{next(iter(damping))}:")
    assert (warning.severity, "too small" in warning) == ("caution", True)


def test_the_warning_gives_the_drag():
    """150 t on 800 kN/m swing at 2.31 rad/s, so that 0.5 /s on the mass is 10.8 % of critical."""
    assert "about 11 %" in drag_warnings(isolated({"mass": 0.5}))[0]


def test_bearings_on_pedestals_are_found_too():
    links = {node: {"nodes": [f"under_{node}", node], "law": BEARING} for node in ("A0", "B0")}
    nodes = {"under_A0": [-1, 0], "under_B0": [7, 0]}
    study = isolated({"ratio": 0.05}, links=links, nodes=nodes, supports=dict.fromkeys(nodes, "fixed"))
    assert drag_warnings(study)


def test_frames_that_are_not_dragged_get_no_such_warning():
    studies = [tapped(frame, {"ratio": 0.05}) for frame in FRAMES.values()]
    for study in (*studies, isolated({"elastic": 0.004}), load_example("isolated")):
        assert not drag_warnings(study)

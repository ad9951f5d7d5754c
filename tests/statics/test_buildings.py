"""Offsets, links, shapes and modes in a linear frame."""

import math

import numpy as np
import pytest

from rsdra import Section, Study
from rsdra.core.units import Units
from support import cantilever

approx = pytest.approx


def test_a_rigid_bracket_shortens_a_cantilever():
    study = cantilever(
        {"E": "E", "A": 1, "I": 1, "S": 0.5},
        5,
        member={"offsets": ["a", 1]},
        frame={"geometry": "linear", "loads": {"tip": [1, 0, 0]}},
        variables={
            "E": {"distribution": "normal", "mean": 10, "std": 1},
            "a": {"distribution": "normal", "mean": 1, "std": 0.1},
        },
        responses={"x": {"displacement": "tip", "direction": "x"}, "s": {"stress": "column"}},
    )
    found = study.derivatives()
    assert (found.exact, found.values) == (True, approx({"x": (4**3 - 1) / 30, "s": 8}))
    assert found.first["x"] == approx([-(4**3 - 1) / 300, -1.6])


def test_the_linear_frame_and_the_kernel_agree_on_a_building():
    grid = {
        "bays": [6, 7],
        "storeys": [4, 3.5],
        "columns": [["c", "h", "c"], "c"],
        "beams": "b",
        "splices": [0, 1],
    }
    frame = {
        "grid": grid | {"joints": "panel", "floor_weight": 20, "rigid_floors": True},
        "geometry": "linear",
    }
    frame["loads"] = {"A2": [50, 0, 0]}
    frame["members"] = {"bar": {"nodes": ["A0", "B1"], "section": "t"}}
    frame["links"] = {"l": {"nodes": ["B1", "C2"], "law": {"model": "elastic", "k": 5e3}}}
    sections = {
        name: {"E": 2e8, "shape": shape}
        for name, shape in {"c": "HEA300", "h": "HEM300", "b": "IPE450"}.items()
    }
    responses = {
        "d": {"storey_drift": "largest"},
        "v": {"base_shear": True},
        "n": {"axial": "bar"},
        "t": {"period": 1},
    }
    responses |= {"f": {"link_force": "l"}, "p": {"link_deformation": "panel:B1"}, "s": {"stress": "B1-C1"}}
    study = Study(
        units="kN-m", sections=sections | {"t": {"E": 2e8, "A": 1e-3}}, frame=frame, responses=responses
    )
    linear, nonlinear = study.simulate(), study.replace(integration={"collapse_drift": 1}).simulate()
    assert "leaves out the axial force that the rigid floor" in linear.warnings[0]
    assert (len(linear.warnings), len(nonlinear.warnings), linear.responses["v"]) == (1, 2, approx(50))
    assert nonlinear.responses == approx(linear.responses, rel=1e-7)


def test_the_modes_of_a_shear_building():
    grid = {
        "bays": [5],
        "storeys": [3, 3],
        "columns": "c",
        "beams": "b",
        "floor_mass": 10,
        "rigid_floors": True,
    }
    sections = {"c": {"E": 2e8, "A": 1e3, "I": 1e-4}, "b": {"E": 2e8, "A": 1e3, "I": 1e3}}
    first, second = Study(units="kN-m", sections=sections, frame={"grid": grid}).check().modes
    golden = (math.sqrt(5) - 1) / 2
    assert first.period == approx(math.tau / (golden * math.sqrt(24 * 2e4 / 27 / 10)), rel=1e-5)
    assert [first.shape[node][0] for node in ("A0", "B1", "A2")] == approx([0, golden, 1], rel=1e-5)
    assert [mode.participating_mass["x"] for mode in (first, second)] == approx(
        [0.5 + 0.2**0.5, 0.5 - 0.2**0.5], abs=1e-5
    )


@pytest.mark.parametrize(
    ("shape", "axis", "units", "expected"),
    [
        ("W14x90", "weak", "kip-in", [26.5, 362, 75.6]),
        ("HSS 8x8x0.5", "strong", "kip-in", [13.5, 125, 37.5]),
        ("IPE 400", "strong", "N-mm", [8446, 2.313e8, 1.307e6]),
        ("HE 300 B", "weak", "N-mm", [14910, 8.563e7, 8.701e5]),
    ],
)
def test_shapes_have_their_catalogues_properties(shape, axis, units, expected):
    found = Section(E=1, shape=shape, axis=axis).quantities(Units.parse(units))
    assert np.array([found[key] for key in "AIZ"]) == approx(expected, rel=2e-3)

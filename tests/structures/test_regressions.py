"""The hinges' regressions, against values worked apart from rsdra from the papers' formulas."""

import numpy as np
import pytest
from pytest import approx

from rsdra import Study
from rsdra.dynamics.samples import Samples
from rsdra.models.building import structure_of
from rsdra.structures.backbones import backbones_of
from rsdra.structures.regressions import outside_range

KSI = 6.894757293168  # in MPa


def member(shape, fy, hinge, length, units="kip-in", modulus=29000):
    return Study(
        units=units,
        sections={"s": {"shape": shape, "E": modulus, "fy": fy, "hinge": hinge}},
        frame={
            "nodes": {"a": [0, 0], "b": [length, 0]},
            "supports": {"a": "fixed"},
            "members": {"m": {"nodes": ["a", "b"], "section": "s"}},
        },
    )


def backbone(study, compression=0.0):
    structure = structure_of(study, {})
    found = backbones_of(
        structure, [0], Samples({}, 1, np.full((len(structure.gravity_columns), 1), compression))
    )
    return {key: values.item() for key, values in found.parameters.items()}


@pytest.mark.parametrize(
    ("shape", "fy", "length", "hinge", "expected"),
    [
        ("W30x108", 60, 300, "rbs", (15188.61, 0.01880173, 0.1451474, 0.7956163, 17.7375)),
        (
            "W30x108",
            60,
            300,
            {"model": "rbs", "unbraced": 100},
            (15188.61, 0.02026631, 0.1516447, 0.8645744, 17.7375),
        ),
        ("W30x108", 60, 300, "beam", (22836, 0.02062972, 0.1122889, 0.7951527, 0)),
        ("W16x57", 42, 200, "beam", (4851, 0.04466585, 0.2531418, 1.897025, 0)),
        ("W16x57", 42, 200, {"model": "beam", "ductility": 2}, (4851, 0.0893317, 0.5062836, 3.79405, 0)),
    ],
)
def test_a_beam_follows_lignos_and_krawinkler(shape, fy, length, hinge, expected):
    found = backbone(member(shape, fy, hinge, length))
    assert [found[key] for key in ("My", "theta_p", "theta_pc", "energy", "inset")] == approx(expected, 1e-6)
    assert [found[key] for key in ("cap", "residual", "theta_u", "post_cap_share")] == [1.1, 0.4, 0.2, 1]


def test_a_beams_rotations_are_the_same_in_si_units():
    found = backbone(member("W30x108", 60 * KSI, "rbs", 7620, "N-mm", 2e5))
    assert [found["theta_p"], found["theta_pc"], found["energy"]] == approx(
        [0.01880173, 0.1451474, 0.7956163], 1e-6
    )


@pytest.mark.parametrize(
    ("shape", "area", "length", "share", "expected"),
    [
        # On each side of the two places where the formulas change.
        ("W14x82", 24, 180, 0.19, (7956.534, 1.112598, 0.05319629, 0.1438101, 1.209983, 0.424)),
        ("W14x82", 24, 180, 0.21, (7813.668, 1.101527, 0.05111032, 0.1350967, 1.069937, 0.416)),
        ("W14x82", 24, 180, 0.34, (6527.874, 1.025089, 0.03833325, 0.08618601, 0.4417627, 0.364)),
        ("W14x82", 24, 180, 0.36, (6330.06, 1.012549, 0.03649163, 0.07980441, 0.4739121, 0.356)),
        # At the lower limit of the cap, and at every upper limit.
        ("W14x82", 24, 290, 0.6, (3956.287, 1.0, 0.01232008, 0.01682777, 0.1457243, 0.26)),
        ("W14x426", 125, 180, 0.1, (52216.04, 1.3, 0.2, 0.3, 3.0, 0.46)),
    ],
)
def test_a_column_follows_lignos_et_al(shape, area, length, share, expected):
    found = backbone(member(shape, 55, "column", length), share * area * 55)
    keys = ("My", "cap", "theta_p", "theta_pc", "energy", "residual")
    assert [found[key] for key in keys] == approx(expected, 1e-6)
    assert [found[key] for key in ("theta_u", "post_cap_share", "inset")] == [0.15, 0.9, 0]


BEAM_PREDICTORS = ("h/tw", "bf/2tf", "Lb/ry", "L/d", "d in mm", "fy in MPa")


@pytest.mark.parametrize(
    ("model", "names", "ranges"),
    [
        ("beam", BEAM_PREDICTORS, [(20, 55), (4, 8), (20, 80), (2.5, 7), (102, 914), (240, 450)]),
        ("rbs", BEAM_PREDICTORS, [(21, 55), (4.5, 7.5), (20, 65), (2.3, 6.3), (533, 914), (262, 435)]),
        ("column", ("h/tw", "Lb/ry", "P/Py"), [(3.71, 57.5), (38.4, 120), (0, 0.75)]),
    ],
)
def test_each_model_has_its_own_ranges(model, names, ranges):
    middle = {name: np.mean(limits) for name, limits in zip(names, ranges, strict=True)}
    for name, (low, high) in zip(names, ranges, strict=True):
        found = [
            outside_range(model, middle | {name: np.array(value)})
            for value in (low - 1e-3, low, high, high + 1e-3)
        ]
        assert [each.startswith(name) for each in found] == [True, False, False, True]


def test_a_shallow_beam_lies_within_the_tests_unless_it_is_reduced():
    def warnings(hinge):
        return [w for w in member("W16x57", 55, hinge, 180).check().warnings if w.code == "regression-range"]

    [warning] = warnings("rbs")
    assert "d in mm is 417, not 533 to 914" in warning and "sections.s.hinge" in warning
    assert not warnings("beam")

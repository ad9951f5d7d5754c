"""Pushover curves and their figures, against closed forms."""

import math

import numpy as np
import pytest

from rsdra import InputError, Study, load_example
from rsdra.models.building import model_of
from support import cantilever

approx = pytest.approx
HINGE = {"My": "My", "cap": 1.2, "theta_p": 0.02, "theta_pc": 0.1, "residual": 0.3, "theta_u": 0.15}
FIGURES = {name: {"pushover": name} for name in ("peak_base_shear", "overstrength", "ductility")}


def column(**tables):
    """3 EI/L = 2e4, so it yields at a drift of 0.005."""
    return cantilever(
        {"E": 2e8, "A": 0.01, "I": 1e-4, "hinge": HINGE},
        3,
        frame={"geometry": "linear", "masses": {"tip": [10, 0, 0]}},
        variables={"My": {"distribution": "lognormal", "median": 100, "dispersion": 0.2}},
        **{"push": {"to": 0.2, "steps": 2000, "design_shear": 16}, **tables},
    )


@pytest.mark.parametrize("reverse", [False, True])
def test_a_columns_curve_is_its_hinges_backbone(reverse):
    curve = column().pushover(reverse=reverse)
    corners = [0, 0.005, 0.026, 0.095 + 0.0015, 0.15]
    drift, shear = (np.array(each) for each in (curve.roof_drift, curve.base_shear))
    assert shear[drift < 0.15] == approx(np.interp(drift[drift < 0.15], corners, [0, 100, 120, 30, 30]) / 3)
    assert (curve.status, shear[-1], drift[-1]) == (
        "completed",
        approx(0, abs=1e-9),
        approx(0.152, abs=0.001),
    )
    assert (curve.peak_base_shear, curve.overstrength) == approx((40, 2.5))
    assert (curve.yield_drift, curve.ultimate_drift) == approx((0.006, 0.04 + 0.0048))
    assert [(e.place, e.event) for e in curve.hinges] == [
        ("column:1", e) for e in ("yields", "softens", "ruptures")
    ]
    assert [e.roof_drift for e in curve.hinges] == approx([0.005, 0.026, 0.1515], abs=1e-3)
    assert not curve.warnings


def test_the_codes_period_lengthens_the_yield_drift():
    period = 2 * math.tau * math.sqrt(10 * 27 / 6e4)
    assert column(push={"period": period, "steps": 1000}).pushover().yield_drift == approx(4 * 0.006)


def test_a_curve_that_ends_early_says_so():
    curve = column().pushover(0.02)
    assert curve.roof_drift[-1] == 0.02
    assert "peak and the ductility are lower bounds" in curve.warnings[0]
    assert "ductility is a lower bound" in column().pushover(0.03).warnings[0]


def shear_building(pattern, upper=1e3):
    grid = {
        "bays": [5],
        "storeys": [3, 3],
        "columns": ["lower", "upper"],
        "beams": "beam",
        "floor_mass": [20, 10],
    }
    hinge = {"theta_p": 0.001, "theta_pc": 0.02, "residual": 0.2}
    sections = {"beam": {"E": 2e8, "A": 1e3, "I": 1e3}}
    sections |= {
        name: {"E": 2e8, "A": 1e3, "I": 1e-4, "hinge": hinge | {"My": m}}
        for name, m in (("lower", 1e3), ("upper", upper))
    }
    return Study(units="kN-m", sections=sections, frame={"grid": grid, "geometry": "linear"}).pushover(
        pattern=pattern
    )


@pytest.mark.parametrize(
    ("pattern", "share"),
    [
        ("uniform", 1 / 3),
        ("triangular", 1 / 2),
        ("modal", 1 / (1 + math.sqrt(2))),
        ({"A1": 1, "B2": 3}, 0.75),
    ],
)
def test_each_pattern_gives_the_roof_its_share(pattern, share):
    curve = shear_building(pattern, upper=90)
    assert curve.peak_base_shear == approx(4 * 90 / 3 / share, rel=1e-4)
    assert curve.base_shear[-1] == approx(0.2 * curve.peak_base_shear)
    assert {event.place[:5] for event in curve.hinges} == {"A1-A2", "B1-B2"}


def test_a_storey_that_snaps_back_is_followed_to_its_residual():
    curve = shear_building("modal")
    assert curve.status == "completed"
    assert min(np.diff(curve.roof_drift)) < 0
    assert (curve.roof_drift[-1], curve.base_shear[-1]) == approx((0.1, 0.2 * 4e3 / 3))


def test_a_plateau_without_hardening_is_followed():
    study = cantilever({"E": 2e8, "A": 0.01, "I": 1e-4, "Mp": 90}, 3, frame={"geometry": "linear"})
    curve = study.pushover(pattern={"tip": 1})
    assert (curve.base_shear[-1], curve.yield_drift) == approx((30, 0.0045))
    assert "optimistic" in str(curve.warnings)


def test_its_figures_are_responses_of_a_reliability_study():
    study = column(responses=FIGURES, limit_states={"weak": "overstrength - 1.5"})
    assert study.simulate().responses == approx(
        {"peak_base_shear": 40, "overstrength": 2.5, "ductility": 0.0448 / 0.006}
    )
    answer = study.run(target_cov=0.05).limit_states["weak"]
    assert (answer.trustworthy, answer.beta) == (True, approx(math.log(2.5 / 1.5) / 0.2, abs=0.05))


def test_a_samples_figures_are_the_same_in_any_batch():
    study = load_example("moment-frame").replace(
        ground_motion=None, responses={f"its_{k}": v for k, v in FIGURES.items()}, limit_states={}
    )
    points = np.random.default_rng(0).lognormal(0, 0.3, (19, 3)) * [380e3, 1, 1]
    whole, part = model_of(study).analyse(points), model_of(study).analyse(points[:4:-1])
    assert not whole.status.any()
    assert all(
        values[:4:-1].tolist() == part.responses[name].tolist() for name, values in whole.responses.items()
    )


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"push": {"node": "base"}}, "push.node: node 'base' cannot move"),
        ({"push": {"pattern": {"top": 1}}}, "push.pattern: .*did you mean 'tip'"),
        ({"push": {"pattern": {"tip": -1}}}, "more than zero"),
        ({"push": {"pattern": "triangle"}}, "did you mean 'triangular'"),
        ({"push": {"to": 4}}, "push.to: must be below 1"),
        ({"push": {}, "responses": FIGURES}, "needs `design_shear`"),
    ],
)
def test_refusals(tables, message):
    with pytest.raises(InputError, match=message):
        column(**tables).pushover()


def test_beams_whose_two_hinges_could_each_snap_are_followed():
    brittle = {"theta_p": 0.002, "theta_pc": 0.003, "cap": 1.2}
    study = Study(
        units="kN-m",
        variables={"fy": {"distribution": "lognormal", "median": 380e3, "dispersion": 0.08}},
        sections={
            "c": {"shape": "W14x311", "E": 2e8, "fy": "fy"},
            "b": {"shape": "W27x94", "E": 2e8, "fy": "fy", "hinge": brittle},
        },
        frame={
            "grid": {"bays": [7, 7, 7], "storeys": [7, 4], "columns": "c", "beams": "b", "floor_weight": 20}
        },
    )
    assert {study.pushover(values={"fy": fy}).roof_drift[-1] for fy in np.linspace(320e3, 440e3, 13)} == {0.1}


def test_a_limit_state_on_the_pushover_outlives_a_collapse_in_the_time_history():
    study = column(
        responses=FIGURES | {"x": {"displacement": "tip", "direction": "x"}},
        limit_states={"weak": "overstrength - 2", "far": "1 - x"},
    )
    study = study.replace(ground_motion={"record": "el-centro-1940-180", "duration": 8, "scale": 20})
    assert study.simulate().limit_states == approx({"weak": 0.5, "far": -math.inf})
    assert study.evaluate({"My": [100]}).iloc[0].tolist()[-2:] == approx([0.5, -math.inf])

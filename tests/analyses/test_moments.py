"""Yang and Kim's frames, and Hisada and Nakagiri's column. The expected figures are recomputed ones."""

import math

import numpy as np
import pytest

from rsdra import Study, load_example
from support import approximation, cantilever, formula

approx = pytest.approx


def normals(**moments):
    return {
        name: {"distribution": "normal", "mean": mean, "std": std} for name, (mean, std) in moments.items()
    }


def propped_beam(spacing, moduli, inertia, loads, variables, correlations=(), middle_load=0):
    last = len(moduli) + 1
    members = {
        i: {"nodes": [i, i + 1], "section": i, "load": [0, middle_load * (i == 2) or 0]}
        for i in range(1, last)
    }
    return Study(
        units="kN-m",
        variables=variables,
        correlations=correlations,
        sections={i: {"E": E, "A": 1, "I": inertia} for i, E in enumerate(moduli, 1)},
        frame={
            "geometry": "linear",
            "nodes": {i: [spacing * (i - 1), 0] for i in range(1, last + 1)},
            "supports": {1: "roller", last: "fixed"},
            "members": members,
            "loads": {node: [0, load, 0] for node, load in loads.items()},
        },
        responses={
            "R": {"reaction": last, "direction": "y"},
            "M": {"reaction": last, "direction": "rz"},
            "y": {"displacement": 2, "direction": "y"},
            "theta": {"displacement": 1, "direction": "rz"},
        },
    )


def first_order(study):
    found = study.moments().first_order.responses.values()
    return [abs(moments.mean) for moments in found], [100 * moments.cov for moments in found]


@pytest.mark.parametrize(
    ("acting", "rho", "means", "covs"),
    [
        ("P1 P2", 0, [7.037037, 10.222222, 0.147160, 0.093333], [6.6426, 6.4525, 6.6121, 6.7386]),
        ("P1 P2", 0.5, [7.037037, 10.222222, 0.147160, 0.093333], [7.7904, 7.7807, 8.0274, 8.1127]),
        ("w", 0, [4.083333, 6.5, 0.104444, 0.065], [10] * 4),
        ("P1 P2 w", 0, [11.120370, 16.722222, 0.251605, 0.158333], [5.5814, 5.5378, 5.6735, 5.7124]),
    ],
)
def test_a_propped_beam_under_random_loads(acting, rho, means, covs):
    P1, P2, w = (f"-{name}" if name in acting else 0 for name in ("P1", "P2", "w"))
    variables = normals(P1=(4, 0.4), P2=(6, 0.5), w=(3, 0.3))
    study = propped_beam(2, [100] * 3, 1, {2: P1, 3: P2}, variables, [("P1", "P2", rho)], middle_load=w)
    assert first_order(study) == (approx(means, abs=1e-6), approx(covs, abs=1e-4))
    if len(acting.split()) == 3:
        fractions = [
            [13 / 27, 23 / 27, 49 / 36],
            [8 / 9, 10 / 9, 13 / 6],
            [8 / 405, 23 / 2025, 47 / 1350],
            [1 / 75, 1 / 150, 13 / 600],
        ]
        assert np.abs(list(study.derivatives().first.values())) == approx(np.array(fractions), rel=1e-9)


@pytest.mark.parametrize(
    ("deviations", "rho", "covs"),
    [
        ((0.5, 1, 1e-12), 0, [0.6352, 2.3292, 5.9688, 4.8814]),
        ((0.5, 1, 1e-12), 0.5, [0.4921, 1.8042, 6.9270, 5.9621]),
        ((0.5, 1, 0.5), 0, [10.0202, 10.2677, 11.6459, 11.1278]),
        ((0.5, 0.5, 1e-12), 1, [0, 0, 5, 5]),
    ],
)
def test_a_propped_beam_with_random_moduli(deviations, rho, covs):
    variables = normals(
        **dict(zip(("E1", "E2", "P"), zip((10, 10, 5), deviations, strict=True), strict=True))
    )
    study = propped_beam(5, ["E1", "E2"], 10, {2: "-P"}, variables, [("E1", "E2", rho)])
    assert first_order(study) == (
        approx([3.4375, 9.375, 0.455729, 0.15625], abs=1e-6),
        approx(covs, abs=2e-4),
    )
    slopes = [
        [-0.019531, 0.019531, 0.6875],
        [0.195313, -0.195313, -1.875],
        [0.020345, 0.025228, -0.091146],
        [0.009766, 0.005859, -0.03125],
    ]
    assert list(study.derivatives().first.values()) == approx(np.array(slopes), abs=1e-6)
    if (deviations[2], rho) == (1e-12, 0):  # sampling gives 0.4585 and 6.13 %
        second = study.moments().second_order.responses["y"]
        assert abs(second.mean + 0.4585) < 0.1 * (0.4585 - 0.455729)
        assert 5.97 < 100 * second.cov < 6.13


def test_the_two_storey_frame():
    study = Study(
        units="kN-m",
        variables=normals(P1=(1, 1), P2=(1, 1)),
        sections={"column": {"E": 15, "A": 1e6, "I": 1}, "beam": {"E": 15, "A": 1e6, "I": 4}},
        frame={
            "geometry": "linear",
            "grid": {"bays": [25], "storeys": [15, 15], "columns": "column", "beams": "beam"},
            "loads": {"A1": ["P1", 0, 0], "A2": ["P2", 0, 0]},
        },
        responses={
            f"{key}{node}": {"displacement": node, "direction": key}
            for key in ("x", "rz")
            for node in ("A1", "A2")
        }
        | {"base": {"moment": "A0-A1", "end": 1}, "beam": {"moment": "A1-B1", "end": 1}},
    )
    expected = [
        [11.09676, 12.93032],
        [12.93032, 27.91779],
        [-0.229567, -0.474042],
        [-0.014907, -0.274288],
        [3.97957, 4.22404],
        [-3.30577, -6.82620],
    ]
    assert list(study.derivatives().first.values()) == approx(np.array(expected), rel=1e-4)


@pytest.mark.parametrize(
    ("stress", "cov", "betas"),
    [
        (9260.1, 9.66, [4.3482, 2.7047, 1.8128, 1.3415]),
        (8344.7, 9.68, [4.8939, 3.1985, 2.1836, 1.6271]),
        (8956.3, 8.45, [4.6316, 3.1213, 2.1582, 1.6164]),
        (10376, 9.21, [3.7410, 2.2522, 1.4932, 1.1006]),
        (7768.2, 9.52, [5.2579, 3.5814, 2.4880, 1.8669]),
    ],
)
def test_the_tankers_web_frame(stress, cov, betas):
    studies = [
        formula("R - S", R=(18000, 1800), S=(stress, stress * cov * times / 100)) for times in (1, 3, 5, 7)
    ]
    assert [approximation(study, "mean-value").beta for study in studies] == approx(betas, abs=1e-4)


def test_the_buckling_load_of_the_restrained_column():
    study = load_example("column")
    found = study.derivatives(order=2)
    assert (found.values["Y"], found.exact) == (approx(434.330, abs=0.002), True)
    assert found.first["Y"] == approx([63.359, 132.273], abs=0.01)
    assert found.second["Y"] == approx(np.array([[2 * -221.896, 20.616], [20.616, 2 * -31.111]]), abs=0.05)
    changes = [{"a1": -0.2}, {"a1": 0.2}, {"a2": -0.2}, {"a2": 0.2}]
    assert [study.simulate(c).responses["Y"] for c in changes] == approx(
        [406.596, 441.538, 406.667, 459.502], abs=0.002
    )
    assert study.replace(responses={"Y": {"buckling": 2}}).simulate().responses["Y"] == approx(
        527.46, abs=0.01
    )
    sampled = study.run().limit_states["buckling"]
    assert (sampled.estimates["form"].beta, sampled.pf) == (
        approx(2.9561, abs=0.001),
        approx(1.680e-3, rel=0.07),
    )


@pytest.mark.parametrize("distribution", ["normal", "lognormal", "uniform"])
def test_second_order_moments_are_exact_for_a_quadratic_response(distribution):
    variables = {name: {"distribution": distribution, "mean": 2, "cov": 0.4} for name in "ab"}
    frame = {"geometry": "linear", "loads": {"tip": ["3 * (a**2 + a * b)", 0, 0]}}
    study = cantilever({"E": 1, "A": 1, "I": 1}, frame=frame, variables=variables)
    z, weights = np.polynomial.hermite_e.hermegauss(80)
    a = study.variables["a"].marginal.from_standard(z)
    x, weights = a[:, None] ** 2 + np.outer(a, a), np.outer(weights, weights) / math.tau
    found = study.moments().second_order.responses["x"]
    assert (found.mean, found.variance) == approx(
        (np.sum(weights * x), np.sum(weights * x**2) - np.sum(weights * x) ** 2)
    )


def test_a_corotational_frame_falls_back_on_differences_and_says_so():
    study = load_example("portal").with_means({"P1": 2e-6, "P2": 4e-6})
    exact, differenced = (
        study.moments(),
        study.replace(frame=study.frame.replace(geometry="corotational")).moments(),
    )
    assert (exact.exact, exact.warnings, differenced.exact) == (True, (), False)
    assert "finite differences" in differenced.warnings[0]
    for name, moments in exact.second_order.responses.items():
        assert vars(differenced.second_order.responses[name]) == approx(vars(moments), rel=1e-3)

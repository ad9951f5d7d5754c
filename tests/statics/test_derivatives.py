import math

import numpy as np
import pytest

from rsdra import Study
from rsdra.core.expressions import parse
from rsdra.core.jets import Jet
from support import approximation, cantilever, random_frame

approx = pytest.approx
NAMES = "abcd"
VARIABLES = {name: {"distribution": "normal", "mean": 1, "std": 0.05} for name in NAMES}
FACTORS = [
    "a",
    "b**2",
    "sqrt(c * d)",
    "exp(a - b)",
    "1 / d",
    "1 + log(c)",
    "max(a, 0.5 * b)",
    "c**a",
    "1 + sin(a - d)",
]


def assert_matches_differences(study):
    found, step = study.derivatives(order=2), 1e-4
    assert found.exact
    for i, variable in enumerate(NAMES):
        ahead, behind = (study.derivatives({variable: 1 + sign * step}) for sign in (1, -1))
        plain = [study.simulate({variable: 1 + sign * step}).responses for sign in (1, -1)]
        for name, value in found.values.items():
            scale = 1e-5 * max(abs(value), np.abs(found.first[name]).max(), np.abs(found.second[name]).max())
            assert found.first[name][i] == approx(
                (plain[0][name] - plain[1][name]) / (2 * step), abs=scale
            ), name
            assert found.second[name][i] == approx(
                (ahead.first[name] - behind.first[name]) / (2 * step), abs=scale
            ), name


@pytest.mark.parametrize("seed", range(6))
def test_a_random_frame(seed):
    rng = np.random.default_rng(seed)

    def varied(number):
        return f"{float(number)!r} * ({rng.choice(FACTORS)})" if number and number != "rigid" else number

    tables = random_frame(
        seed, yields=False, geometry="linear", mass_matrix=["lumped", "consistent"][seed % 2]
    )
    frame = tables["frame"]
    for section in tables["sections"].values():
        section |= {"G": 8e7, "As": 0.004}
        section.update({key: varied(value) for key, value in section.items()})
    for member in frame["members"].values():
        member.update(
            {key: list(map(varied, member[key])) for key in ("load", "connections") if key in member}
        )
    for table in ("nodes", "loads", "masses", "springs"):
        frame[table] = {node: list(map(varied, row)) for node, row in frame[table].items()}
    responses = tables["responses"] | {"period": {"period": 2}, "buckling": {"buckling": 1}}
    responses["spring"] = {"reaction": next(iter(frame["springs"])), "direction": "rz"}
    del responses["floor"]
    assert_matches_differences(
        Study(
            units="kN-m", variables=VARIABLES, sections=tables["sections"], frame=frame, responses=responses
        )
    )


@pytest.mark.parametrize("action", ["plane-stress", "bending"])
def test_a_plate_of_random_size_and_material(action):
    is_bent = action == "bending"
    grid = {
        "size": ["3 * a", "2 / b"],
        "divisions": [4, 3],
        "E": "1e4 * c**2",
        "nu": "0.3 * d",
        "t": "0.1 * sqrt(a * d)",
    }
    grid |= {"edges": {"left": "fixed"}} | ({"pressure": "-b * c"} if is_bent else {})
    loads = {"n4_3": ["a", "2 * b", "c * d"][: 2 + is_bent]}
    responses = {
        "moves": {"displacement": "n4_0", "direction": "ry" if is_bent else "y"},
        "holds": {"reaction": "n0_1", "direction": "z" if is_bent else "x"},
        "stress": {"von_mises": "e1_1" if is_bent else "e1_1a", "node": "n2_1"},
    }
    plate = {"action": action, "grid": grid, "loads": loads}
    assert_matches_differences(Study(units="kN-m", variables=VARIABLES, plate=plate, responses=responses))


@pytest.mark.parametrize(
    "text", ["tan(x) * cos(y)", "abs(x - y)**3 / min(x, y, 2)", "-x**y + 2**x - +y", "(x - 0.7)**2 * y"]
)
def test_jets_through_the_rest_of_the_expressions(text):
    def at(x, y):
        return parse(text).apply(dict(zip("xy", Jet.seeds([np.array(x), np.array(y)], 2), strict=True)))

    ahead, behind = at(0.7 + 1e-6, 1.3), at(0.7 - 1e-6, 1.3)
    assert at(0.7, 1.3).value == approx(parse(text)({"x": 0.7, "y": 1.3}))
    assert at(0.7, 1.3).first[0] == approx((ahead.value - behind.value) / 2e-6, abs=1e-7)
    assert at(0.7, 1.3).second[0] == approx((ahead.first - behind.first) / 2e-6, abs=1e-7)


@pytest.mark.parametrize("mass_matrix", ["lumped", "consistent"])
@pytest.mark.parametrize("seed", range(3))
def test_the_linear_model_agrees_with_the_kernel(seed, mass_matrix):
    tables = random_frame(seed, yields=False, geometry="linear", mass_matrix=mass_matrix)
    for section in tables["sections"].values():
        section |= {"G": 8e7, "As": 2e-4}
    static = {key: tables[key] for key in ("units", "sections", "frame", "responses")}
    linear, kernel = Study(**static).simulate(), Study(**static, integration={"collapse_drift": 1}).simulate()
    assert (linear.warnings, "nonlinear element" in kernel.warnings[0]) == ((), True)
    assert (linear.periods, linear.responses) == (approx(kernel.periods), approx(kernel.responses))


@pytest.mark.parametrize("divisions", [10, 100])
def test_eulers_loads_by_the_dense_and_the_sparse_solver(divisions):
    study = Study(
        units="kN-m",
        variables=VARIABLES,
        sections={"s": {"E": "a", "A": 1e3, "I": 1}},
        frame={
            "nodes": {1: [0, 0], 2: [0, "b / 2"], 3: [0, "b"]},
            "supports": {1: "pinned", 3: ["x"]},
            "members": {i: {"nodes": [i, i + 1], "section": "s", "divisions": divisions} for i in (1, 2)},
            "loads": {3: [0, "-c", 0]},
        },
        responses={"first": {"buckling": 1}, "second": {"buckling": 2}},
    )
    found = study.derivatives(order=2)
    assert found.values == approx({"first": math.pi**2, "second": 4 * math.pi**2}, rel=2e-5)
    assert found.first["first"] / math.pi**2 == approx([1, -2, -1, 0], abs=1e-4)
    assert found.second["first"][1] / math.pi**2 == approx([-2, 6, 2, 0], abs=1e-3)
    assert study.simulate({"c": -1}).responses["first"] == math.inf


def test_a_repeated_eigenvalue_draws_a_warning_and_no_exact_derivatives():
    study = cantilever(
        {"E": 1, "A": "3 * a", "I": "b"},
        frame={"geometry": "linear", "masses": {"tip": [1, 1, 0]}},
        variables={name: VARIABLES[name] for name in "ab"},
        responses={"T": {"period": 1}},
        limit_states={"g": "4 - T"},
    )
    at_crossing, apart = study.derivatives(), study.derivatives({"a": 2})
    assert (at_crossing.exact, apart.exact, apart.warnings) == (False, True, ())
    assert "repeated eigenvalue" in at_crossing.warnings[0]
    assert "repeated eigenvalue" in study.run(verify=False).warnings[0]


@pytest.mark.parametrize("method", ["form", "sorm", "quadratic"])
def test_the_methods_use_exact_derivatives_and_agree_with_differences(method):
    variables = {name: {"distribution": "lognormal", "mean": 1, "cov": 0.2} for name in "abcdefgh"}
    study = cantilever(
        {"E": "a * b", "A": 1, "I": "c + d"},
        frame={"geometry": "linear", "loads": {"tip": ["e + f**2", 0, "-g * h"]}},
        variables=variables,
        correlations=[("a", "e", 0.4)],
        limit_states={"g": "1.5 - x"},
    )
    exact = approximation(study, method)
    differenced = approximation(study.replace(limit_states={"g": lambda x: 1.5 - x}), method)
    assert exact.pf == approx(differenced.pf, rel=1e-4)
    assert exact.evaluations < 0.7 * differenced.evaluations

from functools import cache

import numpy as np
import pytest

import kim_yang_tables as tables
from rsdra import InputError, Plate, PlateGrid, Study, load_example
from rsdra.study.tables import space_of

approx = pytest.approx
EDGES = ("left", "right", "bottom", "top")


@cache
def paper_plate(case):
    study = load_example({"A": "plane-stress", "B": "plate-bending"}[case])
    responses = dict(study.responses)
    if case == "A":
        responses |= {"u5": {"displacement": "n5", "direction": "x"}, "v5": responses["tip"]}
    else:
        responses |= {f"s{i}": {"von_mises": "e1", "node": f"n{i}"} for i in (4, 5)}
    limit_states = {n: f"fy - {n}" if n[0] == "s" else f"wa + {n}" for n in responses if n[0] in "sw"}
    return study.replace(responses=responses, limit_states=limit_states)


@cache
def estimates(case, method, verify=False):
    found = paper_plate(case).run(method=method, verify=verify).limit_states
    return {name: answer.estimates[answer.basis] for name, answer in found.items()}


@pytest.mark.parametrize("key", tables.DERIVATIVES)
def test_derivatives_of_stress(key):
    case, name = key.split()
    expected = tables.DERIVATIVES[key]
    assert paper_plate(case).derivatives().first[name][: len(expected)] == approx(expected, rel=1e-3)


@pytest.mark.parametrize("case", "AB")
def test_means_and_scatter(case):
    study = paper_plate(case)
    moments = study.moments().first_order.responses
    x = space_of(study).to_physical(np.random.default_rng(0).standard_normal((100_000, len(study.variables))))
    sampled = study.evaluate(x)
    for name, (value, cov, mean, scatter) in (
        (k[2:], row) for k, row in tables.RESPONSES.items() if k[0] == case
    ):
        assert (moments[name].mean, 100 * moments[name].cov) == (
            approx(value, rel=1e-5),
            approx(cov, abs=0.002),
        )
        assert sampled[name].mean() == approx(mean, rel=0.005)
        assert 100 * sampled[name].std() / abs(mean) == approx(scatter, abs=0.4)


@pytest.mark.parametrize("key", tables.RELIABILITY)
def test_reliability(key):
    case, name = key.split()
    by_means, by_form, *by_sorm, pf = tables.RELIABILITY[key]
    sorm, sampled = estimates(case, "sorm")[name], estimates(case, "form", verify=True)[name]
    assert (estimates(case, "mean-value")[name].beta, sorm.form_beta) == (
        approx(by_means, abs=2e-4),
        approx(by_form, abs=5e-4),
    )
    assert [sorm.breitung, sorm.hohenbichler, sorm.tvedt] == approx(by_sorm, rel=0.005)
    assert sampled.pf == approx(pf, rel=4 * sampled.cov)


@pytest.mark.parametrize("case", "AB")
def test_importance_and_sensitivities(case):
    estimate = estimates(case, "mean-value")["s2"]
    for name, (alpha, to_cov, to_mean) in tables.SENSITIVITIES[case].items():
        found = estimate.sensitivities[name]
        assert (-estimate.alpha[name], found.cov) == approx((alpha, to_cov), rel=1e-3)
        assert (found.mean, estimate.importance[name]) == (
            approx(to_mean, rel=2e-3),
            approx(alpha**2, abs=1e-4),
        )


@pytest.mark.parametrize("case", "AB")
def test_design_changes(case):
    study, thicknesses = paper_plate(case), ["t1", "t2", "t3", "t4"]
    thicker = study.redesign(means={name: study.variables[name].mean + 0.2 for name in thicknesses})
    steadier = study.redesign(
        covs=dict.fromkeys(thicknesses, 0.05) | ({"P1": 0.2, "P3": 0.2} if case == "A" else {})
    )
    for name, row in ((key[2:], row) for key, row in tables.REDESIGNS.items() if key[0] == case):
        changes = (thicker.limit_states[name], steadier.limit_states[name])
        assert [change.reanalysed for change in changes] == approx(row[:2], abs=5e-4)
        assert [change.predicted_by_mean_value for change in changes] == approx(row[2:], abs=1e-3)
        assert changes[0].predicted == approx(changes[0].reanalysed, abs=0.15)


def solved(plate, **responses):
    return Study(units="kN-m", plate=plate, responses=responses).simulate().responses


@pytest.mark.parametrize("seed", range(3))
def test_triangles_pass_the_patch_test(seed):
    """Tractions of the constant stress (3, -1, 2) on a distorted mesh, with its nodes in any order."""
    rng = np.random.default_rng(seed)
    grid = PlateGrid(size=(2, 2), divisions=(2, 2), E=100, nu=0.25, t=0.5)
    along = {0: 0.25, 1: 0.5, 2: 0.25}
    loads = {
        f"n{i}_{j}": (i - 1) * along[j] * np.array([3, 2]) + (j - 1) * along[i] * np.array([2, -1])
        for i in along
        for j in along
    }
    elements = {
        name: e.replace(nodes=rng.permutation(e.nodes).tolist())
        for name, e in grid.elements("plane-stress").items()
    }
    supports = {"n0_0": "fixed", "n2_0": ["y"]}
    plate = Plate(
        action="plane-stress",
        grid=grid,
        nodes={"n1_1": rng.uniform(0.7, 1.3, 2)},
        elements=elements,
        supports=supports,
        loads=loads,
    )
    found = solved(
        plate,
        **{name: {"von_mises": name} for name in elements},
        u={"displacement": "n2_0", "direction": "x"},
    )
    assert found == approx(dict.fromkeys(elements, 5.0) | {"u": 2 * (3 + 0.25) / 100})


def test_rectangles_pass_the_patch_tests_of_bending_and_twist():
    xs, ys = [0, 0.7, 2], [0, 1.2, 1.5]
    grid = PlateGrid(size=(2, 1.5), divisions=(2, 2), E=1e4, nu=0.3, t=0.1)
    nodes = {f"n{i}_{j}": (x, y) for i, x in enumerate(xs) for j, y in enumerate(ys)}
    plate = Plate(
        action="bending", grid=grid, nodes=nodes, supports=dict.fromkeys(["n0_0", "n2_0", "n0_2"], "pinned")
    )
    corners = {
        f"{e}_{n}": {"von_mises": e, "node": n}
        for e, element in plate.all_elements.items()
        for n in element.nodes
    }
    moments = {
        f"n{i}_{j}": (0, 0, (i - 1) * width) for i in (0, 2) for j, width in enumerate([0.6, 0.75, 0.15])
    }
    assert solved(plate.replace(loads=moments), **corners) == approx(dict.fromkeys(corners, 6 / 0.1**2))
    assert solved(plate.replace(loads={"n2_2": (1, 0, 0)}), **corners) == approx(
        dict.fromkeys(corners, 3**0.5 * 3 / 0.1**2)
    )


@pytest.mark.parametrize(
    ("edge", "deflection", "moment"), [("simple", 0.00406235, 0.0478864), ("fixed", 0.00126532, 0.0229051)]
)
def test_a_square_plate_under_pressure_converges_to_the_series_solution(edge, deflection, moment):
    def errors(cells):
        grid = PlateGrid(
            size=(1, 1),
            divisions=(cells, cells),
            E=12 * 0.91,
            nu=0.3,
            t=1,
            pressure=1,
            edges=dict.fromkeys(EDGES, edge),
        )
        middle = f"{cells // 2}_{cells // 2}"
        found = solved(
            Plate(action="bending", grid=grid),
            w={"displacement": f"n{middle}", "direction": "z"},
            stress={"von_mises": f"e{middle}", "node": f"n{middle}"},
        )
        return np.array([found["w"] / deflection - 1, found["stress"] / (6 * moment) - 1])

    assert np.abs(errors(32)).max() < 0.005
    assert errors(16) / errors(32) == approx(4, abs=0.3)


def test_a_deep_cantilever_converges_to_beam_theory():
    def tip(cells):
        grid = PlateGrid(size=(10, 1), divisions=(10 * cells, cells), E=1, nu=0, t=1, edges={"left": "fixed"})
        loads = {f"n{10 * cells}_{j}": (0, (1 if 0 < j < cells else 0.5) / cells) for j in range(cells + 1)}
        return solved(
            Plate(action="plane-stress", grid=grid, loads=loads),
            v={"displacement": f"n{10 * cells}_0", "direction": "y"},
        )["v"]

    assert (4 * tip(32) - tip(16)) / 3 == approx(4000 + 24, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"supports": {"n1": "pinned", "n3": "pinned"}}, "the plate is a mechanism"),
        ({"supports": {"n1": ["x"]}}, r"supports\.n1: unknown direction 'x'"),
        ({"loads": {"n5": [1, 2]}}, r"loads\.n5: must list \[z, rx, ry\]"),
        ({"nodes": {"n5": [55, 50]}}, r"elements\.e1\.nodes: must make a rectangle"),
    ],
)
def test_refusals(changes, message):
    study = load_example("plate-bending")
    changes = {
        key: {**study.plate.nodes, **value} if key == "nodes" else value for key, value in changes.items()
    }
    with pytest.raises(InputError, match=message):
        study.replace(plate=study.plate.replace(**changes)).check()


def test_poisson_s_ratio_is_below_a_half_at_the_means_and_below_one_in_a_sample():
    study = paper_plate("A")
    assert study.evaluate({"nu1": [0.3, 0.7, 1.0]})["status"].tolist() == [
        "completed",
        "completed",
        "invalid",
    ]
    with pytest.raises(InputError, match=r"below 0\.5"):
        study.with_means({"nu1": 0.6}).simulate()

"""Lee (1991). The expected figures are recomputed ones; docs/papers.md sets them beside the printed."""

import pytest

from benchmarks.frame_of_21_variables import frame_of_21_variables
from rsdra import Variable, load_example
from support import approximation

approx = pytest.approx
STIFFNESS = ("E", "A1", "I1", "A2", "I2")
ENDS = [(member, end) for member in ("left", "beam1", "beam2", "right") for end in (1, 2)]
SIGNS = [1, -1, 1, 1, -1, -1, 1, 1]


def component(number, cov):
    """The portal, with the limit state of one member end."""
    study, (member, end) = load_example("portal"), ENDS[number - 1]
    variables = {
        name: v.replace(cov=cov) if cov and name in STIFFNESS else v for name, v in study.variables.items()
    }
    return study.replace(
        variables=variables,
        responses={"M": {"moment": member, "end": end}},
        limit_states={"g": f"{'R4' if 'beam' in member else 'R7'} - {SIGNS[number - 1]} * M"},
        analysis={"fixed": () if cov else STIFFNESS},
    )


@pytest.mark.parametrize(
    ("number", "per_p1", "per_p2", "beta"),
    [
        (1, 1.503776, -0.466947, 5.64672),
        (2, 1.000913, -0.936910, 4.33085),
        (3, -1.000913, 0.936910, 6.09338),
        (4, 0.001339, 1.563090, 1.97939),
        (5, -0.001339, -1.563090, 1.97939),
        (6, -0.998235, -0.936910, 3.17873),
        (7, 0.998235, 0.936910, 1.32228),
        (8, 1.497076, 0.466947, 2.34882),
    ],
)
def test_components_with_fixed_stiffness(number, per_p1, per_p2, beta):
    study = component(number, cov=0)
    assert study.derivatives().first["M"][-2:] == approx([per_p1, per_p2], abs=2e-6)
    assert approximation(study, "form").beta == approx(beta, abs=1e-4)


def test_the_portals_displacements():
    responses = {"x": {"displacement": "n2", "direction": "x"}, "y": {"displacement": "n3", "direction": "y"}}
    study = load_example("portal").replace(responses=responses, limit_states={})
    assert study.simulate().responses == approx({"x": 0.022309, "y": -0.036578}, abs=2e-6)


@pytest.mark.parametrize(
    ("number", "betas"),
    [
        (1, [5.6115, 5.5638, 5.4850]),
        (2, [4.2302, 4.1253, 3.9996, 3.6867]),
        (3, [5.9284, 5.7633, 5.5647]),
        (4, [1.9680, 1.9538, 1.9340, 1.8772]),
        (6, [3.1594, 3.1383, 3.1130, 3.0582]),
        (7, [1.3178, 1.3126, 1.3057, 1.2885]),
        (8, [2.3206, 2.2872, 2.2434, 2.1299]),
    ],
)
def test_components_with_random_stiffness(number, betas):
    found = [
        approximation(component(number, cov), "form").beta for cov in (0.1, 0.15, 0.2, 0.3)[: len(betas)]
    ]
    assert found == approx(betas, abs=3e-4)


@pytest.mark.parametrize("number", [1, 3])
def test_no_design_point_is_claimed_at_a_negative_stiffness(number):
    result = component(number, 0.3).run(verify=False)
    assert (result.limit_states["g"].beta, result.trustworthy) == (None, False)
    assert "must be above zero" in result.incidents[0].cause


def test_the_design_point_of_the_knee_and_dropping_what_does_not_matter():
    study = component(7, 0.2)
    estimate = approximation(study, "form")
    point = {
        "R7": 0.073644,
        "E": 210000,
        "A1": 4.0001e-3,
        "I1": 3.67725e-5,
        "A2": 4.00109e-3,
        "I2": 4.63146e-5,
    }
    assert estimate.design_point == approx(point | {"R4": 0.101, "P1": 0.023426, "P2": 0.053191}, rel=3e-4)
    alpha = {"R7": -0.27698, "E": 0, "A1": 0.99e-4, "I1": 0.10403, "A2": 0.001045, "I2": -0.11123}
    assert estimate.alpha == approx(alpha | {"R4": 0, "P1": 0.43732, "P2": 0.84193}, abs=1e-4)
    assert estimate.pf == approx(0.095833, abs=2e-6)
    reduced = approximation(study.replace(analysis={"drop_below": 0.01}), "form")
    assert (reduced.screened, reduced.alpha["A2"]) == (("E", "A1", "A2", "R4"), 0)
    assert estimate.beta < reduced.beta < estimate.beta + 1e-5


def requested_path(stiffness_cov=0, residual=1.0, residual_cov=0, load_cov=0.3):
    study = load_example("portal-collapse")
    variables = {
        name: v.replace(cov=load_cov) if name[0] == "P" else v for name, v in study.variables.items()
    }
    sections = dict(study.sections)
    for name, section in sections.items():
        kind = 2 if "beam" in name else 1
        if residual_cov:
            variables[f"eta_{name}"] = Variable(distribution="normal", mean=residual, cov=residual_cov)
        section = section.replace(residual=f"eta_{name}" if residual_cov else residual)
        sections[name] = section.replace(E="E", A=f"A{kind}", I=f"I{kind}") if stiffness_cov else section
    if stiffness_cov:
        variables |= {
            name: v for name, v in component(1, stiffness_cov).variables.items() if name in STIFFNESS
        }
    # One branch, since only the path that is asked for matters here.
    study = study.replace(
        variables=variables, sections=sections, failure_paths=study.failure_paths.replace(max_branches=1)
    )
    return study.run(verify=False).limit_states["collapse"].estimates["failure-paths"].paths[-1]


@pytest.mark.parametrize(
    ("cov", "first", "second"),
    [(0, 1.32228, 1.86775), (0.1, 1.31782, 1.86526), (0.2, 1.30567, 1.85795), (0.3, 1.28851, 1.84628)],
)
def test_the_stages_of_the_ductile_path(cov, first, second):
    path = requested_path(stiffness_cov=cov)
    assert [stage.beta for stage in path.stages] == approx([first, second, 2.09100, 2.48875], abs=2e-4)
    assert path.mechanism == ("right:1", "beam1:2", "left:2")
    if not cov:
        assert [stage.joint_beta for stage in path.stages] == approx([1.322, 1.906, 2.109, 2.520], abs=0.003)


@pytest.mark.parametrize(
    ("residual", "alphas"),
    [
        (0.9, [0.058679, 0.052811, 0.142237, 0.105622, 0.284474, -0.938858]),
        (0.5, [0.061163, 0.030581, 0.082366, 0.061163, 0.164731, -0.978602]),
    ],
)
def test_sensitivities_with_a_random_residual_strength(residual, alphas):
    found = requested_path(0.2, residual, residual_cov=0.1).alpha_at_means
    expected = dict(zip(["R1", "R7", "R3", "eta_right", "eta_beam1", "P2"], alphas, strict=True))
    assert {name: -alpha for name, alpha in found.items()} == approx(
        dict.fromkeys(found, 0) | expected, abs=1e-5
    )


@pytest.mark.parametrize(
    ("residual", "residual_cov", "by_mean_value", "by_form"),
    [
        (0.9, 0, [5.5145, 3.0076, 2.0413], [5.5145, 3.0076, 2.0413]),
        (0.9, 0.1, [4.1803, 2.7227, 1.9450], [4.2781, 2.7345, 1.9472]),
        (0.9, 0.2, [2.7709, 2.1931, 1.7217], [2.8148, 2.2078, 1.7263]),
        (0.9, 0.3, [1.9922, 1.7418, 1.4759], [2.0100, 1.7515, 1.4804]),
        (0.5, 0, [0.6413, 0.3330, 0.2237], [0.6413, 0.3330, 0.2237]),
        (0.5, 0.1, [0.5709, 0.3219, 0.2202], [0.5716, 0.3219, 0.2202]),
        (0.5, 0.2, [0.4482, 0.2941, 0.2106], [0.4489, 0.2942, 0.2107]),
        (0.5, 0.3, [0.3500, 0.2604, 0.1972], [0.3505, 0.2605, 0.1972]),
    ],
)
def test_the_paths_index_against_the_covs(residual, residual_cov, by_mean_value, by_form):
    stages = [requested_path(0, residual, residual_cov, load_cov).stages[-1] for load_cov in (0.1, 0.2, 0.3)]
    assert [stage.mean_value_beta for stage in stages] == approx(by_mean_value, abs=2e-4)
    assert [stage.beta for stage in stages] == approx(by_form, abs=2e-4)


@pytest.mark.parametrize(
    ("with_shear", "sway", "limit", "beta", "pf"),
    [
        (False, 0.0630087, 0.164042, 3.2339, 9.13e-4),
        (False, 0.0630087, 0.229659, 4.2459, 1.91e-5),
        (True, 0.0660853, 0.164042, 3.0865, 1.56e-3),
        (True, 0.0660853, 0.229659, 4.1034, 3.82e-5),
    ],
)
def test_the_frame_of_21_variables(with_shear, sway, limit, beta, pf):
    study = frame_of_21_variables(limit, with_shear)
    found = study.run().limit_states["g"]
    assert study.simulate().responses["u"] == approx(sway, rel=1e-5)
    assert found.estimates["form"].beta == approx(beta, abs=0.002)
    assert found.pf == approx(pf, rel=0.02 + 3 * found.estimates["importance-sampling"].cov)

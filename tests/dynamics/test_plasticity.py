import math

import numpy as np
import pytest
from scipy import optimize

from rsdra import Record, Study
from support import cantilever, oscillator, random_frame

approx = pytest.approx
STEEL = {"E": 2e8, "A": 0.01, "I": 2e-4, "Z": 1e-3, "fy": 3e5}
SQUASH, PLASTIC = 3000.0, 300.0
CAPACITY = {
    "none": lambda n: 1.0,
    "aisc": lambda n: min(1 - n / 2, 9 / 8 * (1 - n)),
    "elliptic": lambda n: math.sqrt(max(1 - n * n, 0)),
}


@pytest.mark.parametrize("share", [0.6, 0.9])
def test_an_elastoplastic_oscillator_under_a_step_load(share):
    step = Record(np.full(3, -share), 1.0)
    study = oscillator(1.0, strength=1.0, ground_motion={"record": step}, integration={"time_step": 1e-3})
    assert study.simulate().responses["x"] * math.tau**2 == approx(1 / (2 * (1 - share)), rel=1e-4)


def test_kinematic_hardening_traces_the_bilinear_loop():
    """Loaded slowly to 1.5 times its strength and back, it yields again after twice its strength."""
    history = [[0, 0], [20, 1.5], [60, -1.5]]
    study = oscillator(
        0.02,
        strength=1.0,
        hardening=0.1,
        damping={"ratio": 0.5},
        forces={"push": {"node": "tip", "direction": "x", "history": history}},
        integration={"duration": 60, "time_step": 0.01},
    )
    ductility = study.simulate(histories=True).histories["x"] * (math.tau / 0.02) ** 2
    # At the forces 1.5, 0, -0.75 and -1.5.
    assert ductility[[2000, 4000, 5000, 6000]] == approx([6, 4.5, 1.5, -6], abs=0.03)


@pytest.mark.parametrize("interaction", CAPACITY)
@pytest.mark.parametrize("n", [-0.7, -0.2, 0.0, 0.1, 0.5])
@pytest.mark.parametrize(("share", "status"), [(0.998, "completed"), (1.002, "collapsed")])
def test_a_column_collapses_on_its_interaction_surface(interaction, n, share, status):
    loads = {"tip": [share * CAPACITY[interaction](abs(n)) * PLASTIC / 3, n * SQUASH, 0]}
    frame = {"geometry": "linear", "interaction": interaction, "loads": loads}
    assert cantilever(STEEL, length=3, frame=frame).simulate().status == status


@pytest.mark.parametrize("interaction", ["aisc", "elliptic"])
def test_a_bar_yields_axially_and_then_hardens(interaction):
    frame = {"interaction": interaction, "loads": {"tip": [0, 1.2 * SQUASH, 0]}}
    stretch = {"y": {"displacement": "tip", "direction": "y"}}
    study = cantilever(STEEL | {"hardening": 0.05}, frame=frame, responses=stretch)
    assert study.simulate().responses["y"] == approx(1.5e-3 * (1 + 0.2 / 0.05))


@pytest.mark.parametrize(("share", "status"), [(0.995, "completed"), (1.005, "collapsed")])
@pytest.mark.parametrize(("sway", "gravity"), [(4 / 4, 0), (0, 8 / 8), (6 / 8, 6 / 8)])
def test_a_portal_collapses_at_the_load_of_its_mechanism(sway, gravity, share, status):
    nodes = {"a": [0, 0], "b": [0, 4], "c": [4, 4], "d": [8, 4], "e": [8, 0]}
    study = Study(
        units="kN-m",
        sections={"s": STEEL},
        frame={
            "geometry": "linear",
            "interaction": "none",
            "nodes": nodes,
            "supports": {"a": "fixed", "e": "fixed"},
            "members": {ends: {"nodes": list(ends), "section": "s"} for ends in ("ab", "bc", "cd", "de")},
            "loads": {"b": [share * sway * PLASTIC, 0, 0], "c": [0, -share * gravity * PLASTIC, 0]},
        },
    )
    assert study.simulate().status == status


@pytest.mark.parametrize("interaction", CAPACITY)
@pytest.mark.parametrize("seed", range(12))
def test_the_return_mapping_is_the_closest_point_projection(interaction, seed):
    """Stiff springs impose the deformations, and a general optimiser projects each load step."""
    rng = np.random.default_rng(seed)
    stiffness = np.array([[2e6, 0, 0], [0, 16e4, 8e4], [0, 8e4, 16e4]])
    hardening = 0.05 / 0.95 * np.diag([2e6, 24e4, 24e4])
    strength = np.array([SQUASH, PLASTIC, PLASTIC])
    deformation = np.linalg.solve(stiffness, strength * rng.normal(0, [0.8, 2, 2]))
    metric = np.linalg.inv(stiffness + hardening) * np.outer(strength, strength)
    signs = [(a, b, end) for a in (1, -1) for b in (1, -1) for end in (1, 2)]
    inside = {
        "none": lambda s: [1 - b * s[end] for _, b, end in signs],
        "aisc": lambda s: [
            1 - p * a * s[0] - q * b * s[end] for a, b, end in signs for p, q in ((0.5, 1), (1, 8 / 9))
        ],
        "elliptic": lambda s: 1 - s[0] ** 2 - s[1:] ** 2,
    }[interaction]
    plastic = np.zeros(3)
    for factor in np.arange(1, 9) / 8:
        trial = (stiffness @ (factor * deformation - plastic) - hardening @ plastic) / strength
        returned = optimize.minimize(
            lambda s, trial=trial: (s - trial) @ metric @ (s - trial),
            np.zeros(3),
            jac=lambda s, trial=trial: 2 * metric @ (s - trial),
            constraints={"type": "ineq", "fun": inside},
            tol=1e-12,
        ).x
        plastic += np.linalg.solve(stiffness + hardening, (trial - returned) * strength)

    stretch, first, second = 1e13 * deformation
    frame = {
        "geometry": "linear",
        "interaction": interaction,
        "supports": {"base": "pinned", "tip": ["x"]},
        "springs": {"base": [0, 0, 1e13], "tip": [0, 1e13, 1e13]},
        "loads": {"base": [0, 0, first], "tip": [0, stretch, second]},
    }
    responses = {"n": {"axial": "column"}} | {f"m{end}": {"moment": "column", "end": end} for end in (1, 2)}
    forces = cantilever(STEEL | {"hardening": 0.05}, frame=frame, responses=responses).simulate().responses
    assert list(forces.values()) / strength == approx(
        stiffness @ (deformation - plastic) / strength, abs=1e-4
    )


def test_utilisation_pairs_the_forces_of_one_instant():
    tables = random_frame(3, interaction="aisc")
    tables["ground_motion"]["scale"] = 0.5
    member = "n00_n01"
    tables["frame"]["members"][member]["divisions"] = 1
    tables["sections"][member]["density"] = 0
    tables["responses"] = {"used": {"utilisation": member}, "n": {"axial": member}}
    tables["responses"] |= {f"m{end}": {"moment": member, "end": end} for end in (1, 2)}
    result = Study(**tables).simulate(histories=True)
    section, history = tables["sections"][member], result.histories
    n = np.abs(history["n"]) / (section["A"] * section["fy"])
    m = np.maximum(abs(history["m1"]), abs(history["m2"])) / (section["Z"] * section["fy"])
    assert n.max() < 0.2
    assert result.responses["used"] == approx((n / 2 + m).max())
    assert result.responses["used"] < n.max() / 2 + m.max()


@pytest.mark.parametrize("interaction", CAPACITY)
@pytest.mark.parametrize(("mass_matrix", "stiffness"), [("lumped", "initial"), ("consistent", "tangent")])
def test_energy_balances(interaction, mass_matrix, stiffness):
    tables = random_frame(5, interaction=interaction, mass_matrix=mass_matrix)
    tables["damping"]["stiffness"] = stiffness
    history = Study(**tables).simulate(histories=True).histories
    held = sum(history[f"energy {term}"] for term in ("kinetic", "strain", "damping", "plastic"))
    assert history["energy plastic"][-1] > 0.1 * history["energy input"][-1]
    assert np.abs(held - history["energy input"]).max() < 0.002 * history["energy input"].max()

"""Hinges and links along imposed paths, against OpenSeesPy's materials and closed forms."""

import numpy as np
import pytest

from rsdra import Study
from support import cantilever, eased_el_centro

approx = pytest.approx
STIFF = 1e6
SPRING = {"cap": 1.1, "theta_p": 0.025, "theta_pc": 0.18, "residual": 0.4, "theta_u": 0.2, "energy": 1.0}


def driven(targets, steps):
    """A spring far stiffer than what is tested takes the tip through the targets, one a second."""
    history = list(enumerate([0, *targets]))
    return {
        "forces": {"p": {"node": "tip", "direction": "x", "amplitude": STIFF, "history": history}},
        "integration": {
            "duration": len(targets),
            "time_step": 1 / steps,
            "collapse_drift": 1e3,
            "tolerance": 1e-11,
        },
    }


def link_along(law, targets, steps=200):
    frame = {"nodes": {"tip": [0, 0]}, "supports": {"tip": ["y", "rz"]}, "masses": {"tip": [1e-12, 0, 0]}}
    frame |= {
        "springs": {"tip": [STIFF, 0, 0]},
        "links": {"l": {"nodes": ["tip"], "direction": "x", "law": law}},
    }
    result = Study(units="kN-m", frame=frame, **driven(targets, steps)).simulate(histories=True)
    assert result.status == "completed"
    return result.histories["link l deformation"], result.histories["link l force"]


def hinge_along(hinge, targets, steps=200, rigidity=1e4):
    """The plastic rotation and the moment at the foot of a cantilever of unit length."""
    frame = {"geometry": "linear", "masses": {"tip": [1e-12, 0, 0]}, "springs": {"tip": [STIFF, 0, 0]}}
    responses = {"m": {"moment": "column", "end": 1}}
    section = {"E": rigidity, "A": 1, "I": 1, "hinge": {"My": 1, **hinge}}
    result = cantilever(section, frame=frame, responses=responses, **driven(targets, steps)).simulate(
        histories=True
    )
    assert result.status == "completed"
    assert not result.histories["hinge column end 2"].any()  # broken, it would balance the tip just as well
    return result.histories["hinge column end 1"], result.histories["m"]


def material_along(opensees, strains, *material):
    ops = opensees.ops
    ops.wipe()
    ops.uniaxialMaterial(material[0], 1, *material[1:])
    ops.testUniaxialMaterial(1)
    return np.array([(ops.setStrain(strain), ops.getStress())[1] for strain in strains])


def imk_along(opensees, rotation, moment, hinge, stiffness=1e7):
    """Unloading is followed in small steps, so that OpenSees sees each crossing."""
    side = [hinge[key] for key in ("theta_p", "theta_pc", "theta_u")] + [1.0, hinge["cap"], hinge["residual"]]
    total, count = rotation + moment / stiffness, len(rotation)
    path = np.interp(np.linspace(0, count - 1, 4 * count - 3), np.arange(count), total)
    energies = (hinge["energy"], hinge["energy"], 1e9)
    return material_along(opensees, path, "IMKBilin", stiffness, *side, *side, *energies, 1, 1, 1, 1, 1)[::4]


def random_hinge(rng):
    ranges = {"cap": (1.02, 1.3), "theta_p": (0.01, 0.05), "theta_pc": (0.08, 0.3), "residual": (0.2, 0.5)}
    return {key: rng.uniform(*ends) for key, ends in ranges.items()} | {
        "theta_u": 0.3,
        "energy": rng.uniform(1.5, 4),
    }


def random_path(rng, reach=0.07):
    return rng.uniform(-1, 1, 10) * np.linspace(0.2, 1, 10) * reach


@pytest.mark.parametrize("seed", range(12))
def test_a_hinge_follows_imkbilin_on_random_paths(opensees, seed):
    rng = np.random.default_rng(seed)
    hinge = random_hinge(rng)
    rotation, moment = hinge_along(hinge, random_path(rng), steps=1000)
    flows = np.append(False, np.diff(rotation) != 0)
    assert np.abs(moment - imk_along(opensees, rotation, moment, hinge))[flows].max() < 0.003


def test_a_degrading_link_follows_imkbilin(opensees):
    """OpenSeesPy's values with Ke = 1000, whose elastic part the link's own law converts."""
    law = {"model": "degrading", "k": 1000, "Fy": 1} | SPRING | {"theta_p": 0.0249, "theta_pc": 0.1811}
    _, force = link_along(law, [0.0005, 0.01, 0.026, 0.05, 0.1, 0.15, 0.199, 0.203])
    assert force[200::200] == approx([0.5, 1.036, 1.1, 0.95333, 0.64778, 0.4, 0.4, 0], abs=1e-3)
    law |= SPRING | {"k": 1e5}
    deformation, force = link_along(
        law, np.outer([1, 1, 2, 2, 3, 3, 4, 4, 6, 6], [0.01, -0.01]).ravel(), 2000
    )
    side = (0.025, 0.18, 0.2, 1.0, 1.1, 0.4)
    theirs = material_along(
        opensees, deformation, "IMKBilin", 1e5, *side, *side, 1.0, 1.0, 1e9, 1, 1, 1, 1, 1
    )
    assert force == approx(theirs, abs=0.002)


@pytest.mark.parametrize("seed", range(8))
def test_less_energy_never_leaves_a_hinge_stronger(seed):
    rng = np.random.default_rng(seed)
    hinge, path = random_hinge(rng), [0.07, 0, 0.02] if seed == 0 else random_path(rng, 0.15)
    carried = []
    for energy in (0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 5.0, 1e3):
        rotation, moment = hinge_along(hinge | {"energy": energy}, path, steps=50, rigidity=1e5)
        carried.append((moment * np.sign(np.diff(rotation, prepend=0)))[50::50])
    assert np.diff(carried, axis=0).min() > -1e-3
    assert carried[0][-1] == approx(0, abs=1e-9)


def test_a_ruptured_side_is_lost_and_the_other_keeps_its_residual():
    _, moment = hinge_along(SPRING | {"energy": 100}, [0.21, 0.15, 0.19, -0.21, 0])
    assert np.abs(moment[200::200]) == approx([0, 0.4, 0, 0, 0], abs=1e-9)


def test_a_member_that_snaps_back_lands_on_its_residual():
    """The hinge falls by 110 a radian, and the member gives back only 3 EI/L = 30."""
    rotation, moment = hinge_along(SPRING | {"theta_pc": 0.01}, [0.1], 4000, rigidity=10)
    peak = np.abs(moment).argmax()
    assert abs(moment[peak]) == approx(1.1, abs=0.003)
    assert np.abs(moment[peak + 1 :]) == approx(0.4)
    assert abs(rotation[-1]) == approx(0.1 - 0.4 / 30, rel=1e-4)


@pytest.mark.parametrize("corner", [0.001, 0.026 + 0.1 / 1000, 0.025 + 0.18 * 0.7 / 1.1 + 0.0004])
def test_a_step_may_land_exactly_on_a_corner(corner):
    law = {"model": "degrading", "k": 1000, "Fy": 1} | SPRING
    force = np.interp(corner, [0.001, 0.0261, 0.14], [1, 1.1, 0.4]) if corner < 0.1 else 0.4
    exact = corner + force / STIFF
    assert link_along(law, [exact, exact, exact - 1e-4], steps=1)[1][1:] == approx(
        [force, force, force - 0.1], rel=2e-3
    )


@pytest.mark.parametrize("seed", range(3))
def test_the_bilinear_law_is_steel01(opensees, seed):
    law = {"model": "bilinear", "k": 200, "Fy": 2, "hardening": 0.05 * seed}
    deformation, force = link_along(law, random_path(np.random.default_rng(seed)))
    assert force == approx(material_along(opensees, deformation, "Steel01", 2, 200, 0.05 * seed), abs=1e-9)


def richard(u, k=500.0, kp=10.0, F0=3.0, n=1.6):
    return (k - kp) * u / (1 + np.abs((k - kp) * u / F0) ** n) ** (1 / n) + kp * u


def masing_by_sliders(path):
    """Iwan's model, which obeys Masing's rule with all of its memory by construction."""
    reach = np.geomspace(1e-6, 1.0, 6000)
    slopes = np.diff(richard(np.append(0, reach))) / np.diff(reach, prepend=0)
    stretch, forces = np.zeros(len(reach) - 1), []
    for moved, u in zip(np.diff(path, prepend=0), path, strict=True):
        stretch = np.clip(stretch + moved, -reach[:-1], reach[:-1])
        forces.append(-np.diff(slopes) @ stretch + slopes[-1] * u)
    return forces


@pytest.mark.parametrize("seed", range(5))
def test_richards_curve_follows_masings_rule(seed):
    decaying = [*(0.05 * (-0.95) ** np.arange(60)), 0.08]
    path = decaying if seed == 0 else np.random.default_rng(seed).uniform(-0.05, 0.05, 30)
    law = {"model": "richard", "k": 500, "kp": 10, "F0": 3, "n": 1.6}
    deformation, force = link_along(law, path, steps=7)
    assert force[:8] == approx(richard(deformation[:8]))
    # The decaying path nests more loops than are kept.
    assert force == approx(masing_by_sliders(deformation), abs=1e-5 if seed else 0.3)


@pytest.mark.parametrize("exponent", [0.3, 1.0, 1.5])
def test_a_damped_oscillator_agrees_with_opensees(opensees, exponent):
    record, ops = eased_el_centro(6), opensees.ops
    damper = {"nodes": ["tip"], "direction": "x", "law": {"model": "viscous", "c": 0.6, "exponent": exponent}}
    frame = {"nodes": {"tip": [0, 0]}, "supports": {"tip": ["y", "rz"]}, "masses": {"tip": [1, 0, 0]}}
    frame |= {"springs": {"tip": [40, 0, 0]}, "links": {"l": damper}}
    study = Study(
        units="kN-m", frame=frame, ground_motion={"record": record}, integration={"time_step": 0.002}
    )
    ours = study.simulate(histories=True).histories["node tip x"]

    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(1, 0.0), ops.node(2, 0.0, "-mass", 1.0), ops.fix(1, 1)
    ops.uniaxialMaterial("Elastic", 1, 40.0), ops.uniaxialMaterial("ViscousDamper", 2, 1e5, 0.6, exponent)
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, 2, "-dir", 1, 1)
    ops.timeSeries("Path", 1, "-dt", 0.01, "-values", *record.acceleration)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.constraints("Plain"), ops.numberer("Plain"), ops.system("FullGeneral")
    ops.test("NormDispIncr", 1e-10, 200), ops.algorithm("KrylovNewton"), ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    theirs = [(ops.analyze(1, 0.002), ops.nodeDisp(2, 1)) for _ in range(len(ours) - 10)]
    failures, sways = np.transpose(theirs)
    assert not failures.any()
    assert np.abs(ours[1:-9] - sways).max() < 0.01 * np.abs(sways).max()

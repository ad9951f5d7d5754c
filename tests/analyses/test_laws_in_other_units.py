"""A strength or a rotation in the wrong unit is named, in every command."""

import tomllib

import pytest

from rsdra import Study

FRAME = """
units = "kN-m"
variables.scale = { distribution = "lognormal", median = 1, dispersion = 0.3 }
[sections]
post = { shape = "W14x53", E = 2e8, fy = 345e3, hinge = { My = 492, theta_p = 0.025, theta_pc = 0.15 } }
plain = { E = 2e8, A = 0.01, I = 2.25e-4, hinge = { My = 490, theta_p = 0.03, theta_pc = 0.2, energy = 0.6 } }
beam = { shape = "W21x50", E = 2e8, fy = 345e3, hinge = { model = "beam", theta_u = 0.2, ductility = 1.2 } }
[frame]
grid = { bays = [6], storeys = [3], columns = [["post", "plain"]], beams = "beam", floor_weight = 60 }
laws.angles = { model = "richard", k = 6e4, F0 = 180, n = 1.5 }
laws.fuse = { model = "degrading", k = 8e4, Fy = 300, theta_p = 0.02, theta_pc = 0.16 }
[frame.members.A1-B1]
nodes = ["A1", "B1"]
section = "beam"
connections = [{ law = "angles" }, { law = "fuse" }]
[frame.links]
stay.nodes = ["A0", "B1"]
stay.law = { model = "degrading", k = 5e3, Fy = 50, theta_p = 0.04, theta_pc = 0.1 }
clamp = { nodes = ["A1"], direction = "rz", law = { model = "bilinear", k = 2e4, Fy = 90 } }
damper = { nodes = ["A1"], direction = "x", law = { model = "viscous", c = 40, exponent = 0.5 } }
[damping]
ratio = 0.02
[ground_motion]
record = "el-centro-1940-180"
duration = 4
scale = "scale"
[responses]
drift = { storey_drift = 1 }
[limit_states]
drift = "0.01 - drift"
"""


def study_with(old, new):
    assert FRAME.count(old) == 1
    return Study(**tomllib.loads(FRAME.replace(old, new)))


def implausible(result):
    return [warning for warning in result.warnings if warning.code == "implausible-value"]


@pytest.mark.parametrize(
    ("old", "new", "key", "effect"),
    [
        ("My = 492", "My = 492e3", "sections.post.hinge.My", "999 times the section's plastic moment"),
        ("My = 492", "My = 4355", "sections.post.hinge.My", "too strong"),  # kip-in
        ("My = 492", "My = 50.2", "sections.post.hinge.My", "too weak"),  # tf-m
        ("My = 490", "My = 4337", "sections.plain.hinge.My", "too strong"),
        ("My = 490", "My = 0.49", "sections.plain.hinge.My", "too weak"),
        ("hinge = { My = 490,", "Mp = 49e3, hinge = {", "sections.plain.Mp", "too strong"),
        ("hinge = { My = 492, theta_p = 0.025, theta_pc = 0.15 }", "Mp = 4355", "sections.post.Mp", "strong"),
        ("theta_p = 0.025", "theta_p = 2.5", "sections.post.hinge.theta_p", "2.5 percent is 0.025"),
        ("theta_p = 0.025", "theta_p = 0.5", "sections.post.hinge.theta_p", "too late"),
        ("theta_pc = 0.15", "theta_pc = 8.6", "sections.post.hinge.theta_pc", "degrees"),
        ("theta_u = 0.2", "theta_u = 200", "sections.beam.hinge.theta_u", "milliradians"),
        ("energy = 0.6", "energy = 120", "sections.plain.hinge.energy", "yield rotation"),
        ("ductility = 1.2", "ductility = 120", "sections.beam.hinge.ductility", "percent"),
        ("F0 = 180", "F0 = 180e3", "frame.laws.angles.F0", "too strong"),
        ("k = 6e4", "k = 60", "frame.laws.angles.k", "too soft"),
        ("Fy = 300", "Fy = 0.3", "frame.laws.fuse.Fy", "too weak"),
        ("theta_pc = 0.16", "theta_pc = 16", "frame.laws.fuse.theta_pc", "too late"),
        (
            '{ law = "angles" }',
            '{ law = { model = "bilinear", k = 6e7, Fy = 18e4 } }',
            "frame.members.A1-B1.connections.law.Fy",
            "too strong",
        ),
        ("Fy = 90", "Fy = 9e4", "frame.links.clamp.law.Fy", "too strong"),
        ("k = 5e3, Fy = 50", "k = 5e6, Fy = 5e4", "frame.links.stay.law.Fy", "the frame's weight"),
        ("Fy = 50", "Fy = 0.05", "frame.links.stay.law.Fy", "too weak"),
        ("k = 5e3", "k = 5", "frame.links.stay.law.k", "only at 10 m"),
        ("theta_p = 0.04", "theta_p = 40", "frame.links.stay.law.theta_p", "late or never"),
        ("0.04, theta_pc = 0.1", "4e-5, theta_pc = 1e-4", "frame.links.stay.law.theta_pc", "snap"),
        ("c = 40", "c = 4e4", "frame.links.damper.law.c", "lock"),
    ],
)
def test_the_key_and_the_effect_are_named(old, new, key, effect):
    [warning] = implausible(study_with(old, new).check())
    assert warning.startswith(f"{key}: ") and effect in warning


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("My = 492", "My = 800"),  # with a slab
        ("My = 492", "My = 120"),  # of partial strength
        ("theta_p = 0.025", "theta_p = 0.2"),
        ("theta_u = 0.2", "theta_u = 1e6"),  # never
        ("F0 = 180", "F0 = 15"),  # a shear tab
        ("k = 8e4", "k = 8e9"),  # rigid until it yields
        ("E = 2e8, A = 0.01, I = 2.25e-4", "E = 3e7, A = 0.36, I = 0.0108"),  # of concrete
    ],
)
def test_an_unusual_but_real_value_is_not(old, new):
    assert not implausible(study_with(old, new).check())


@pytest.mark.parametrize(
    "ask",
    [
        lambda study: study.simulate(),
        lambda study: study.pushover(0.02),
        lambda study: study.run(method="monte-carlo", samples=16),
        lambda study: study.fragility_curves(samples=2, levels=[0.5, 1, 2]),
        lambda study: study.collapse(),
    ],
)
def test_every_command_says_so(ask):
    [warning] = implausible(ask(study_with("theta_p = 0.025", "theta_p = 2.5")))
    assert warning.startswith("sections.post.hinge.theta_p: ")

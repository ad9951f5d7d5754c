"""Models that are built by hand, with no study, against closed forms."""

import math
import subprocess
import sys

import numpy as np
import pytest

from rsdra.dynamics.damping import Rayleigh
from rsdra.dynamics.elements.links import Bar, Spring
from rsdra.dynamics.excitations import Motions
from rsdra.dynamics.history import NonlinearFrame
from rsdra.dynamics.laws.models import LAWS, Behaviour
from rsdra.dynamics.loading import Excitation, Loading
from rsdra.dynamics.model import DiscreteModel, NodalValues, Output
from rsdra.dynamics.nodes import Node, X, Y
from rsdra.dynamics.responses.nodes import displacement_of
from rsdra.dynamics.settings import Integration

approx = pytest.approx
STEP = np.array([[0.0, 1.0], [10.0, 1.0]])
SETTINGS = Integration(duration=1.5, time_step=2e-4)


def oscillator(*springs, load=0.0, **fields):
    """A unit mass on springs. Freedom 0 is its own, and freedom 1 is the ground's."""
    return DiscreteModel(
        directions=np.array([X, X]),
        equations=1,
        parameters=lambda samples: NodalValues(samples.evaluate([1.0, 0.0]), samples.evaluate([load, 0.0])),
        springs=[Spring(1, 0, *spring) for spring in springs],
        outputs={"u": Output(displacement_of(0)), "period": Output(mode=1)},
        **fields,
    )


def under_step(model, force, variables=None, count=1):
    frame = NonlinearFrame(model, [Loading([Excitation(X, force, 0, STEP)])], SETTINGS)
    return frame.analyse(variables or {}, count).responses


def test_a_step_load_overshoots_as_its_damping_says():
    k, ratio = np.array([40.0, 90.0, 250.0]), np.array([0.0, 0.05, 0.3])
    model = oscillator(
        [Behaviour.of("elastic", k="k")],
        damping=Rayleigh(ratio="zeta", modes=(1, 1)),
        nominal_values={"k": k[:1], "zeta": ratio[:1]},
    )
    found = under_step(model, 3.0, {"k": k, "zeta": ratio}, 3)
    assert found["period"] == approx(math.tau / np.sqrt(k), rel=1e-9)
    assert found["u"] == approx(3.0 / k * (1 + np.exp(-math.pi * ratio / np.sqrt(1 - ratio**2))), rel=1e-5)


def test_each_element_has_its_own_damping():
    spring = Behaviour.of("elastic", k=50.0)
    model = oscillator(
        [spring, "", Rayleigh(initial=0.03)], [spring, "", Rayleigh()], damping=Rayleigh(initial=9.0)
    )
    ratio = 0.03 * 50.0 / (2 * math.sqrt(100.0))
    expected = 0.01 * (1 + math.exp(-math.pi * ratio / math.sqrt(1 - ratio**2)))
    assert under_step(model, 1.0)["u"].item() == approx(expected, rel=1e-5)


def test_laws_side_by_side_store_the_work_of_a_step_load():
    """The load's work F u equals the area under the two curves, both of which have yielded."""
    weak, strong = Behaviour.of("bilinear", k=60.0, Fy=0.3), Behaviour.of("bilinear", k=40.0, Fy=0.9)
    found = under_step(oscillator([Behaviour.of("parallel", weak, strong)]), 1.0)
    assert found["period"].item() == approx(math.tau / 10)
    assert found["u"].item() == approx((0.3**2 / 120 + 0.9**2 / 80) / (1.2 - 1.0), rel=1e-4)


def test_a_law_that_softens_limits_the_step_wherever_it_stands_in_a_tree():
    elastic = Behaviour.of("elastic", k=1.0)
    brittle = Behaviour.of("degrading", k=100.0, Fy=1.0, theta_p=0.01, theta_pc=0.02)
    tree = Behaviour.of("parallel", elastic, Behaviour.of("parallel", brittle, elastic))
    assert oscillator([elastic]).step_limit == 0
    assert oscillator([tree]).step_limit == oscillator([brittle]).step_limit == approx(0.002)
    assert tree.stiffness == 102.0
    assert tree.traits({})[:3] == approx((102.0, 2.0, 1.02))


@pytest.mark.parametrize(
    ("geometry", "stiffness"), [("linear", 10.0), ("p-delta", 6.0), ("corotational", 6.0)]
)
def test_a_bar_that_leans_on_a_spring(geometry, stiffness):
    """A load of 8 on a bar of length 2 takes 4 from the spring's stiffness."""
    model = DiscreteModel(
        directions=np.array([X, Y, X, Y]),
        equations=2,
        parameters=lambda samples: NodalValues(
            np.zeros((4, samples.count)), samples.evaluate([1e-3, -8.0, 0.0, 0.0])
        ),
        nodes={"top": Node(0.0, 2.0, np.array([0, 1])), "foot": Node(0.0, 0.0, np.array([2, 3]))},
        springs=[Spring(2, 0, Behaviour.of("elastic", k=10.0))],
        bars=[Bar(("foot", "top"), Behaviour.of("elastic", k=1e8), "bar", geometry=geometry)],
        outputs={"u": Output(displacement_of(0))},
    )
    found = NonlinearFrame(model, [Loading([])], Integration()).analyse({}, 1)
    assert found.responses["u"].item() == approx(1e-3 / stiffness, rel=1e-5)


def test_an_intensity_scales_the_ground_and_not_the_forces():
    loading = Loading([Excitation(X, 1.0, None, STEP), Excitation(X, 5.0, 0, STEP)])
    frame = NonlinearFrame(oscillator([Behaviour.of("elastic", k=100.0)]), [loading], SETTINGS)
    found = frame.analyse({}, 2, Motions(np.zeros(2, np.int64), np.array([1.0, 3.0])))
    assert found.responses["u"] == approx([2 * 4 / 100, 2 * 2 / 100], rel=1e-4)


def test_a_new_law_needs_only_its_file_and_its_line(tmp_path):
    """The line stands in for an entry of `LAWS`. The law's keys then reach study files and their errors."""
    (tmp_path / "new_law.py").write_text(
        """
from rsdra.dynamics.laws.law import Key, Traits, UniaxialLaw
from rsdra.dynamics.laws.models import LAWS

class Flexible(UniaxialLaw):
    keys = staticmethod(lambda: {"f": Key("The flexibility.")})
    linear_stiffness = staticmethod(lambda: "1 / f")
    traits = staticmethod(lambda given, parts: Traits(1 / given["f"], 1 / given["f"]))
    values = staticmethod(lambda given: {"stiffness": 1 / given["f"]})

LAWS["flexible"] = Flexible

import rsdra

def study(f):
    return rsdra.Study(
        units="kN-m",
        frame={
            "nodes": {"a": [0, 0]},
            "supports": {"a": ["y", "rz"]},
            "loads": {"a": [3, 0, 0]},
            "links": {"l": {"nodes": ["a"], "direction": "x", "law": {"model": "flexible", "f": f}}},
        },
        responses={"u": {"displacement": "a", "direction": "x"}},
    )

print(round(study(0.5).simulate().responses["u"], 9), "The flexibility." in rsdra.Law.__doc__)
try:
    study(-1)
except rsdra.InputError as error:
    print(error)
"""
    )
    done = subprocess.run([sys.executable, tmp_path / "new_law.py"], capture_output=True, text=True)
    assert done.stdout.splitlines() == ["1.5 True", "frame.links.l.law.f: must be above zero, not -1"], (
        done.stderr
    )
    assert "flexible" not in LAWS

"""Braces whose hinges all turn at once, as they do at the squash load."""

import numpy as np
import pytest
from pytest import approx

from rsdra import Study
from rsdra.core.model import Status
from support import kernel_frame

MEANS = {"hardening": 0.001, "scale": 1, "fy": 60, "bow": 0.001}


def chevrons(divisions, shapes=("HSS7x7x1/2", "HSS6x6x1/2"), density=7.34e-7, **motion):
    """Two storeys of a special concentrically braced frame, in kips and inches."""
    brace = {"E": 29000, "fy": "fy", "hardening": "hardening", "density": density}
    sections = {"column": {"shape": "W12x96", "E": 29000, "fy": 55, "hinge": "column"}}
    nodes, members, loads, masses = {"A0": [0, 0], "B0": [300, 0]}, {}, {}, {}
    for n, (height, beam, load) in enumerate([(168, "W36x210", 50), (324, "W36x182", 40)], 1):
        nodes |= {f"A{n}": [0, height], f"M{n}": [150, height], f"B{n}": [300, height]}
        sections |= {f"beam{n}": {"shape": beam, "E": 29000}, f"brace{n}": brace | {"shape": shapes[n - 1]}}
        for side in "AB":
            foot, top, middle = f"{side}{n - 1}", f"{side}{n}", f"M{n}"
            loads[top], masses[top] = [0, -load, 0], [f"{load} / g", 0, 0]
            members[f"column{top}"] = {"nodes": [foot, top], "section": "column"}
            members[f"beam{top}"] = {
                "nodes": [top, middle],
                "section": f"beam{n}",
                "connections": [0, "rigid"],
            }
            members[f"brace{top}"] = {
                "nodes": [foot, middle],
                "section": f"brace{n}",
                "connections": [0, 0],
                "divisions": divisions,
                "camber": "bow",
            }
    return Study(
        units="kip-in",
        variables={
            name: {"distribution": "normal", "mean": mean, "cov": 0.1} for name, mean in MEANS.items()
        },
        sections=sections,
        frame={
            "nodes": nodes,
            "members": members,
            "supports": {"A0": "fixed", "B0": "fixed"},
            "loads": loads,
            "masses": masses,
            "floors": [
                {"nodes": ["A0", "B0"]},
                {"nodes": ["M1"], "leaning_weight": 1000},
                {"nodes": ["M2"], "leaning_weight": 820},
            ],
        },
        damping={"ratio": 0.02},
        ground_motion={
            "record": "corralitos-1989-090",
            "duration": 10,
            "normalise": {"sa": 1.5, "period": 0.45},
            "scale": "scale",
            **motion,
        },
        integration={"collapse_storey_drift": 0.1},
        responses={"drift": {"storey_drift": 1}, "tension": {"axial": "braceA1", "take": "max"}},
    )


def samples(count):
    rng = np.random.default_rng(0)
    return {
        "hardening": np.resize([0, 0, 1e-4, 1e-3], count),
        "scale": rng.uniform(0.6, 1.3, count),
        "fy": rng.uniform(45, 65, count),
        "bow": 10 ** rng.uniform(-3.5, -2.5, count),
    }


def test_eight_divisions_drift_as_far_as_six():
    six, eight = (chevrons(divisions).simulate() for divisions in (6, 8))
    assert (eight.status, eight.trustworthy) == ("completed", True)
    assert eight.responses["drift"] == approx(six.responses["drift"], rel=0.05)
    assert eight.responses["drift"] == approx(0.07, abs=0.005)


def test_a_brace_without_hardening_carries_its_squash_load_and_no_more():
    result = chevrons(8).simulate({"hardening": 0})
    assert result.status == "completed"
    assert result.responses["tension"] == approx(11.6 * 60, rel=2e-3)


@pytest.mark.parametrize(
    "study",
    [
        lambda: chevrons(12, duration=5),
        lambda: chevrons(10, ("HSS5x5x3/8", "HSS4x4x1/4"), record="el-centro-1940-180", duration=4),
        lambda: chevrons(8, density=0, record="el-centro-1940-180", duration=4),
    ],
)
def test_every_sample_converges_and_is_the_same_in_any_batch(study):
    frame, points = kernel_frame(study()), samples(8)
    together = frame.analyse(points, 8)
    assert set(together.status) <= {Status.COMPLETED, Status.COLLAPSED}
    hardest = together.halvings.argmax()
    alone = frame.analyse({name: values[[hardest]] for name, values in points.items()}, 1)
    assert alone.halvings.item() == together.halvings[hardest] > 10
    assert alone.responses["drift"].item() == together.responses["drift"][hardest]


@pytest.mark.parametrize(("divisions", "density"), [(8, 0), (16, 7.34e-7)])
def test_a_pushover_passes_the_snap_of_its_braces(divisions, density):
    study = chevrons(divisions, density=density)
    for point in zip(*samples(8).values(), strict=True):
        values = dict(zip(MEANS, point, strict=True)) | {"scale": 1}
        assert study.pushover(0.04, values=values).roof_drift[-1] == approx(0.04)


def test_braces_that_cannot_fracture_are_warned_of_where_real_ones_would():
    def warnings(result):
        return [warning for warning in result.warnings if warning.code == "brace-cannot-fracture"]

    study = chevrons(6)
    [warning] = warnings(study.simulate({"hardening": 0.01}))
    assert "sections.brace1" in warning and "optimistic" in warning
    assert not warnings(study.simulate({"hardening": 0.01, "scale": 0.4}))
    assert [len(warnings(study.pushover(drift))) for drift in (0.008, 0.03)] == [0, 1]

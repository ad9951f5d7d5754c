import json

import numpy as np
import pytest

from rsdra import Study, load_study
from support import eased_el_centro, random_frame

CASES = {
    "lumped": ({}, {}),
    "linear geometry": ({"geometry": "linear"}, {}),
    "P-Δ geometry": ({"geometry": "p-delta"}, {}),
    "consistent mass": ({"mass_matrix": "consistent"}, {}),
    "tangent damping": ({}, {"damping": {"ratio": 0.03, "stiffness": "tangent"}}),
    # OpenSees's two kinds of stiffness damping do not both turn with a member.
    "all three constants": (
        {"geometry": "linear"},
        {"damping": {"mass": 0.3, "tangent": 0.001, "initial": 0.002}},
    ),
    "numerical damping": ({}, {"integration": {"gamma": 0.6, "beta": 0.3025, "time_step": 0.005}}),
    "elastic": ({"yields": False, "mass_matrix": "consistent"}, {}),
}


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("seed", range(4))
def test_random_frames_agree_through_their_whole_history(opensees, case, seed):
    frame_keys, changes = CASES[case]
    tables = random_frame(seed, **frame_keys) | changes
    if seed % 2:
        tables["ground_motion"]["vertical"] = {"record": eased_el_centro(6), "scale": -0.7}
    study = Study(**tables)
    ours = study.simulate(histories=True)
    peer = opensees.OpenSeesFrame(study)
    theirs = peer.histories(ours.time_step, round(ours.end_time / ours.time_step) - 1)
    has_yielded = any(values.any() for name, values in ours.histories.items() if name.startswith("hinge"))
    assert (ours.status, has_yielded) == ("completed", case != "elastic")
    for name, expected in theirs.items():
        assert np.abs(ours.histories[name][:-1] - expected).max() < 0.01 * np.abs(expected).max(), name


def test_hinge_rotations_agree(opensees):
    tables = random_frame(0)
    tables["responses"] = {"hinge": {"plastic_rotation": "n00_n01", "end": 1}}
    study = Study(**tables)
    expected = opensees.OpenSeesFrame(study).histories(0.01, 499)["hinge"]
    assert np.abs(expected).max() > 1e-3
    ours = study.simulate(histories=True).histories["hinge"][:-1]
    assert np.abs(ours - expected).max() < 0.01 * np.abs(expected).max()


@pytest.mark.parametrize("row", range(7))
def test_the_reference_studies(shared, row):
    expected = json.loads((shared / "studies" / "expected.json").read_text())[row]
    study = load_study(shared / "studies" / expected["study"])
    result = study.simulate(expected["set"])
    assert result.periods == pytest.approx(expected["periods"], rel=1e-4)
    for name, value in expected["responses"].items():
        if study.responses[name].take == "final":  # the reference's damping does not turn with the members
            assert result.responses[name] == pytest.approx(value, abs=0.03 * expected["responses"]["sway"])
        else:
            assert result.responses[name] == pytest.approx(value, rel=expected["tolerance"])

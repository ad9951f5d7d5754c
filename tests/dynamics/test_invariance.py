"""What must not change an answer: units, the order of things, and the other samples in a batch."""

import numpy as np
import pytest

from rsdra import Study, load_example, load_study
from rsdra.core.model import Status
from rsdra.dynamics.kernel.lanes import LANES
from support import kernel_frame, random_frame

approx = pytest.approx
KILONEWTON_AND_METRE = {
    "N-mm": (1e3, 1e3),
    "MN-m": (1e-3, 1),
    "kN-cm": (1, 100),
    "kip-in": (1 / 4.4482216152605, 1 / 0.0254),
    "kip-ft": (1 / 4.4482216152605, 1 / 0.3048),
}


def converted(tables, units):
    f, l = KILONEWTON_AND_METRE[units]
    frame = tables["frame"]
    per_key = {"E": f / l**2, "fy": f / l**2, "A": l**2, "I": l**4, "Z": l**3, "density": f / l**4}
    for section in tables["sections"].values():
        section.update({key: section[key] * factor for key, factor in per_key.items()})
    for member in frame["members"].values():
        member["weight"] = member.get("weight", 0) * f / l
        member["load"] = np.multiply(member.get("load", [0, 0]), f / l)
        member["connections"] = [
            k if k == "rigid" else k * f * l for k in member.get("connections", ["rigid"] * 2)
        ]
    per_table = {
        "nodes": l,
        "loads": [f, f, f * l],
        "masses": [f / l, f / l, f * l],
        "springs": [f / l, f / l, f * l],
    }
    for table, factors in per_table.items():
        frame[table] = {node: np.multiply(row, factors) for node, row in frame[table].items()}
    scales = {"roof": l, "drift": 1, "floor": l, "base": f, "moment": f * l, "shear": f, "axial": f}
    return tables | {"units": units}, scales


@pytest.mark.parametrize("units", KILONEWTON_AND_METRE)
def test_the_same_answer_in_every_unit_system(units):
    reference = Study(**random_frame(1, interaction="aisc")).simulate()
    tables, scales = converted(random_frame(1, interaction="aisc"), units)
    result = Study(**tables).simulate()
    assert result.periods == approx(reference.periods, rel=1e-9)
    assert {k: v / scales[k] for k, v in result.responses.items()} == approx(reference.responses, rel=1e-8)


@pytest.mark.parametrize("seed", range(4))
def test_the_same_answer_for_any_order_of_nodes_and_members(seed):
    tables, rng = random_frame(seed, interaction="elliptic"), np.random.default_rng(seed)
    reference = Study(**tables).simulate()
    frame = tables["frame"]
    for table in ("nodes", "members"):
        frame[table] = {str(name): frame[table][name] for name in rng.permutation(list(frame[table]))}
    for name, member in frame["members"].items():
        if name not in ("n00_n01", "n01_n11"):
            member["nodes"].reverse()
            member.get("connections", []).reverse()
    assert Study(**tables).simulate().responses == approx(reference.responses, rel=1e-8)


def violent_study(seed, interaction):
    """No hardening, and no damping to steady the massless joints: the hardest case to converge."""
    tables = random_frame(seed, interaction=interaction)
    for section in tables["sections"].values():
        section["hardening"] = 0
    tables["ground_motion"]["scale"] = "scale"
    tables["damping"] = {"mass": 0.2} if seed % 2 else {"ratio": 0.005, "stiffness": "tangent"}
    return Study(variables={"scale": {"distribution": "normal", "mean": 1, "std": 1}}, **tables)


@pytest.mark.parametrize(("seed", "interaction"), [(1, "none"), (2, "aisc"), (3, "elliptic"), (7, "aisc")])
def test_a_sample_is_bit_identical_alone_and_in_any_batch(seed, interaction):
    model, scales = kernel_frame(violent_study(seed, interaction)), np.geomspace(0.2, 40, 3 * LANES + 1)

    def outcomes(order):
        analysed = model.analyse({"scale": scales[order]}, len(order))
        return np.array([analysed.status, analysed.end_time, *analysed.responses.values()])

    alone = np.hstack([outcomes([i]) for i in range(len(scales))])
    assert {Status.COMPLETED, Status.COLLAPSED} <= set(alone[0])
    for shuffle in range(3):
        order = np.random.default_rng(shuffle).permutation(len(scales))
        assert outcomes(order).tobytes() == alone[:, order].tobytes()


@pytest.mark.parametrize("interaction", ["none", "aisc", "elliptic"])
def test_violent_samples_complete_or_collapse(interaction):
    scales = {"scale": np.linspace(1, 25, 16)}
    runs = [kernel_frame(violent_study(seed, interaction)).analyse(scales, 16) for seed in range(40)]
    assert not any((run.status == Status.UNCONVERGED).any() for run in runs)
    assert all(np.isfinite(values).all() for run in runs for values in run.responses.values())


def test_steps_that_are_too_long_are_halved_without_help():
    study = violent_study(1, "none")
    record = study.ground_motion.record
    coarse = type(record)(record.acceleration[::10], 0.1)
    study = study.replace(ground_motion={"record": coarse, "scale": "scale"}, integration={"time_step": 0.1})
    analysed = kernel_frame(study).analyse({"scale": np.linspace(2, 12, 32)}, 32)
    was_halved = analysed.halvings > 0
    assert (analysed.status[was_halved] == Status.COMPLETED).any()
    assert not (analysed.status == Status.UNCONVERGED).any()


def test_the_nine_storey_frame_converges_up_to_collapse(shared):
    study = load_study(shared / "studies" / "nine_storey.toml")
    study = study.replace(
        sections={name: section.replace(hardening=0) for name, section in study.sections.items()},
        frame=study.frame.replace(interaction="aisc"),
        variables={**study.variables, "ge": {"distribution": "uniform", "lower": 0.5, "upper": 8}},
    )
    result = study.run(method="monte-carlo", samples=1000)
    assert result.collapsed > 100
    assert result.unconverged <= 5
    assert result.invalid == 0


def test_collapse_stops_the_analysis_at_the_drift_that_was_set():
    study = load_example("nine-storey")
    whole = study.simulate(histories=True)
    drifts = np.maximum(abs(whole.histories["first"]), abs(whole.histories["seventh"]))
    stopped = study.replace(integration={"collapse_drift": 0.5 * drifts.max()}).simulate()
    assert (whole.status, stopped.status) == ("completed", "collapsed")
    assert 0 < stopped.end_time <= whole.histories["time (s)"][np.argmax(drifts > 0.51 * drifts.max())]
    assert stopped.limit_states == {"drift": -np.inf}

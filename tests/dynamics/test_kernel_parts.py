"""Damping that turns with its member, ties, a record for each lane, and the way into the kernel."""

import inspect

import numba
import numpy as np
import pytest

from rsdra import InputError, Response, Study, load_example, load_study
from rsdra.dynamics.excitations import Motions
from rsdra.dynamics.history import NonlinearFrame
from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.driver import ANALYSE
from rsdra.dynamics.kernel.llvm.functions import dispatcher_of
from rsdra.dynamics.running import JobRunner
from rsdra.dynamics.sparsity import find_sparsity
from support import EL_CENTRO, ROOT, kernel_frame, random_frame

approx = pytest.approx


@pytest.mark.parametrize("area", [0.01, 1, 100])
def test_a_member_that_merely_turns_is_not_damped(area):
    study = load_study(ROOT / "tests" / "released" / "rigid_area.toml")
    study = study.replace(sections={"c": study.sections["c"].replace(A=area)})
    assert study.simulate().responses["u"] == approx(0.1166, rel=0.005)
    assert study.run(method="form", verify=False).limit_states["g"].pf == approx(0.154, abs=0.005)


@pytest.mark.parametrize("mass_matrix", ["lumped", "consistent"])
@pytest.mark.parametrize("loading", ["shaken", "static"])
def test_a_tie_acts_as_a_beam_that_cannot_stretch(mass_matrix, loading):
    def responses(area, ties):
        tables = {
            "damping": {"ratio": 0.03, "modes": [1, 1]},
            "ground_motion": {"record": EL_CENTRO.trimmed(0, 5)},
        }
        study = Study(
            units="kN-m",
            sections={"c": {"E": 2e8, "A": 0.01, "I": 1e-4}, "b": {"E": 2e8, "A": area, "I": 2e-4}},
            frame={
                "grid": {"bays": [6, 5], "storeys": [4, 3], "columns": "c", "beams": "b", "floor_weight": 20},
                "loads": {"A1": [10, 0, 0], "C1": [5, 0, 0]},
                "masses": {"A2": [3, 0, 0], "B2": [4, 0, 0]},
                "geometry": "linear",
                "mass_matrix": mass_matrix,
                "ties": ties,
            },
            responses={
                "sway": {"displacement": "C2", "direction": "x"},
                "base": {"reaction": "B0", "direction": "x"},
            },
            **(tables if loading == "shaken" else {}),
        )
        result = study.simulate()
        return result.responses | {"period": result.periods[0]}, study.check().freedoms

    ties = [
        {"nodes": ["A1", "B1", "C1"]},
        {"nodes": ["A2", "B2"]},
        {"nodes": ["C2", "B2"], "directions": ["x"]},
    ]
    (tied, fewer), (stiff, all_freedoms) = responses(0.01, ties), responses(1e4, [])
    assert tied == approx(stiff, rel=1e-5)
    assert all_freedoms - fewer == 4


def test_each_lane_may_have_its_own_record():
    tables = random_frame(2)
    coarse = type(EL_CENTRO)(EL_CENTRO.acceleration[:700:2], 0.02)
    records = [EL_CENTRO.trimmed(0, 3), coarse, EL_CENTRO.trimmed(2, 6)]
    studies = [
        Study(**tables | {"ground_motion": {"record": r, "scale": 3}, "integration": {}}) for r in records
    ]
    alone, study = [kernel_frame(each) for each in studies], studies[0]
    loadings = [frame.loadings[0] for frame in alone]
    together = NonlinearFrame(alone[0].model, loadings, study.integration)
    order = np.array([2, 0, 1, 1, 0, 2, 2, 1, 0, 1])
    mixed = together.analyse({}, len(order), Motions(order, np.ones(len(order))))
    assert len(set(mixed.end_time)) == 3
    for name, values in mixed.responses.items():
        assert values.tolist() == [alone[k].analyse({}, 1).responses[name].item() for k in order]


@pytest.mark.parametrize("example", ["two-storey", "portal", "plate-bending"])
def test_a_kind_of_response_that_a_model_lacks_is_refused(example, monkeypatch):
    study = load_example(example)
    monkeypatch.setattr(Response, "kind", "novel")
    monkeypatch.setattr(Response, "place", next(iter((study.frame or study.plate).all_nodes)))
    monkeypatch.setattr("rsdra.structures.discrete.responses.require_measurable", lambda *_: None)
    with pytest.raises(InputError, match="novel: cannot be measured"):
        study.simulate()


@pytest.mark.parametrize("seed", range(20))
def test_the_tiles_hold_every_entry_of_the_factors(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.integers(1, 60))
    elements = rng.integers(0, size + 3, (size, 3))
    sparsity = find_sparsity(size, [elements])
    matrix = np.eye(3 * sparsity.block_rows)
    for freedoms in elements:
        equations = np.unique(sparsity.equation[freedoms[freedoms < size]])
        matrix[np.ix_(equations, equations)] += rng.uniform(1, 2)
    rows, columns = np.nonzero(np.linalg.cholesky(matrix))
    assert len(set(sparsity.equation)) == size
    assert set(zip(rows // 3, columns // 3, strict=True)) <= set(
        zip(sparsity.row, sparsity.column, strict=True)
    )


def test_a_point_reaches_the_kernel_in_few_frames(monkeypatch):
    depths, run = [], JobRunner.run

    def counting(*arguments):
        if arguments[2] == ANALYSE:
            depths.append(sum(f"{ROOT}/rsdra/" in frame.filename for frame in inspect.stack(0)) + 1)
        return run(*arguments)

    monkeypatch.setattr(JobRunner, "run", counting)
    load_example("two-storey").run(verify=False, jobs=1)
    assert max(depths) <= 14


def test_a_compiled_function_is_not_copied_into_its_callers():
    """That made the first compilation ten times as long."""

    @compiled
    def rare(x):
        return x + 1

    formula = inlined(lambda x: 2 * rare(x))
    assert numba.njit(lambda x: formula(x))(1) == 4
    dispatcher = dispatcher_of(rare)
    assert "alwaysinline" not in dispatcher.inspect_llvm(dispatcher.signatures[0])

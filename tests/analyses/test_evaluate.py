"""`Study.evaluate`, and the ways in which a study must not go stale."""

import numpy as np
import pandas as pd
import pytest

from rsdra import InputError, Variable, load_example
from rsdra.runs.evaluator import Evaluator
from support import EL_CENTRO, formula

approx = pytest.approx


def test_evaluate_gives_what_simulate_does_with_the_callers_index():
    study = load_example("two-storey").replace(integration={"collapse_drift": 0.02})
    points = pd.DataFrame({"ge": [0.5, 2.0, 40.0, 1.0], "E": [2e8, 2.1e8, 2e8, -1]}, index=list("abcd"))
    table = study.evaluate(points)
    assert table["status"].to_dict() == {"a": "completed", "b": "completed", "c": "collapsed", "d": "invalid"}
    for row in "ab":
        alone = study.simulate(points.loc[row].to_dict())
        assert table.loc[row, ["roof", "g sway"]].tolist() == [
            alone.responses["roof"],
            alone.limit_states["sway"],
        ]
    assert table.loc["c", "g sway"] == -np.inf and table.loc["d", ["roof", "g sway"]].isna().all()


@pytest.mark.parametrize("points", [{"y": [1]}, {"x": ["a"]}, [[1, 2]], "x"], ids=str)
def test_evaluate_refuses_what_is_no_table_of_the_variables(points):
    with pytest.raises(InputError):
        formula("1 - x", x=(0, 1)).evaluate(points)


def test_a_studys_tables_cannot_be_changed_in_place():
    study = load_example("two-storey")
    for table in (study.variables, study.sections, study.limit_states, study.frame.all_nodes):
        with pytest.raises((TypeError, InputError)):
            table[next(iter(table))] = None


def test_a_copy_answers_for_itself():
    study = formula("3 - x", x=(0, 1))
    assert study.run(verify=False).limit_states["g"].beta == approx(3)
    copy = study.model_copy(update={"variables": {"x": Variable(distribution="normal", mean=1, std=1)}})
    assert copy.run(verify=False).limit_states["g"].beta == approx(2)
    frame = load_example("two-storey").frame
    assert frame.model_copy(update={"grid": frame.grid.replace(bays=[5])}).all_nodes["B0"][0] == 5


def test_fixed_acts_the_same_with_and_without_a_folder(tmp_path):
    study, options = formula("3 - x - y", x=(0, 1), y=(0, 1)), {"fixed": ["y"], "samples": 500}
    plain = study.run(**options).limit_states
    assert plain["g"].estimates["form"].beta == approx(3)
    assert study.run(out=tmp_path, **options).limit_states == plain


def test_a_suites_records_share_no_samples_with_the_next_seeds(monkeypatch):
    drawn, evaluate = [], Evaluator.evaluate
    monkeypatch.setattr(
        Evaluator, "evaluate", lambda self, x: drawn.append(x[0].tobytes()) or evaluate(self, x)
    )
    records = {name: EL_CENTRO.trimmed(0, 0.2) for name in "abc"}
    study = load_example("two-storey").replace(ground_motion={"records": records})
    for seed in (0, 1):
        study.run(method="monte-carlo", samples=8, seed=seed)
    assert len(drawn) == len(set(drawn)) == 6


@pytest.mark.parametrize(("order", "cost"), [(1, 2 * 9 + 1), (2, 9 * 9 + 9 + 1)])
def test_first_derivatives_do_not_pay_for_a_hessian(monkeypatch, order, cost):
    sizes, evaluate = [], Evaluator.evaluate
    monkeypatch.setattr(Evaluator, "evaluate", lambda self, x: sizes.append(len(x)) or evaluate(self, x))
    load_example("two-storey").derivatives(order=order)
    assert sum(sizes) == cost

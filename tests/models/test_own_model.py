import os
import time

import pytest
from pytest import approx
from scipy.stats import norm

from rsdra import InputError, Study, load_result
from support import formula

NORMAL = {"distribution": "normal", "mean": 0, "std": 1}


def own(model, **analysis):
    return Study(
        variables={"x": NORMAL, "y": NORMAL}, model=model, limit_states={"g": "3 - u"}, analysis=analysis
    )


def test_it_runs_in_other_processes_with_a_surrogate_and_resumes(tmp_path):
    study = own(lambda x, y: {"u": 0.6 * x + 0.8 * y, "process": os.getpid() * 0 + 1})
    first, again = (study.run(out=tmp_path, jobs=jobs) for jobs in (2, 1))
    assert first.limit_states["g"].pf == approx(norm.sf(3), rel=0.05)
    assert first.evaluations < 500
    assert (again.evaluations, again.limit_states) == (0, first.limit_states)
    assert load_result(tmp_path).tables["points"]["u"].max() > 3
    assert os.getpid() not in own(lambda: {"u": os.getpid()}).evaluate({"x": [1, 2]})["u"].tolist()


def test_a_crash_a_hang_and_an_exception_each_cost_one_sample():
    def model(x):
        if x == 1:
            os._exit(7)
        if x == 2:
            time.sleep(60)
        return {"u": 1 / (x - 3) if x != 4 else float("nan")}

    table = own(model, timeout=1.5).evaluate({"x": [0.5, 1, 2, 3, 4, 5]}, jobs=2)
    assert table["status"].tolist() == ["completed", *["unconverged"] * 4, "completed"]
    assert table["u"].iloc[-1] == 0.5


def test_the_message_is_shown_and_the_sample_is_not_safe():
    def model(x):
        if x > 1:
            raise RuntimeError("no equilibrium at step 12")
        return {"u": x}

    found = own(model).run(method="monte-carlo", samples=200).limit_states["g"]
    assert (found.pf, found.trustworthy) == (approx(norm.sf(1), abs=0.08), False)
    assert "RuntimeError: no equilibrium at step 12" in found.warnings[-1]


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (lambda x: {"u": 1 / x}, r"(?s)fails at the means.*Traceback.*ZeroDivisionError"),
        (lambda x: 1.0, "mapping of responses"),
        (lambda x: {"u": [1, 2]}, "one number"),
        (lambda x: {"v": x}, "limit_states.g"),
        (lambda x: {"x": x, "u": x}, "also the name"),
    ],
)
def test_a_faulty_function_stops_the_run_at_once(model, message):
    with pytest.raises(InputError, match=message):
        own(model).run()


def test_a_limit_state_that_fails_at_the_means_raises_its_own_error():
    with pytest.raises(ZeroDivisionError):
        formula(lambda x: 1 / x, x=(0, 1)).run()


def test_a_passing_exception_is_tried_again_on_resuming(tmp_path):
    def g(x):
        if x > 1 and (tmp_path / "outage").exists():
            raise OSError("the licence server is down")
        return 2 - x

    (tmp_path / "outage").touch()
    options = {"method": "monte-carlo", "samples": 300, "out": tmp_path / "run"}
    first = formula(g, x=(0, 1)).run(**options)
    (tmp_path / "outage").unlink()
    again = formula(g, x=(0, 1)).run(**options)
    assert first.invalid > 20
    assert (again.invalid, again.evaluations) == (0, first.invalid)


@pytest.mark.parametrize("seed", range(3))
def test_calls_that_fail_at_random_spoil_the_answer_which_is_then_not_refined(seed):
    def model(x, y):
        if hash((x, y)) % 40 == 1:
            raise OSError("the licence server is down")
        return {"u": 0.6 * x + 0.8 * y}

    result = own(model).run(seed=seed, jobs=1)
    found = result.limit_states["g"]
    assert found.interval[0] < norm.sf(3) < 0.005 < found.interval[1]
    assert not found.trustworthy
    assert result.evaluations < 15_000

import math

import pytest
from pytest import approx

from rsdra import InputError, Study, load_example, load_result
from support import formula


def test_the_ishigami_function(tmp_path):
    variables = {
        name: {"distribution": "uniform", "mean": 0, "std": math.pi / math.sqrt(3)} for name in "abc"
    }
    found = Study(
        variables=variables, limit_states={"g": "sin(a) + 7 * sin(b)**2 + 0.1 * c**4 * sin(a)"}
    ).sobol(4096, out=tmp_path)
    first, total = {"a": 0.3139, "b": 0.4424, "c": 0.0}, {"a": 0.5576, "b": 0.4424, "c": 0.2437}
    assert found.first_order["g"] == approx(first, abs=0.01)
    assert found.total["g"] == approx(total, abs=0.01)
    assert all(
        low <= total[name] <= high < low + 0.12 for name, (low, high) in found.total_interval["g"].items()
    )
    assert load_result(tmp_path) == found


def test_correlated_variables_are_refused():
    with pytest.raises(InputError, match="independent"):
        formula("x + y", [("x", "y", 0.5)], x=(0, 1), y=(0, 1)).sobol()


def test_every_response_of_a_frame_has_its_indices():
    study = load_example("two-storey")
    found = study.sobol(64)
    assert set(study.responses) <= set(found.total)
    assert max(found.total[next(iter(study.responses))].items(), key=lambda item: item[1])[0] == "ge"


def test_samples_without_a_value_spoil_the_indices():
    assert not formula("sqrt(x + 1) + y", x=(0, 1), y=(0, 1)).sobol(128).trustworthy

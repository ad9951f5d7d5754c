import math

import pytest
from matplotlib.figure import Figure
from pytest import approx

from benchmarks.sobol_coverage import OUTPUTS, trials
from rsdra import InputError, Sobol, Study, Variable, load_example, load_result, load_study, plot_sobol
from rsdra.analyses.sobol import upgraded_sobol
from rsdra.core.serialising import from_plain
from support import formula, strict_json

TAIL = """
[variables]
sa = { distribution = "lognormal", median = 1, dispersion = 0.4 }
soft = { distribution = "lognormal", median = 1, dispersion = 0.3 }

[limit_states]
residual = "3 - max(sa * soft - 3.5, 0)"
drift = "3 - sa * soft"
"""


def critical_codes(result):
    return [warning.code for warning in result.warnings if warning.severity == "critical"]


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
    found = formula("sqrt(x + 1) + y", x=(0, 1), y=(0, 1)).sobol(128)
    assert (found.trustworthy, critical_codes(found)) == (False, ["many-points-left-out"])


def test_without_an_output_that_varies_there_is_nothing_to_trust():
    found = formula("1 + 0 * x", x=(0, 1), y=(0, 1)).sobol(64)
    assert (found.trustworthy, critical_codes(found)) == (False, ["no-indices"])


def test_indices_that_a_few_points_carry_have_no_intervals_and_no_trust(rsdra, tmp_path):
    (tmp_path / "tail.toml").write_text(TAIL)
    code, printed, _ = rsdra("sobol", "tail.toml", "--json", "--out", "kept")
    intervals = strict_json(printed)["first_order_interval"]
    assert (code, intervals["residual"]["sa"]) == (3, [None, None])
    exact = math.expm1(0.4**2) / math.expm1(0.4**2 + 0.3**2)
    assert intervals["drift"]["sa"][0] < exact < intervals["drift"]["sa"][1]
    found = load_result(tmp_path / "kept")
    assert critical_codes(found) == ["few-points-carry-variance"]
    assert "not trustworthy" in plot_sobol(found, "residual", Figure().add_subplot()).get_xlabel()


def test_enough_points_find_the_index_of_a_tail(tmp_path):
    """By quadrature, the first-order index of `sa` is 0.208."""
    (tmp_path / "tail.toml").write_text(TAIL)
    found = load_study(tmp_path / "tail.toml").sobol(2**17)
    low, high = found.first_order_interval["residual"]["sa"]
    assert found.trustworthy
    assert low < 0.208 < high < low + 0.3


@pytest.mark.parametrize("name", ["lognormal, 1", "zero in 79 %", "a step in 2 %"])
def test_the_intervals_of_a_skewed_output_cover(name):
    held = trials(OUTPUTS[name], 1024, 60)
    assert len(held) > 40
    assert held.mean() >= 0.95
    assert held.mean(axis=0).min() >= 0.85


@pytest.mark.parametrize("dispersion", [0.1, 3])
def test_a_lone_variable_causes_all_of_the_variance(dispersion):
    found = formula("12 - x", x=Variable(distribution="lognormal", median=1, dispersion=dispersion)).sobol()
    assert found.first_order == found.total == {"g": {"x": 1.0}}
    assert found.trustworthy


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({}, True),
        (
            {"lost": 1, "warnings": ["1 of 128 points are left out, since an analysis did not complete."]},
            True,
        ),
        (
            {"lost": 2, "warnings": ["2 of 128 points are left out, since an analysis did not complete."]},
            False,
        ),
        ({"total": {}}, False),
    ],
)
def test_a_result_of_an_earlier_release_keeps_its_verdict(changes, verdict):
    stored = {"title": "", "seed": 0, "samples": 128, "lost": 0, "total": {"g": {"x": 1.0}}, "warnings": []}
    assert from_plain(Sobol, upgraded_sobol(stored | changes)).trustworthy == verdict

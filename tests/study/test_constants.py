"""Constants, gravity, lognormals by their median, and variables without scatter."""

import math

import pytest

from rsdra import InputError, Study, Variable, load_example, load_result
from support import answer, approximation, cantilever, formula

approx = pytest.approx
SECTION = {"E": "Es", "A": 1, "I": 1}


def test_constants_and_gravity_reach_every_expression(tmp_path):
    study = cantilever(
        SECTION,
        frame={"geometry": "linear", "masses": {"tip": ["W / g", 0, 0]}, "loads": {"tip": ["P", 0, 0]}},
        constants={"limit": "W / Es / 3", "Es": 1e3, "W": "2 * g"},
        variables={"P": {"distribution": "normal", "mean": 10, "std": 2}},
        limit_states={"text": "limit - x", "function": lambda x, limit, g=1: g * limit - x},
    )
    assert study.simulate().periods == approx([math.tau * math.sqrt(2 / 3e3)])
    answers = study.run(verify=False, out=tmp_path).limit_states
    assert [each.beta for each in answers.values()] == approx([9.80665 - 5] * 2, rel=1e-5)
    assert load_result(tmp_path).finished
    with pytest.raises(InputError, match="constants"):
        study.replace(constants={**study.constants, "Es": 2e3}).run(verify=False, out=tmp_path)


def test_gravity_yields_its_name():
    margins = [
        Study(units="kip-in", limit_states={"a": "g"}, **tables).simulate().limit_states["a"]
        for tables in (
            {},
            {"constants": {"g": 3}},
            {"variables": {"g": {"distribution": "normal", "mean": 4, "std": 1}}},
        )
    ]
    assert margins == approx([386.0886, 3, 4])


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"constants": {"a": "b", "b": "2 * a"}}, "depends on itself"),
        ({"constants": {"a": "R"}}, "constants.a: is a constant, so it cannot depend on 'R'"),
        ({"constants": {"R": 1}}, "constants.R: is also the name"),
        ({"constants": {"a": "1 / 0"}}, "constants.a: must be a finite"),
        ({"limit_states": {"a": "R - g"}}, "limit_states.a: `g` is gravity only"),
    ],
)
def test_refusals(tables, message):
    with pytest.raises(InputError, match=message):
        Study(variables={"R": {"distribution": "normal", "mean": 1, "std": 1}}, **tables)


def test_a_constant_out_of_range_names_the_key_that_uses_it():
    with pytest.raises(InputError, match=r"sections\.s\.E: must be above zero"):
        cantilever(SECTION, constants={"Es": -1})


def test_a_lognormal_by_its_median():
    study = formula("R - 1", R=Variable(distribution="lognormal", median=3, dispersion=0.4))
    assert study.simulate().variables == {"R": 3}
    form = approximation(study, "form")
    assert form.beta == approx(math.log(3) / 0.4)
    assert form.sensitivities["R"].mean == approx(1 / (3 * 0.4), rel=1e-4)
    assert approximation(study.with_means({"R": 2}), "form").beta == approx(math.log(2) / 0.4)
    assert study.solve("R", 4, verify=False).mean == approx(math.exp(1.6), rel=1e-3)
    change = study.redesign(covs={"R": math.sqrt(math.expm1(0.401**2))}).limit_states["g"]
    assert (change.predicted, change.reanalysed) == approx((math.log(3) / 0.401,) * 2, rel=2e-5)


@pytest.mark.parametrize("keys", [{"median": 1}, {"median": 1, "cov": 0.1}, {"mean": 1, "dispersion": 0.1}])
def test_a_median_goes_with_a_dispersion(keys):
    with pytest.raises(InputError, match="give `median` with `dispersion`"):
        Variable(distribution="lognormal", **keys)


@pytest.mark.parametrize(
    "method", ["form", "sorm", "mean-value", "response-surface", "monte-carlo", "subset"]
)
@pytest.mark.parametrize(
    "keys",
    [
        {"distribution": "weibull", "mean": 4, "cov": 0},
        {"distribution": "lognormal", "median": 4, "dispersion": 0},
    ],
)
def test_a_variable_without_scatter_is_a_constant(method, keys):
    study = formula("R - S", [("R", "S", 0.5)], R=(8, 2), S=Variable(**keys))
    assert answer(study, method=method).beta == approx(2, abs=0.04)


@pytest.mark.parametrize("example", ["portal", "two-storey"])
def test_moments_and_derivatives_with_a_constant(example):
    study = load_example(example).replace(correlations=[])
    name, variable = next(iter(study.variables.items()))
    without = study.replace(variables={**study.variables, name: variable.with_cov(0)})
    (response, ours), theirs = next(iter(without.moments().first_order.responses.items())), study.moments()
    slope, std = theirs.derivatives[response][name], variable.marginal.moments[1]
    assert ours.variance == approx(
        theirs.first_order.responses[response].variance - (slope * std) ** 2, rel=1e-6
    )
    assert math.isfinite(without.moments().second_order.responses[response].mean)

"""Every command answers, or says why not, when one variable varies or none does."""

import pytest

from support import strict_json

STUDY = """\
[variables]
x = {{ distribution = "normal", mean = 10, cov = {cov} }}
[limit_states]
g1 = "12 - x"
"""


@pytest.fixture
def ask(rsdra, tmp_path):
    def run(command, cov):
        (tmp_path / "s.toml").write_text(STUDY.format(cov=cov))
        return rsdra(*command.split(), "s.toml", "--jobs", 1, "--json")

    return run


def test_sobol_gives_a_lone_variable_indices_of_one(ask):
    code, out, _ = ask("sobol", 0.1)
    assert code == 0
    assert strict_json(out)["first_order"] == strict_json(out)["total"] == {"g1": {"x": 1.0}}


@pytest.mark.parametrize("method", ["form", "sorm", "mean-value", "quadratic", "response-surface"])
def test_each_approximation_takes_a_lone_variable(ask, method):
    code, out, _ = ask(f"run --method {method} --no-verify", 0.1)
    assert code == 0
    assert strict_json(out)["limit_states"]["g1"]["beta"] == pytest.approx(2, abs=1e-4)


@pytest.mark.parametrize("command", ["run", "sobol", "redesign --set x=11", "solve --for x --beta 3"])
def test_without_scatter_the_variables_are_named_as_the_cause(ask, command):
    code, _, err = ask(command, 0)
    assert code == 2
    assert "variable" in err

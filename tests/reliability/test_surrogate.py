import math

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from benchmarks.problems import PROBLEMS
from rsdra import load_example
from rsdra.reliability.surrogate.posterior import Posterior
from support import answer, formula


@pytest.mark.parametrize("name", ["RP8", "RP22", "RP25", "RP33", "RP111", "four-branch"])
def test_it_finds_a_known_probability_in_few_evaluations(name):
    result = PROBLEMS[name].study().run(surrogate=True)
    found = result.limit_states["g"]
    assert found.pf == approx(PROBLEMS[name].pf, rel=0.06)
    assert found.trustworthy and found.estimates["importance-sampling"].surrogate
    assert result.evaluations < 1500


def test_a_surrogate_that_is_wrong_leaves_the_answer_unbiased(monkeypatch):
    monkeypatch.setattr(Posterior, "predict", lambda self, u: ((2.7 - u[:, 0]) / 0.15, np.zeros(len(u))))
    found = [answer(formula("2.5 - x", x=(0, 1), y=(0, 1)), surrogate=True, seed=seed) for seed in range(6)]
    assert any(each.estimates["importance-sampling"].surrogate for each in found)
    assert np.mean([each.pf for each in found]) == approx(norm.sf(2.5), rel=0.03)  # it believes 0.61 of that


def test_a_margin_that_jumps_is_learnt():
    study = formula(lambda x, y: 1.0 + 0.1 * y if x + y < 3.5 else -math.inf, x=(0, 1), y=(0, 1))
    result = study.run(method="importance-sampling", surrogate=True)
    assert result.limit_states["g"].pf == approx(norm.sf(3.5 / math.sqrt(2)), rel=0.06)
    assert result.evaluations < 2000


def test_a_remote_region_that_no_gradient_points_to_is_found():
    study = formula(lambda x, y: min(3 - x, 50 * (3 + y)), x=(0, 1), y=(0, 1))
    assert answer(study, surrogate=True).pf == approx(2 * norm.sf(3), rel=0.06)


def test_where_it_cannot_help_sampling_goes_on_without():
    found = answer(PROBLEMS["RP63"].study(), surrogate=True, target_cov=0.1)
    assert found.pf == approx(PROBLEMS["RP63"].pf, rel=0.3)
    assert found.estimates["importance-sampling"].surrogate is False


def test_it_is_the_default_for_a_time_history_alone_and_the_digits_do_not_depend_on_the_workers():
    one, two = (load_example("two-storey").run(jobs=jobs) for jobs in (1, 2))
    assert one.limit_states == two.limit_states
    assert one.evaluations <= 600
    assert next(iter(one.limit_states.values())).pf == approx(0.00388, rel=0.05)
    assert not answer(formula("3 - x", x=(0, 1))).estimates["importance-sampling"].surrogate

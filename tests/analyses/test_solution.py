"""`solve` by sampling, where the true β of any mean is a closed form."""

import pytest
from pytest import approx

from support import formula


@pytest.mark.parametrize("first_beta", [1.9, 2.1])
def test_a_design_that_is_near_its_target_is_still_moved_onto_it(first_beta):
    """With these samples β has a standard error of 0.014, so the first mean is seven of them away."""
    study = formula("R - S", R=(4 + 0.5 * first_beta, 0.3), S=(4, 0.4))
    solution = study.solve("R", 2.0, method="monte-carlo", samples=40_000)
    assert (solution.mean - 4) / 0.5 == approx(2.0, abs=0.05)

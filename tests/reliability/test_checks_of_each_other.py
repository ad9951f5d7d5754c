"""Cases where one method, left to itself, would give a wrong number that looks valid."""

import pytest
from scipy.special import ndtr

from rsdra import Study

STANDARD = {name: {"distribution": "normal", "mean": 0, "std": 1} for name in "xy"}


def test_a_series_system_does_not_depend_on_the_scale_of_its_parts():
    study = Study(
        variables=STANDARD,
        limit_states={"far": "0.06 - 0.01 * y", "near": "400 - 100 * x"},
        systems={"either": {"series": ["far", "near"]}},
    )
    assert study.run(verify=False).limit_states["either"].pf == pytest.approx(ndtr(-4) + ndtr(-6), rel=0.01)


def test_subset_simulation_is_not_trusted_when_it_misses_a_steep_mode():
    study = Study(variables=STANDARD, limit_states={"g": "min(8 - y, 100 * (4 - x))"})
    answer = study.run(method="subset").limit_states["g"]
    assert not answer.trustworthy or answer.pf == pytest.approx(ndtr(-4), rel=0.5)
    assert answer.warnings

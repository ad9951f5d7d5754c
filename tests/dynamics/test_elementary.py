"""The vector exp, log and power agree with NumPy's, whatever the lane and its neighbours."""

import numpy as np
import pytest

from rsdra.dynamics.kernel.lanes import LANES, Lanes, exp, log, power
from rsdra.dynamics.kernel.llvm.rows import shifted
from rsdra.dynamics.kernel.routines import callable_from_python
from rsdra.dynamics.kernel.rows import Row

SPECIAL = [0.0, 5e-324, 1e-310, 0.5, 1.0, 2.0, 709.7, 710.0, 1.7e308, np.inf, np.nan]


class Operands(Row):
    x: Lanes
    y: Lanes


class Results(Row):
    exp: Lanes
    log: Lanes
    power: Lanes


def evaluate(operands, results, count):
    for block in range(count):
        given, found = shifted(operands, 2 * LANES * block), shifted(results, 3 * LANES * block)
        found.exp = exp(given.y)
        found.log = log(given.x)
        found.power = power(given.x, given.y)


def vector_results(x, y):
    blocks = -(-len(x) // LANES)
    operands = np.stack([np.resize(each, (blocks, LANES)) for each in (x, y)], axis=1)
    results = np.empty((blocks, 3, LANES))
    callable_from_python(evaluate, Operands, Results)(operands.ctypes.data, results.ctypes.data, blocks)
    return results.transpose(1, 0, 2).reshape(3, -1)[:, : len(x)]


def assert_as_numpy(x, y):
    with np.errstate(all="ignore"):
        for found, expected in zip(vector_results(x, y), (np.exp(y), np.log(x), x**y), strict=True):
            finite = np.isfinite(expected)
            np.testing.assert_array_equal(found[~finite], expected[~finite])
            np.testing.assert_array_max_ulp(found[finite], expected[finite], 2)


@pytest.mark.parametrize(("decades", "exponent"), [(1e-9, 750), (0.3, 100), (3, 100), (308, 2)])
def test_they_are_within_two_ulp(decades, exponent):
    rng = np.random.default_rng(1)
    assert_as_numpy(10 ** rng.uniform(-decades, decades, 10**5), rng.uniform(-exponent, exponent, 10**5))


def test_zeros_infinities_and_subnormal_numbers():
    x, y = np.meshgrid(SPECIAL, [*SPECIAL, *np.negative(SPECIAL)])
    assert_as_numpy(x.ravel(), y.ravel())


def test_a_negative_base_gives_nan():
    assert np.isnan(vector_results([-2.0, -np.inf], [0.5, 2.0])[1:]).all()


def test_the_bits_are_the_same_in_any_lane_and_beside_any_neighbour():
    rng = np.random.default_rng(2)
    x, y = np.append(rng.uniform(0, 9, 500), SPECIAL), np.append(SPECIAL, rng.normal(0, 9, 500))
    order = rng.permutation(len(x))[:301]
    np.testing.assert_array_equal(vector_results(x[order], y[order]), vector_results(x, y)[:, order])

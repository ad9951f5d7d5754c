"""Nataf's model: the correlation of two normals that gives two variables the one asked for."""

import math

import numpy as np

from rsdra.errors import InputError
from rsdra.probability.marginals import Marginal, Normal, normal_quadrature

_QUADRATURE_ERROR = 1e-9


def normal_correlation(first: Marginal, second: Marginal, wanted: float) -> float:
    if wanted == 0 or (isinstance(first, Normal) and isinstance(second, Normal)):
        return wanted
    from scipy.optimize import brentq  # slow to import, and most studies never get here

    if not math.isfinite(first.moments[1] * second.moments[1]):
        raise InputError("a variable without a finite variance has no correlation")
    z, weights = normal_quadrature()
    x, y = first.from_standard(z), second.from_standard(z)
    x, y_mean = x - weights @ x, weights @ y
    # The quadrature's own deviations, so that like variables reach exactly 1.
    deviations = math.sqrt(weights @ x**2) * math.sqrt(weights @ (y - y_mean) ** 2)

    def resulting(rho: float) -> float:
        paired = second.from_standard(rho * z[:, None] + math.sqrt(1 - rho * rho) * z)
        return float((weights * x) @ (paired - y_mean) @ weights / deviations)

    lowest, highest = resulting(-1.0), resulting(1.0)
    if not lowest - _QUADRATURE_ERROR <= wanted <= highest + _QUADRATURE_ERROR:
        raise InputError(
            f"a correlation of {wanted:g} is impossible for these two distributions, "
            f"which allow {lowest:.4g} to {highest:.4g}"
        )
    if not lowest + _QUADRATURE_ERROR < wanted < highest - _QUADRATURE_ERROR:
        return float(np.sign(wanted))
    return float(brentq(lambda rho: resulting(rho) - wanted, -1.0, 1.0, xtol=1e-12))

"""This module implements Nataf's (1962) model, which finds the correlation of the underlying normals.

By Mehler's formula the variables' correlation is Σ aₙ bₙ ρⁿ, where aₙ and bₙ are their coefficients in
the Hermite polynomials and ρ is the normals' correlation.
"""

import math
from functools import cache, lru_cache

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError
from rsdra.probability.marginals import Marginal, Normal, normal_quadrature

_TERMS = 60
_ROUNDING = 1e-9
_GRID = np.linspace(-1.0, 1.0, 201)


def normal_correlation(first: Marginal, second: Marginal, wanted: float) -> float:
    if wanted == 0 or (isinstance(first, Normal) and isinstance(second, Normal)):
        return wanted
    terms = _coefficients(first) * _coefficients(second)
    powers = np.arange(1, _TERMS + 1)
    on_grid = _grid_powers() @ terms
    lowest, highest = on_grid[[0, -1]]
    if not lowest - _ROUNDING <= wanted <= highest + _ROUNDING:
        raise InputError(
            f"a correlation of {wanted:g} is impossible for these two distributions, "
            f"which allow {lowest:.4g} to {highest:.4g}"
        )
    if not lowest + _ROUNDING < wanted < highest - _ROUNDING:
        return float(np.sign(wanted))
    rho = float(np.interp(wanted, on_grid, _GRID))
    for _ in range(3):  # Newton's method refines an error of about 1e-5.
        below = rho ** (powers - 1)
        rho -= float((rho * (terms @ below) - wanted) / ((powers * terms) @ below))
    return rho


@cache
def _grid_powers() -> Floats:
    return _GRID[:, None] ** np.arange(1, _TERMS + 1)


@lru_cache(maxsize=4096)
def _coefficients(marginal: Marginal) -> Floats:
    """Returns the Hermite coefficients from degree 1 up, scaled so that like variables can reach ρ = 1."""
    if not math.isfinite(marginal.moments[1]):
        raise InputError("a variable without a finite variance has no correlation")
    z, weights = normal_quadrature()
    x = marginal.from_standard(z)
    coefficients = (weights * (x - weights @ x)) @ _hermite_polynomials()
    return coefficients / np.linalg.norm(coefficients)


@cache
def _hermite_polynomials() -> Floats:
    """Returns the orthonormal Hermite polynomials at the quadrature's points."""
    norms = np.sqrt(np.cumprod(np.arange(1.0, _TERMS + 1)))
    return np.polynomial.hermite_e.hermevander(normal_quadrature()[0], _TERMS)[:, 1:] / norms

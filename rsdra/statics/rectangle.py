"""This module implements the 12-freedom Kirchhoff rectangle of Adini, Clough and Melosh.

Its corners run anticlockwise from the lower left, each with (z, rx, ry) = (w, ∂w/∂y, -∂w/∂x). In
ξ and η from -1 to 1, w is a complete cubic plus ξ³η and ξη³.
"""

import math

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.jets import Values
from rsdra.statics.elements import Parameters, dot, outer, scaled, vector
from rsdra.statics.triangle import hooke

CORNERS = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)]

_POWERS = [(i, j) for i in range(4) for j in range(4 - i)] + [(3, 1), (1, 3)]


def _monomials(xi: float, eta: float, by_xi: int = 0, by_eta: int = 0) -> Floats:
    """Returns each monomial at (ξ, η), differentiated `by_xi` times by ξ and `by_eta` times by η."""
    return np.array(
        [
            math.perm(i, by_xi) * math.perm(j, by_eta) * xi ** max(i - by_xi, 0) * eta ** max(j - by_eta, 0)
            for i, j in _POWERS
        ]
    )


_COEFFICIENTS = np.linalg.inv(
    [row for at in CORNERS for row in (_monomials(*at), _monomials(*at, 0, 1), -_monomials(*at, 1, 0))]
)
_GAUSS = list(zip(*np.polynomial.legendre.leggauss(3), strict=True))


def _shapes(xi: float, eta: float, by_xi: int = 0, by_eta: int = 0) -> Floats:
    return _monomials(xi, eta, by_xi, by_eta) @ _COEFFICIENTS


def _integral(first: tuple[int, int], second: tuple[int, int]) -> Floats:
    products = (
        u * v * np.outer(_shapes(xi, eta, *first), _shapes(xi, eta, *second))
        for xi, u in _GAUSS
        for eta, v in _GAUSS
    )
    return np.sum(list(products), axis=0)[:, :, None]


_XX, _YY, _XY = (2, 0), (0, 2), (1, 1)
_BENDING_X, _BENDING_Y, _TWISTING = _integral(_XX, _XX), _integral(_YY, _YY), _integral(_XY, _XY)
_COUPLING = _integral(_XX, _YY) + _integral(_YY, _XX)
_AREAS = np.sum([u * v * _shapes(xi, eta) for xi, u in _GAUSS for eta, v in _GAUSS], axis=0)[:, None]


def _size(p: Parameters) -> tuple[Values, Values, Values]:
    """Returns the half-sides, and the factors that turn the freedoms' slopes into those in ξ and η."""
    a, b = 0.5 * (p["x3"] - p["x1"]), 0.5 * (p["y3"] - p["y1"])
    return a, b, vector(*[1.0, b, a] * 4)


def stiffness(p: Parameters) -> Values:
    a, b, slopes = _size(p)
    rigidity = p["E"] * p["t"] ** 3 / (12.0 * (1.0 - p["nu"] ** 2)) / (a * b)
    return outer(slopes, slopes) * (
        scaled(rigidity * (b / a) ** 2, _BENDING_X)
        + scaled(rigidity * (a / b) ** 2, _BENDING_Y)
        + scaled(rigidity * p["nu"], _COUPLING)
        + scaled(rigidity * 2.0 * (1.0 - p["nu"]), _TWISTING)
    )


def load(p: Parameters) -> Values:
    a, b, slopes = _size(p)
    return (p["pressure"] * a * b)[:, None] * slopes * _AREAS


def stresses(p: Parameters, displacements: Values, at: tuple[float, float]) -> list[Values]:
    """Returns σx, σy and τxy on the face z = t/2, from the element's own curvatures at (ξ, η)."""
    a, b, slopes = _size(p)
    strains = (
        (-p["t"] * share / area)[:, None] * slopes * _shapes(*at, *by)[:, None]
        for share, area, by in ((0.5, a * a, _XX), (0.5, b * b, _YY), (1.0, a * b, _XY))
    )
    return [dot(row, displacements) for row in hooke(p, *strains)]

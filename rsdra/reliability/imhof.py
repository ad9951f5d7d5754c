"""This module finds the exact probability that a quadratic in standard normals fails, after Imhof (1961).

Imhof's integral inverts the characteristic function along the imaginary axis, where it gives
½ minus a number near ½. The same integrand is taken here on a path through its saddle point, which
keeps the relative accuracy of a far tail, and bent so that it decays instead of oscillating.
"""

import math

import numpy as np
from numpy.typing import NDArray

from rsdra.core.arrays import Floats
from rsdra.reliability.expansion import Expansion

_NEGLIGIBLE = 1e-9  # An eigenvalue or a slope below this share of the whole deviation is zero.
_PATH = np.linspace(0.0, 70.0, 7001)
_BENDS = (0.0, 0.5, -0.5)


def probability_of_failure(quadratic: Expansion) -> float:
    """Returns P(Q ≤ 0). In principal axes Q is constant + Σ (b z + λ z²), where any λ may be zero."""
    doubled, axes = np.linalg.eigh(quadratic.hessian)
    constant = float(quadratic(np.zeros_like(quadratic.centre)))
    slopes = (quadratic.gradient - quadratic.hessian @ quadratic.centre) @ axes
    deviation = math.hypot(*slopes, *(doubled / math.sqrt(2.0)))
    if deviation == 0:
        return float(constant <= 0)
    b, lam = (np.where(abs(v) > _NEGLIGIBLE * deviation, v / deviation, 0) for v in (slopes, doubled / 2))
    constant /= deviation
    if constant + lam.sum() >= 0:
        return _upper_tail(-constant, b, -lam)
    return 1.0 - _upper_tail(constant, b, lam)


def _upper_tail(constant: float, b: Floats, lam: Floats) -> float:
    """Returns P(Q > 0) = (1/2πi) ∫ M(t)/t dt, where M is the moment generating function of Q."""

    def exponent(t: NDArray[np.complex128]) -> NDArray[np.complex128]:
        poles = 1.0 - 2.0 * t[:, None] * lam
        terms = 0.5 * (t[:, None] * b) ** 2 / poles - 0.5 * np.log(poles)
        return t * constant + terms.sum(axis=1) - np.log(t)

    # The exponent is convex between 0 and the first pole; a fine scan finds its minimum well enough.
    odds = np.exp(np.linspace(-30.0, 30.0, 6001))
    candidates = odds / (1.0 + 2.0 * max(lam.max(), 0.0) * odds)
    heights = exponent(candidates.astype(np.complex128)).real
    saddle, height = candidates[heights.argmin()], heights.min()
    if heights.argmin() == len(heights) - 1 or height < -740:
        return 0.0
    poles = 1.0 - 2.0 * saddle * lam
    width = (saddle**-2 + np.sum(b * b / poles**3 + 2.0 * (lam / poles) ** 2)) ** -0.5

    def integrate(bend: float) -> tuple[float, float]:
        """Returns the integral's change when every second point is left out, and then the integral."""
        t = saddle + width * (1j * np.sinh(_PATH) + bend * (np.cosh(_PATH) - 1.0))
        with np.errstate(all="ignore"):
            terms = np.exp(exponent(t) - height) * (1j * np.cosh(_PATH) + bend * np.sinh(_PATH))
            terms = np.where(np.cumsum(abs(terms) < 1e-14) > 0, 0.0, terms.imag)
            fine, coarse = terms.sum() - 0.5, 2.0 * (terms[::2].sum() - 0.5)
            error = np.nan_to_num(abs(fine - coarse) + 1e-15 * abs(terms).sum(), nan=np.inf)
        return float(error), float(fine * _PATH[1] * width / math.pi)

    return math.exp(height) * min(map(integrate, _BENDS))[1]

"""This module searches for a design point: the point of g = 0 nearest the origin of standard normal space.

Each step solves the Hasofer-Lind-Rackwitz-Fiessler problem with a BFGS estimate of the curvature,
then backtracks until a merit function falls.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.probability.marginals import FARTHEST_Z
from rsdra.reliability.problem import LimitState, central_differences

Function = Callable[[Floats], Floats]

_LONGEST_STEP = 4.0
_MOST_BACKTRACKS = 10
_SUFFICIENT_DECREASE = 1e-4
# A slope below this share of g is none; the rounding of a central difference reaches a hundredth of it.
_NO_SLOPE = 1e-10
# Steps end on this grid. On a ridge or a crease, a rounding would otherwise grow until it chose the side.
_GRID = 2.0**-30


class Precision(NamedTuple):
    """A precision holds a search's step and tolerances, as lengths in standard normal space."""

    difference: float
    off_surface: float
    off_normal: float
    iterations: int


SMOOTH = Precision(difference=1e-4, off_surface=1e-6, off_normal=1e-4, iterations=100)
NONSMOOTH = Precision(difference=0.1, off_surface=2e-3, off_normal=0.05, iterations=30)
ROUGH = Precision(difference=0.1, off_surface=0.1, off_normal=0.5, iterations=8)


def precision_for(limit: LimitState) -> Precision:
    return NONSMOOTH if limit.problem.is_nonsmooth else SMOOTH


class Search(NamedTuple):
    """This is where a search ended. `fault` is empty if that is a design point."""

    u: Floats
    gradient: Floats
    fault: str = ""

    @property
    def alpha(self) -> Floats:
        """Returns the unit normal, which points into the failure region."""
        return -self.gradient / np.linalg.norm(self.gradient) + 0.0

    @property
    def beta(self) -> float:
        return float(np.copysign(np.linalg.norm(self.u), self.alpha @ self.u)) + 0.0


def search_from(
    g: Function, start: Floats, precision: Precision, is_known: Callable[[Floats], bool] = lambda u: False
) -> Search:
    varied = g.varied if isinstance(g, LimitState) else None
    u = start
    value, exact = _value_and_gradient(g, start)
    gradient = np.zeros_like(u)
    inverse_hessian = np.eye(len(u))
    step, multiplier, penalty = np.zeros_like(u), 0.0, 0.0
    for _ in range(precision.iterations):
        previous = gradient
        gradient = central_differences(g, u, precision.difference, varied) if exact is None else exact
        if not np.isfinite([value, *gradient]).all():
            return Search(u, previous, "the search met a point that collapses or has no value")
        size = np.abs(gradient).max()
        if not size > _NO_SLOPE * abs(value):
            return Search(u, gradient, "the limit state has no slope where the search stands")
        size *= np.linalg.norm(gradient / size)
        normal, distance = gradient / size, value / size
        is_aligned = np.linalg.norm(u - (u @ normal) * normal) <= precision.off_normal
        if is_aligned and abs(distance) <= precision.off_surface:
            return Search(u, normal)

        inverse_hessian = _updated(inverse_hessian, step, step + multiplier * (gradient - previous))
        across = inverse_hessian @ normal
        pull = (distance - across @ u) / (across @ normal)
        direction = -inverse_hessian @ u - pull * across
        multiplier = pull / size
        penalty = max(2.0 * abs(pull), 1.0) / size
        if is_known(u) and is_known(u + direction):
            return Search(u, gradient, "it came back to a known design point")
        moved = _backtrack(g, u, value, direction, penalty)
        if moved is None:
            return Search(u, gradient, "no step brought the search nearer to the limit surface")
        step = moved[0] - u
        u, value, exact = moved
        if np.linalg.norm(u) > FARTHEST_Z:
            return Search(u, gradient, "the limit surface is out of reach of the variables")
    return Search(u, gradient, f"it did not converge in {precision.iterations} iterations")


def _value_and_gradient(g: Function, u: Floats) -> tuple[float, Floats | None]:
    return g.value_and_gradient(u) if isinstance(g, LimitState) else (float(g(u[None])[0]), None)


def _backtrack(
    g: Function, u: Floats, value: float, direction: Floats, penalty: float
) -> tuple[Floats, float, Floats | None] | None:
    """Steps along `direction`, halving the step until the merit ½|u|² + penalty |g| has fallen enough."""
    merit = 0.5 * u @ u + penalty * abs(value)
    slope = u @ direction - penalty * abs(value)
    share = _LONGEST_STEP / max(float(np.linalg.norm(direction)), _LONGEST_STEP)
    for _ in range(_MOST_BACKTRACKS):
        trial = np.round((u + share * direction) / _GRID) * _GRID
        value, exact = _value_and_gradient(g, trial)
        if 0.5 * trial @ trial + penalty * abs(value) <= merit + _SUFFICIENT_DECREASE * share * slope:
            return trial, value, exact
        share *= 0.5
    return None


def _updated(inverse_hessian: Floats, step: Floats, change: Floats) -> Floats:
    """Makes the BFGS update. Where the curvature is not positive, it resets to the safer HL-RF step."""
    agreement = step @ change
    if not 0.02 * (step @ step) < agreement < 1e4 * (step @ step):
        return np.eye(len(step))
    projector = np.eye(len(step)) - np.outer(step, change) / agreement
    return projector @ inverse_hessian @ projector.T + np.outer(step, step) / agreement


def boundary_towards_origin(g: Function, beyond: Floats, origin_fails: bool = False) -> Floats:
    """Returns a point just short of where the ray from the origin to `beyond` crosses the limit surface."""
    inner, outer = 0.0, 1.0
    for _ in range(2):  # eight points a round fill the kernel's lanes
        shares = np.linspace(inner, outer, 10)
        crossed = np.append((g(shares[1:-1, None] * beyond) > 0) == origin_fails, True)
        inner, outer = shares[np.argmax(crossed) :][:2]
    return inner * beyond

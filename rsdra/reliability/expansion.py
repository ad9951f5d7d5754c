"""This module expands a limit state to second order in standard normal space."""

from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.reliability.problem import LimitState
from rsdra.reliability.search import Function


class Expansion(NamedTuple):
    centre: Floats
    value: float
    gradient: Floats
    hessian: Floats

    def __call__(self, u: Floats) -> Floats:
        offsets = u - self.centre
        bending = 0.5 * np.sum(offsets @ self.hessian * offsets, axis=-1)
        return self.value + offsets @ self.gradient + bending


def expand(g: Function, centre: Floats, step: float) -> Expansion | None:
    """Expands g by central differences at k² + k + 1 points, or returns None if g is not finite at one."""
    k = len(centre)
    i, j = np.triu_indices(k, 1)
    axes = step * np.eye(k)
    offsets = np.concatenate([axes, axes[i] + axes[j]])
    values = g(centre + np.concatenate([np.zeros((1, k)), offsets, -offsets]))
    if not np.isfinite(values).all():
        return None
    ahead, behind = np.split(values[1:], 2)
    bending = (ahead + behind - 2.0 * values[0]) / step**2
    hessian = np.diag(bending[:k])
    hessian[i, j] = hessian[j, i] = 0.5 * (bending[k:] - bending[i] - bending[j])
    return Expansion(centre, float(values[0]), (ahead - behind)[:k] / (2.0 * step), hessian)


def slopes_of(g: Function, centre: Floats, step: float) -> tuple[float, Floats] | None:
    """Returns g and its gradient from 2k + 1 points, or None if g is not finite at one of them."""
    axes = step * np.eye(len(centre))
    values = g(centre + np.concatenate([np.zeros((1, len(centre))), axes, -axes]))
    if not np.isfinite(values).all():
        return None
    ahead, behind = np.split(values[1:], 2)
    return float(values[0]), (ahead - behind) / (2.0 * step)


def expand_limit_state(limit: LimitState, u: Floats) -> Expansion | None:
    """Expands the limit state at `u`, from exact derivatives where the model has them."""
    exact = limit.exact_at(limit.space.to_physical(u), order=2)
    if exact is None or exact.second is None:
        return expand(limit, u, curvature_step(limit.problem.is_nonsmooth))
    slopes, bends = limit.space.slopes(u)
    root = limit.space.root * limit.varied
    hessian = exact.second * np.outer(slopes, slopes) + np.diag(exact.first * bends)
    return Expansion(u, float(exact.value), (exact.first * slopes) @ root, root.T @ hessian @ root)


def curvature_step(is_nonsmooth: bool) -> float:
    return 0.5 if is_nonsmooth else 5e-3

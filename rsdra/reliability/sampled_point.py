"""The design point, the importances and the sensitivities that sampled failures show.

Only `on_limit_surface` costs analyses.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Bools, Floats
from rsdra.probability.marginals import Marginal, mean_beyond, normal_quadrature
from rsdra.probability.space import Space
from rsdra.reliability.estimate import Estimate, Sensitivity
from rsdra.reliability.problem import LimitState, fails
from rsdra.reliability.search import Search
from rsdra.reliability.sensitivities import changes_of, sensitivities_at

_FEWEST_EFFECTIVE = 20.0
_MOST_MODES, _SHIFTS = 8, 6
_WITHIN_A_MODE = 0.3  # of the mode's distance, along its direction
_COMMON_FAILURE = 0.3
_STEP = 1e-3
_ON_A_RAY = 8


class Failures(NamedTuple):
    """Points of standard normal space, and weights that add up to Pf."""

    u: Floats
    weights: Floats


def with_sampled_point(estimate: Estimate, space: Space, failures: Failures) -> Estimate:
    """Unchanged if too few failures carry the estimate."""
    u, weights = failures
    if estimate.beta is None or not len(u) or weights.sum() ** 2 < _FEWEST_EFFECTIVE * (weights @ weights):
        return estimate
    shares = weights / weights.sum()
    modes = [np.ones(len(u), bool)] if (estimate.pf or 0.0) > _COMMON_FAILURE else _modes_of(u, shares)
    centres, variances = map(np.array, zip(*(_centre_of(u[own], shares[own]) for own in modes), strict=True))
    # A square is too large by its own variance, on average.
    squares = np.maximum(centres**2 - variances, 0.0)
    importance = [shares[own].sum() for own in modes] @ (
        squares / np.maximum(squares.sum(axis=1, keepdims=True), 1e-300)
    )
    depth = float(np.linalg.norm(centres[0]))
    if squares[0].sum() <= 9.0 * math.sqrt(2.0 * (variances[0] ** 2).sum()) or depth < 0.5 * mean_beyond(
        estimate.beta
    ):
        return replace(estimate, sensitivities=_sensitivities(space, failures, estimate.beta, None))
    alpha = centres[0] / depth
    point = Search(alpha * _plane_with_mean(depth), -alpha)
    return replace(
        estimate,
        design_point=space.named(space.to_physical(point.u)),
        alpha=space.named(alpha),
        alpha_error=space.named(
            np.sqrt(
                (1 - alpha**2) ** 2 * variances[0]
                + alpha**2 * (alpha**2 @ variances[0] - alpha**2 * variances[0])
            )
            / depth
        ),
        importance=space.named(importance / importance.sum()),
        sensitivities=_sensitivities(space, failures, estimate.beta, point),
    )


def on_limit_surface(estimate: Estimate, limit: LimitState) -> Estimate:
    """Moves a sampled design point along its direction to where the true g is zero, if that is nearby."""
    if not estimate.design_point or limit.remaining < 2 * _ON_A_RAY:
        return estimate
    limit.problem.announce("Locating the design point")
    u, spent = limit.space.to_standard(np.array(list(estimate.design_point.values()))), limit.evaluations
    shares = np.linspace(0.75, 1.6, _ON_A_RAY)
    g = limit(shares[:, None] * u)
    if (first := int(fails(g).argmax())) and not np.isnan(g[first]):
        finer = np.linspace(shares[first - 1], shares[first], _ON_A_RAY)
        g = np.concatenate([g[first - 1 : first], limit(finer[1:-1, None] * u), g[first : first + 1]])
        ends = [first := int(fails(g).argmax()), first - 1]
        share = np.interp(0.0, g[ends], finer[ends]) if np.isfinite(g[first]) else finer[first]
        estimate = replace(estimate, design_point=limit.space.named(limit.space.to_physical(share * u)))
    return replace(estimate, evaluations=estimate.evaluations + limit.evaluations - spent)


def _centre_of(u: Floats, shares: Floats) -> tuple[Floats, Floats]:
    """With the variance of each of its coordinates."""
    shares = shares / shares.sum()
    return shares @ u, shares**2 @ (u - shares @ u) ** 2


def _modes_of(u: Floats, shares: Floats) -> list[Bools]:
    """Which failures lie in each direction, with the likeliest first."""
    modes, left, distances = list[Bools](), np.ones(len(u), bool), np.linalg.norm(u, axis=1)
    while len(modes) < _MOST_MODES and shares[left].sum() > 0.1:
        centre = u[np.argmin(np.where(left & (shares > 0.01 * shares.mean()), distances, np.inf))]
        own = left & (u @ centre > 0)
        for _ in range(_SHIFTS):
            if shares[own].sum() <= 0:
                break
            centre = shares[own] @ u[own] / shares[own].sum()
            own = left & (u @ centre > _WITHIN_A_MODE * (centre @ centre))
        if shares[own].sum() <= 0.01:
            break
        modes.append(own)
        left = left & ~own
    return sorted(modes, key=lambda own: -shares[own].sum()) or [left]


def _plane_with_mean(depth: float) -> float:
    """The distance of the plane behind which failures would lie this deep on average."""
    distance = depth - 1.0 / max(depth, 0.3)
    for _ in range(20):  # Newton's method, on a convex function
        mean = mean_beyond(distance)
        distance = max(distance - (mean - depth) / (mean * (mean - distance)), -8.0)
    return distance


def _sensitivities(
    space: Space, failures: Failures, beta: float, point: Search | None
) -> dict[str, Sensitivity] | None:
    """dPf/dθ is the weights times d ln f/dθ; but first-order where θ moves the variable's range."""
    if space.is_singular:
        return None
    z, found = failures.u @ space.root, {}
    pull = np.linalg.solve(space.root, failures.u.T).T if space.correlations else z
    first_order = point and sensitivities_at(space, point)
    grid, grid_weights = normal_quadrature()
    grid, grid_weights = grid[np.abs(grid) < 6], grid_weights[np.abs(grid) < 6]
    for index, (name, variable) in enumerate(space.variables.items()):
        figures: list[tuple[float, float]] = []
        for step, changed in changes_of(variable):
            with np.errstate(all="ignore"):
                shift, slope = _shift(variable.marginal, changed, step, z[:, index])
                on_grid, grid_slope = _shift(variable.marginal, changed, step, grid)
                terms = (
                    failures.weights
                    * (slope - pull[:, index] * shift)
                    * -math.sqrt(math.tau)
                    * math.exp(0.5 * beta**2)
                )
                scores = grid_slope - grid * on_grid
            if np.isfinite(terms).all() and abs(grid_weights @ scores) < 0.02 * math.sqrt(
                grid_weights @ scores**2
            ):
                # Much of the error is that of Pf itself, which β shares.
                total, share = float(terms.sum()), failures.weights / failures.weights.sum()
                figures.append(
                    (
                        total,
                        float(
                            np.linalg.norm(
                                terms - total * share * min(max(beta, 0.0) / mean_beyond(beta), 1.0)
                            )
                        ),
                    )
                )
        if len(figures) == 2:
            (to_mean, mean_error), (to_std, std_error) = figures
            at = abs(variable.median or variable.mean or 0.0)
            found[name] = Sensitivity(
                to_mean, to_std * at if at else None, mean_error, std_error * at if at else None
            )
        elif first_order and name in first_order:
            found[name] = first_order[name]
    return found


def _shift(marginal: Marginal, changed: Marginal, step: float, z: Floats) -> tuple[Floats, Floats]:
    """dz/dθ at a fixed value of the variable, and its slope in z."""
    above, below = (
        (changed.to_standard(marginal.from_standard(at)) - at) / step for at in (z + _STEP, z - _STEP)
    )
    return 0.5 * (above + below), (above - below) / (2 * _STEP)

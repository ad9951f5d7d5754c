"""This module reads the design point, the importances and the sensitivities from sampled failures.

Only `on_limit_surface` costs analyses.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Bools, Floats
from rsdra.core.warnings import note
from rsdra.probability.marginals import mean_beyond
from rsdra.probability.space import Space
from rsdra.reliability.estimate import Estimate
from rsdra.reliability.problem import LimitState, fails
from rsdra.reliability.sampled_sensitivities import sampled_sensitivities

_FEWEST_EFFECTIVE = 20.0
_MOST_MODES, _SHIFTS = 8, 6
# A failure joins a mode once it is this share of the mode's distance along its direction.
_WITHIN_A_MODE = 0.3
_SAME_MODE = 0.7  # the cosine between two design points
_COMMON_FAILURE = 0.3
_ON_A_RAY = 8


class Failures(NamedTuple):
    """This class holds points of standard normal space, and weights that add up to Pf."""

    u: Floats
    weights: Floats


def with_sampled_point(
    estimate: Estimate, space: Space, failures: Failures, regions: Sequence[Floats] = ()
) -> Estimate:
    """Add what the failures show to an estimate, and a note of any sensitivities that they cannot give.

    `regions` are the design points that a search has found, by which the failures' modes are told apart.
    """
    u, weights = failures
    if estimate.beta is None or not weights.sum() > 0:
        return estimate
    shares = weights / weights.sum()
    if _FEWEST_EFFECTIVE * (shares @ shares) > 1:
        if not estimate.converged:
            return estimate
        return _noting(estimate, "too few failures were sampled. More samples would give them")
    return _with_design_point(_with_sensitivities(estimate, space, failures), space, u, shares, regions)


def _with_sensitivities(estimate: Estimate, space: Space, failures: Failures) -> Estimate:
    if space.is_singular:
        return _noting(estimate, "`correlations` tie some variables together perfectly")
    found = sampled_sensitivities(space, *failures, estimate.beta or 0.0)
    estimate = replace(estimate, sensitivities=found)
    with_means = [name for name, each in space.variables.items() if each.median or each.mean is not None]
    if missing := [name for name in with_means if name not in found]:
        return _noting(
            estimate, f"those to {', '.join(missing)} are not finite. `redesign` reanalyses a change"
        )
    return estimate


def _noting(estimate: Estimate, reason: str) -> Estimate:
    warning = note("sensitivities-left-out", f"Sensitivities are left out, since {reason}.")
    return replace(estimate, warnings=(*estimate.warnings, warning))


def _with_design_point(
    estimate: Estimate, space: Space, u: Floats, shares: Floats, regions: Sequence[Floats]
) -> Estimate:
    """Add the likeliest mode's design point and every mode's importances, if failures lie in a direction."""
    modes = [np.ones(len(u), bool)]
    if (estimate.pf or 0.0) <= _COMMON_FAILURE:
        modes = _modes_at(regions, u, shares) or _modes_of(u, shares)
    centres, variances = map(np.array, zip(*(_centre_of(u[own], shares[own]) for own in modes), strict=True))
    # A square is too large by its own variance, on average.
    squares = np.maximum(centres**2 - variances, 0.0)
    importance = [shares[own].sum() for own in modes] @ (
        squares / np.maximum(squares.sum(axis=1, keepdims=True), 1e-300)
    )
    depth = float(np.linalg.norm(centres[0]))
    is_noise = squares[0].sum() <= 9.0 * math.sqrt(2.0 * (variances[0] ** 2).sum())
    if is_noise or depth < 0.5 * mean_beyond(estimate.beta):
        return estimate
    alpha = centres[0] / depth
    return replace(
        estimate,
        design_point=space.named(space.to_physical(alpha * _plane_with_mean(depth))),
        alpha=space.named(alpha),
        alpha_error=space.named(
            np.sqrt(
                (1 - alpha**2) ** 2 * variances[0]
                + alpha**2 * (alpha**2 @ variances[0] - alpha**2 * variances[0])
            )
            / depth
        ),
        importance=space.named(importance / importance.sum()),
    )


def on_limit_surface(estimate: Estimate, limit: LimitState) -> Estimate:
    """Moves a sampled design point along its direction to where the true g is zero, if that is nearby."""
    if not estimate.design_point or limit.remaining < 2 * _ON_A_RAY:
        return estimate
    limit.problem.announce("Locating the design point")
    u = limit.space.to_standard(np.array(list(estimate.design_point.values())))
    spent = limit.evaluations
    shares = np.linspace(0.75, 1.6, _ON_A_RAY)
    g = limit(shares[:, None] * u)
    if (first := int(fails(g).argmax())) and not np.isnan(g[first]):
        finer = np.linspace(shares[first - 1], shares[first], _ON_A_RAY)
        g = np.concatenate([g[first - 1 : first], limit(finer[1:-1, None] * u), g[first : first + 1]])
        first = int(fails(g).argmax())
        ends = [first, first - 1]
        share = np.interp(0.0, g[ends], finer[ends]) if np.isfinite(g[first]) else finer[first]
        estimate = replace(estimate, design_point=limit.space.named(limit.space.to_physical(share * u)))
    return replace(estimate, evaluations=estimate.evaluations + limit.evaluations - spent)


def _centre_of(u: Floats, shares: Floats) -> tuple[Floats, Floats]:
    """Returns the weighted mean of the points, and the variance of each of its coordinates."""
    shares = shares / shares.sum()
    return shares @ u, shares**2 @ (u - shares @ u) ** 2


def _modes_at(regions: Sequence[Floats], u: Floats, shares: Floats) -> list[Bools]:
    """Give each failure to the plane that it is furthest behind. The likeliest mode comes first."""
    distinct: list[Floats] = []
    for point in sorted(regions, key=lambda each: round(float(each @ each), 6)):
        # Regions in much the same direction are bumps on one mode's surface.
        if all(
            point @ other < _SAME_MODE * np.linalg.norm(point) * np.linalg.norm(other) for other in distinct
        ):
            distinct.append(point)
    regions = distinct
    if not 1 < len(regions) <= _MOST_MODES:
        return []
    betas = np.linalg.norm(regions, axis=1)
    owners = np.argmax(u @ np.transpose(regions) / betas - betas, axis=1)
    modes = [owners == owner for owner in range(len(regions))]
    return sorted((own for own in modes if shares[own].sum() > 0.01), key=lambda own: -shares[own].sum())


def _modes_of(u: Floats, shares: Floats) -> list[Bools]:
    """Groups the failures by direction into modes, with the likeliest first."""
    modes = list[Bools]()
    left = np.ones(len(u), bool)
    distances = np.linalg.norm(u, axis=1)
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
    return sorted(_by_nearest_centre(u, shares, modes), key=lambda own: -shares[own].sum()) or [left]


def _by_nearest_centre(u: Floats, shares: Floats, modes: list[Bools]) -> list[Bools]:
    """Share the failures out again, since the modes that were found first took some of the others'."""
    if len(modes) < 2:
        return modes
    centres = np.array([_centre_of(u[own], shares[own])[0] for own in modes])
    nearest = np.argmax(u @ centres.T - 0.5 * np.sum(centres**2, axis=1), axis=1)
    shared_out = [np.any(modes, axis=0) & (nearest == index) for index in range(len(modes))]
    return [own for own in shared_out if shares[own].sum() > 0]


def _plane_with_mean(depth: float) -> float:
    """Returns the distance of the plane behind which failures would lie this deep on average."""
    distance = depth - 1.0 / max(depth, 0.3)
    for _ in range(20):  # Newton's method, on a convex function
        mean = mean_beyond(distance)
        distance = max(distance - (mean - depth) / (mean * (mean - distance)), -8.0)
    return distance

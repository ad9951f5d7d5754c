"""Looks for all of a limit state's design points, since the first one found may not be the nearest."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from rsdra.arrays import Bools, Floats
from rsdra.reliability.problem import LimitState, OutOfEvaluations, fails
from rsdra.reliability.search import JAGGED, SMOOTH, Search, boundary_towards_origin, search_from

_MOST_RESTARTS = 8
# A design point this much farther out than the nearest adds little to the probability.
_RELEVANT_MARGIN = 1.0
_SAME_POINT = 0.3
_BLIND_RADII: tuple[float, ...] = (2.0, 4.0, 7.0, 12.0)


def find_design_points(limit: LimitState) -> tuple[list[Search], Search]:
    """The design points, nearest first, and the search from the means however it ended."""
    precision = JAGGED if limit.problem.is_jagged else SMOOTH
    space = limit.space
    first = search_from(limit, space.to_standard(space.nominal), precision)
    origin_fails = bool(fails(limit(np.zeros((1, space.dimension))))[0])
    found: list[Search] = []

    def keep(search: Search) -> None:
        if search.fault or any(np.linalg.norm(search.u - other.u) <= _SAME_POINT for other in found):
            return
        # The far side of a failure region also has a stationary point, with the wrong sign.
        if (search.beta < 0) == origin_fails or abs(search.beta) <= precision.off_normal:
            found.append(search)
            found.sort(key=lambda point: abs(point.beta))

    keep(first)
    if not found and not first.fault:
        first = first._replace(fault="the search ended on the far side of a failure region")
    restarts, probed = 0, None
    with suppress(OutOfEvaluations):
        while restarts < _MOST_RESTARTS and (probed is None or (found and found[0] is not probed)):
            probed = found[0] if found else first
            beyond = _probe(limit, found[0].u if found else None, origin_fails)
            while restarts < _MOST_RESTARTS:
                beyond = beyond[~lie_behind(beyond, [point.u for point in found], 1.0)]
                if not len(beyond):
                    break
                start = boundary_towards_origin(limit, beyond[0], origin_fails)
                keep(search_from(limit, start, precision))
                beyond, restarts = beyond[1:], restarts + 1
    reach = abs(found[0].beta) + _RELEVANT_MARGIN if found else 0.0
    return [point for point in found if abs(point.beta) <= reach], first


def lie_behind(points: Floats, design_points: Sequence[Floats], share: float) -> Bools:
    """Whether each point is past a plane across one of the design points, at `share` of its distance."""
    behind = np.zeros(len(points), bool)
    for u in design_points:
        behind |= points @ u >= share * (u @ u)
    return behind


def _probe(limit: LimitState, nearest: Floats | None, origin_fails: bool) -> Floats:
    """Points across the limit surface: on the axes, and mirror images of the nearest design point."""
    axes = np.eye(limit.space.dimension)
    if nearest is None:
        scattered = np.random.default_rng(0).standard_normal((8, len(axes)))
        others, radii = np.concatenate([scattered, -scattered]), _BLIND_RADII
    else:
        others = np.concatenate([[-nearest], nearest * (1.0 - 2.0 * axes)])
        others = others[np.linalg.norm(others - nearest, axis=1) > _SAME_POINT]
        radii = (float(np.linalg.norm(nearest)) + _RELEVANT_MARGIN,)
    directions = np.concatenate([axes, -axes, others / np.linalg.norm(others, axis=1)[:, None]])
    for radius in radii:
        # Probing is a guess, and no reason to report samples that are not physical.
        points = radius * directions
        points = points[limit.problem.admissible(limit.space.to_physical(points))]
        if len(beyond := points[fails(limit(points)) != origin_fails]):
            break
    return beyond

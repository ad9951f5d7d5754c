"""This module looks for all design points, since the first one found may not be the nearest."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from rsdra.core.arrays import Bools, Floats
from rsdra.core.ties import ascending
from rsdra.reliability.problem import LimitState, OutOfEvaluations, fails
from rsdra.reliability.search import Search, boundary_towards_origin, precision_for, search_from

_MOST_POINTS, _MOST_FRUITLESS = 10, 4
_SCATTERED_PAIRS = 8
# A design point this much farther out than the nearest adds little to the probability. Neither this nor the
# radii are round, or a probe would land on the surface of a limit state that is written in round numbers.
_RELEVANT_MARGIN = 1.001
_SAME_POINT = 0.3
_BLIND_RADII: tuple[float, ...] = (2.001, 4.001, 7.001, 12.001)


def find_design_points(limit: LimitState) -> tuple[list[Search], str]:
    """Returns the design points, nearest first, and the reason to give if there are none."""
    precision = precision_for(limit)
    space = limit.space
    first = search_from(limit, space.to_standard(space.nominal) * limit.varied, precision)
    origin_fails = bool(fails(limit(np.zeros((1, space.dimension))))[0])
    found: list[Search] = []

    def is_known(u: Floats) -> bool:
        return any(np.linalg.norm(u - other.u) <= _SAME_POINT for other in found)

    def keep(search: Search) -> bool:
        if search.fault or is_known(search.u):
            return False
        # The far side of a failure region also has a stationary point, with the wrong sign.
        if (search.beta < 0) != origin_fails and abs(search.beta) > precision.off_normal:
            return False
        found.append(search)
        # Of points that are as near as a search can tell, the one that was found first leads.
        order = ascending([abs(point.beta) for point in found], 2 * precision.off_surface)
        found[:] = [found[index] for index in order]
        return True

    keep(first)
    fruitless, probed = 0, None
    with suppress(OutOfEvaluations):
        while probed is None or (found and found[0] is not probed):
            probed = found[0] if found else first
            beyond = _probe(limit, found[0].u if found else None, origin_fails)
            while fruitless < _MOST_FRUITLESS and len(found) < _MOST_POINTS:
                beyond = beyond[~lie_behind(beyond, [point.u for point in found], 1.0)]
                if not len(beyond):
                    break
                start = boundary_towards_origin(limit, beyond[0], origin_fails)
                fruitless += not keep(search_from(limit, start, precision, is_known))
                beyond = beyond[1:]
    reach = abs(found[0].beta) + _RELEVANT_MARGIN if found else 0.0
    fault = first.fault or "the search ended on the far side of a failure region"
    return [point for point in found if abs(point.beta) <= reach], fault


def lie_behind(points: Floats, design_points: Sequence[Floats], share: float) -> Bools:
    """Says whether each point is past a plane across one of the design points, at `share` of its distance."""
    behind = np.zeros(len(points), bool)
    for u in design_points:
        behind |= points @ u >= share * (u @ u)
    return behind


def _probe(limit: LimitState, nearest: Floats | None, origin_fails: bool) -> Floats:
    """Returns the probes that lie beyond the limit surface.

    They are on the axes, scattered, or mirror images of the nearest design point.
    """
    axes = np.eye(limit.space.dimension)
    scattered = np.random.default_rng(0).standard_normal((_SCATTERED_PAIRS, len(axes)))
    directions = np.concatenate([axes, -axes, scattered, -scattered])
    radii = _BLIND_RADII
    if nearest is not None:
        if origin_fails:  # scattered points would mostly be safe, and each would start a search
            directions = directions[: 2 * len(axes)]
        mirrored = np.concatenate([[-nearest], nearest * (1.0 - 2.0 * axes)])
        mirrored = mirrored[np.linalg.norm(mirrored - nearest, axis=1) > _SAME_POINT]
        directions = np.concatenate([mirrored / np.linalg.norm(nearest), directions])
        radii = (float(np.linalg.norm(nearest)) + _RELEVANT_MARGIN,)
    for radius in radii:
        # Probing is a guess, and no reason to report samples that are not physical.
        points = radius * directions * limit.varied
        points = points[limit.problem.admissible(limit.space.to_physical(points))]
        beyond = points[fails(limit(points)) != origin_fails]
        if len(beyond):
            break
    return beyond

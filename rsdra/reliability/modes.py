"""This module finds a point near each failure mode of a system, from the design points of its parts."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TypeVar

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.reliability.problem import CutSets, LimitState, OutOfEvaluations, fails
from rsdra.reliability.search import ROUGH, Search, search_from

_Part = TypeVar("_Part")
_BEYOND = (0.3, 1.0)  # A mode's point is tried this much farther out in standard normal space.


def candidates_of_modes(limit: LimitState, cut_sets: CutSets) -> list[Floats]:
    """Returns those of `points_of_modes` just beyond which the limit state truly fails."""
    searches: dict[str, Search] = {}
    with suppress(OutOfEvaluations):
        for name in dict.fromkeys(part for cut in cut_sets for part in cut):
            part = LimitState(limit.problem, name, limit.remaining)
            part.varied = limit.problem.reaches(name)
            try:
                if (
                    part.varied.any()
                    and not (found := search_from(part, np.zeros(limit.space.dimension), ROUGH)).fault
                ):
                    searches[name] = found
            finally:
                limit.evaluations += part.evaluations
    points = points_of_modes(searches, cut_sets)
    if not len(points) or len(points) * len(_BEYOND) > limit.remaining:
        return []
    further = [points * (1.0 + step / np.linalg.norm(points, axis=1, keepdims=True)) for step in _BEYOND]
    return list(points[fails(limit(np.vstack(further))).reshape(len(_BEYOND), -1).any(axis=0)])


def points_of_modes(searches: Mapping[_Part, Search], cut_sets: Sequence[Sequence[_Part]]) -> Floats:
    """Returns one point for each cut set, from its linearised parts.

    Of several parts it lies inside their intersection, since samples around its corner seldom hit it.
    """
    from rsdra.reliability.intersections import inner_point, nearest_point

    points = []
    for cut in cut_sets:
        if known := [searches[part] for part in cut if part in searches]:
            planes = (
                np.array([each.alpha @ each.u for each in known]),
                np.array([each.alpha for each in known]),
            )
            if (corner := nearest_point(*planes)) is not None and np.linalg.norm(corner) > 1e-6:
                points.append(inner_point(*planes) if len(known) > 1 else corner)
    return np.unique(np.round(points, 6), axis=0)

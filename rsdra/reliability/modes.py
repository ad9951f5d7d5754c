"""Points near which each mode of a system fails, from its parts' own design points, whatever their scales."""

from contextlib import suppress

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.reliability.problem import CutSets, LimitState, OutOfEvaluations, fails
from rsdra.reliability.search import ROUGH, Search, search_from

_BEYOND = (0.3, 1.0)  # in standard normal space


def candidates_of_modes(limit: LimitState, cut_sets: CutSets) -> list[Floats]:
    """One for each cut set that truly fails just beyond the nearest point of its linearised parts."""
    from rsdra.reliability.intersections import nearest_point  # slow to import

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
    corners = []
    for cut in cut_sets:
        if known := [searches[name] for name in cut if name in searches]:
            corner = nearest_point(
                np.array([each.alpha @ each.u for each in known]), np.array([each.alpha for each in known])
            )
            corners += [corner] if corner is not None and np.linalg.norm(corner) > 1e-6 else []
    if not corners or len(corners) * len(_BEYOND) > limit.remaining:
        return []
    points = np.unique(np.round(corners, 6), axis=0)
    further = [points * (1.0 + step / np.linalg.norm(points, axis=1, keepdims=True)) for step in _BEYOND]
    return list(points[fails(limit(np.vstack(further))).reshape(len(_BEYOND), -1).any(axis=0)])

"""Looks for failure regions that no design point has pointed to.

A normal widened s times hits a half-space at distance β with probability Φ(-β/s), in any number of
dimensions. Each hit that the known candidates do not explain starts a rough search for another.
"""

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from scipy.special import ndtri

from rsdra.core.arrays import Floats
from rsdra.reliability.design_points import lie_behind
from rsdra.reliability.importance.mixture import Component, Mixture
from rsdra.reliability.importance.pool import Round, draw_round
from rsdra.reliability.problem import LimitState, OutOfEvaluations, fails
from rsdra.reliability.search import ROUGH, boundary_towards_origin, search_from

_WIDTHS = (1.0, 2.5, 3.75, 5.5, 8.0)  # each sweep spans one gap between these
_SWEEP_SIZE = 400
# Wide enough is when the nearest known region is this many widened deviations away.
REACH = 1.4
_MANY_CANDIDATES, _MOST_CANDIDATES = 32, 1000
_MOST_FRUITLESS = 3
_EXPLAINED = 0.85
_SAME_CANDIDATE = 1.0
_RELEVANT_MARGIN = 2.0


class Scout:
    """Its sweeps do not depend on the limit state, so all of them share the same ones."""

    def __init__(self, dimension: int, rng: np.random.Generator) -> None:
        self.sweeps: dict[tuple[int, int], Round] = {}
        self._origin, self._rng = np.zeros(dimension), rng

    def find_candidates(self, limit: LimitState, known: Sequence[Floats]) -> tuple[list[Floats], bool]:
        """`known` and whatever else it finds.

        Also returns whether it had to stop while new regions were still turning up.
        """
        candidates, gap, repeat, has_ended = list(known), 0, 0, False
        with suppress(OutOfEvaluations):
            while gap + 1 < len(_WIDTHS) and len(candidates) < _MOST_CANDIDATES:
                sweep = self._sweep(limit, gap, repeat)
                hits = sweep.u[fails(sweep.margins[limit.name])]
                found = _follow_up(limit, hits, candidates, _MANY_CANDIDATES)
                if len(candidates) >= _MANY_CANDIDATES:
                    if self._is_surrounded(limit, candidates):
                        break
                    found += _follow_up(limit, hits, candidates, _MOST_CANDIDATES)
                if found and len(candidates) > 2:  # regions keep turning up, so there may be more
                    repeat += 1
                elif _nearest(candidates) <= REACH * _WIDTHS[gap + 1]:
                    break
                else:
                    gap, repeat = gap + 1, 0
            has_ended = True
        was_finding_more = len(relevant(candidates)) > len(relevant(known)) + 2
        return candidates, len(candidates) >= _MOST_CANDIDATES or (was_finding_more and not has_ended)

    def _is_surrounded(self, limit: LimitState, candidates: list[Floats]) -> bool:
        """Whether failure lies about as near in any direction, so that its regions cannot be counted."""
        directions = self._rng.standard_normal((_MANY_CANDIDATES, len(self._origin)))
        directions /= np.linalg.norm(directions, axis=1, keepdims=True)
        return bool(fails(limit(directions * (_nearest(candidates) + 0.5))).mean() > 0.8)

    def _sweep(self, limit: LimitState, gap: int, repeat: int) -> Round:
        if (gap, repeat) not in self.sweeps:
            density = widened(len(self._origin), _WIDTHS[gap], _WIDTHS[gap + 1])
            # A time history's failure regions can be slivers.
            wanted = _SWEEP_SIZE * (3 if limit.problem.is_nonsmooth and not gap else 1)
            size = max(min(wanted, limit.budget // 3), 1)
            self.sweeps[gap, repeat] = draw_round(limit, density, size, self._rng)
        return self.sweeps[gap, repeat]


def widened(dimension: int, narrowest: float, widest: float) -> Mixture:
    """Normals around the origin, with deviations in this range."""
    return Mixture(
        [Component(width, np.zeros(dimension), width) for width in np.linspace(narrowest, widest, 4)]
    )


def relevant(candidates: Sequence[Floats], pf: float = 1.0) -> list[Floats]:
    """Without those too far out to matter. Pf counts too, since a near region may be a narrow one."""
    reach = max(_nearest(candidates), -float(ndtri(min(pf, 1.0)))) + _RELEVANT_MARGIN
    return [candidate for candidate in candidates if np.linalg.norm(candidate) <= reach]


def _nearest(candidates: Sequence[Floats]) -> float:
    return min((float(np.linalg.norm(candidate)) for candidate in candidates), default=math.inf)


def is_new(point: Floats, known: Sequence[Floats]) -> bool:
    """Whether it stands for another region than those."""
    return all(np.linalg.norm(point - other) > _SAME_CANDIDATE for other in known)


def unexplained(hits: Floats, candidates: list[Floats]) -> Floats:
    """The failures that lie behind no candidate."""
    return hits[~lie_behind(hits, candidates, _EXPLAINED)]


def _follow_up(limit: LimitState, hits: Floats, candidates: list[Floats], most: int) -> int:
    """Adds to `candidates`, and returns how many of the new ones matter."""
    hits = hits[np.argsort(np.linalg.norm(hits, axis=1))]
    found = fruitless = 0
    while fruitless < _MOST_FRUITLESS + found and len(candidates) < min(most, _MOST_CANDIDATES):
        hits = unexplained(hits, candidates)
        if not len(hits):
            break
        candidate = _candidate_from(limit, hits[0])
        if is_added := is_new(candidate, candidates):
            candidates.append(candidate)
        if is_added and np.linalg.norm(candidate) <= _nearest(candidates) + _RELEVANT_MARGIN:
            found += 1
        else:
            fruitless += 1
        hits = hits[1:]
    return found


def _candidate_from(limit: LimitState, hit: Floats) -> Floats:
    if fails(limit(0.0 * hit[None]))[0]:
        return 0.0 * hit
    crossing = boundary_towards_origin(limit, hit)
    ended = search_from(limit, crossing, ROUGH)
    # A search that broke off near a corner or a collapse may still have come closer.
    return ended.u if not ended.fault or np.linalg.norm(ended.u) < np.linalg.norm(crossing) else crossing

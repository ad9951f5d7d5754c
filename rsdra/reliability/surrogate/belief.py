"""What the analyses so far say of a limit state: a process for each of its parts, joined by its cut sets."""

import numpy as np

from rsdra.core.arrays import Floats, Ints
from rsdra.reliability.modes import points_of_modes
from rsdra.reliability.problem import CutSets, LimitState
from rsdra.reliability.search import ROUGH, search_from
from rsdra.reliability.surrogate.process import Process

_MOST_PARTS, _MOST_POINTS = 12, 700
_SAME_POINT = 0.02  # finite differences say no more than their centre
_SURE = 40.0


def can_follow(cut_sets: CutSets) -> bool:
    """Past the most parts one process learns the whole, and would not see a narrow intersection."""
    return len({part for cut in cut_sets for part in cut}) <= _MOST_PARTS or max(map(len, cut_sets)) == 1


class Belief:
    """`u` and `g` are the analyses that it knows, with the limit state's own margin."""

    def __init__(self, limit: LimitState) -> None:
        self._problem, self._name = limit.problem, limit.name
        cut_sets = limit.problem.cut_sets[limit.name]
        parts = list(dict.fromkeys(part for cut in cut_sets for part in cut))
        self._parts, cut_sets = (
            (parts, cut_sets) if len(parts) <= _MOST_PARTS else ([limit.name], [[limit.name]])
        )
        self._cut_sets = [[self._parts.index(part) for part in cut] for cut in cut_sets]
        self._processes = [Process(limit.space.dimension) for _ in self._parts]
        self._scales: list[float] = []

    def learn(self) -> None:
        """From all that the run has seen."""
        problem = self._problem
        u, margins = problem.seen.analyses([*self._parts, self._name])
        distinct = np.unique(np.round(u / _SAME_POINT), axis=0, return_index=True)[1]
        distinct = distinct[problem.admissible(problem.space.to_physical(u[distinct]))]
        u, margins = u[distinct], margins[distinct]
        self.u, self.g, squares = u, margins[:, -1], np.einsum("ij,ij->i", u, u)
        self._scales = self._scales or [_scale_of(g, squares) for g in margins.T[:-1]]
        for process, g, scale in zip(self._processes, margins.T, self._scales, strict=False):
            # Those near the limit surface and the origin matter most, but all kinds must come early.
            size = np.abs(np.where(np.isfinite(g), g, scale)) / scale
            order = np.argsort((_ranks(size) + _ranks(squares) + 1.0) * _spread(len(g)))[:_MOST_POINTS]
            process.fit(u[order], np.where(g == np.inf, 100.0 * scale, g)[order], scale)

    def margin(self, u: Floats) -> Floats:
        """Its best guess, with each part in units of its own scale."""
        means = np.array([process.mean(u) for process in self._processes])
        return means[self._deciding(means), np.arange(len(u))]

    def modes(self) -> list[Floats]:
        """Where it expects each mode of a system, also one in which no analysis has failed yet."""
        if len(self._processes) == 1:
            return []
        searches = [search_from(each.mean, np.zeros(self.u.shape[1]), ROUGH) for each in self._processes]
        found = {part: search for part, search in enumerate(searches) if not search.fault}
        return list(points_of_modes(found, self._cut_sets))

    def scores(self, u: Floats) -> Floats:
        """Φ of minus each is the chance that the point fails. One that is not physical surely does."""
        scores, deciding = np.empty(len(u)), np.zeros(len(u), np.int64)
        if len(self._processes) > 1:  # deviations are costly, so only the deciding part's is found
            deciding = self._deciding(
                np.array([each.mean(u) / each.typical_error for each in self._processes])
            )
        for part, process in enumerate(self._processes):
            scores[deciding == part] = process.scores(u[deciding == part])
        is_physical = self._problem.admissible(self._problem.space.to_physical(u))
        return np.where(is_physical, np.clip(scores, -_SURE, _SURE), -_SURE)

    def _deciding(self, parts: Floats) -> Ints:
        """At each point, the safest part of the cut set that is nearest to failure."""
        points = np.arange(parts.shape[1])
        safest = np.array([np.take(cut, parts[cut].argmax(axis=0)) for cut in self._cut_sets])
        return safest[parts[safest, points].argmin(axis=0), points]


def _scale_of(g: Floats, squares: Floats) -> float:
    """The size of the margin over the inner half of the points."""
    finite = np.abs(g[np.isfinite(g) & (squares <= np.median(squares))])
    return float(np.quantile(finite[finite > 0], 0.8)) if finite.any() else 1.0


def _ranks(values: Floats) -> Ints:
    """Of rounded values, so that a design's ties fall alike on any CPU."""
    return np.argsort(np.argsort(values.astype(np.float32), kind="stable"))


def _spread(count: int) -> Floats:
    """Evenly from 0 to 1, in no order."""
    return np.modf(np.arange(1.0, count + 1) * 0.6180339887498949)[0]

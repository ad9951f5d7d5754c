"""The posterior is what the analyses say of a limit state. It has a process for each region of each part."""

from collections.abc import Sequence

import numpy as np

from rsdra.core.arrays import Bools, Floats, Ints
from rsdra.reliability.exploration.regions import FEW_DIMENSIONS, Region
from rsdra.reliability.problem import CutSets, LimitState, fails
from rsdra.reliability.surrogate.process import Observations, Process

_MOST_PARTS, _MOST_REGIONS, _MOST_POINTS = 12, 12, 700
_LINEAR_RANGE = 2.0  # in standard deviations either side of the limit surface
_NEAR_MISS, _LOOSELY = 0.3, 0.2
_SURE = 40.0


def can_follow(cut_sets: CutSets) -> bool:
    """Says whether a surrogate can follow these cut sets.

    With too many parts, one process learns the whole, and would miss a narrow intersection.
    """
    return len({part for cut in cut_sets for part in cut}) <= _MOST_PARTS or max(map(len, cut_sets)) == 1


class Posterior:
    """This is the surrogate of one limit state, whose parts are joined by its cut sets."""

    def __init__(self, limit: LimitState, regions: Sequence[Region]) -> None:
        self._problem = limit.problem
        cut_sets = limit.problem.cut_sets[limit.name]
        self._names = list(dict.fromkeys(part for cut in cut_sets for part in cut))
        if len(self._names) > _MOST_PARTS:
            self._names, cut_sets = [limit.name], [[limit.name]]
        self._cut_sets = [[self._names.index(part) for part in cut] for cut in cut_sets]
        regions = sorted((region for region in regions if region.is_open), key=lambda region: region.beta)
        owned = dict.fromkeys(self._names, regions)
        if len(self._names) > 1 and regions:
            behind = limit.all_at(limit.space.to_physical(np.array([1.1 * each.point for each in regions])))
            # The plane of an intersection is none of its parts' planes.
            owned = {
                name: [
                    each
                    for each, g in zip(regions, behind[name], strict=True)
                    if [name] in cut_sets and fails(g)
                ]
                for name in self._names
            }
        self._parts = [_Part(owned[name][:_MOST_REGIONS], limit.space.dimension) for name in self._names]

    def learn(self, radius: float) -> None:
        """Fit the processes to the sampled analyses within this distance of the origin."""
        u, margins = self._problem.seen.analyses(self._names, with_designs=False)
        kept = self._are_physical(u) & (np.linalg.norm(u, axis=1) <= radius)
        for stray in self._problem.seen.strays:
            kept &= np.abs(u - stray).max(axis=1) > 1e-6
        for part, g in zip(self._parts, margins[kept].T, strict=True):
            part.learn(u[kept], g)

    def predict(self, u: Floats) -> tuple[Floats, Floats]:
        """Give each point's score, and the chance that a failure there has an unknown outcome.

        Φ of minus the score is the chance that the point fails. One that is not physical surely does.
        """
        scores, unknown = np.empty((2, len(u)))
        deciding = np.zeros(len(u), np.int64)
        if len(self._parts) > 1:  # deviations are costly, so only the deciding part's is found
            deciding = self._deciding(np.array([part.rough_scores(u) for part in self._parts]))
        for number, part in enumerate(self._parts):
            own = deciding == number
            scores[own], unknown[own] = part.predict(u[own])
        is_physical = self._are_physical(u)
        return np.where(is_physical, np.clip(scores, -_SURE, _SURE), -_SURE), np.where(
            is_physical, unknown, 1.0
        )

    def _are_physical(self, u: Floats) -> Bools:
        return self._problem.admissible(self._problem.space.to_physical(u))

    def _deciding(self, parts: Floats) -> Ints:
        """Find, at each point, the safest part of the cut set that is nearest to failure."""
        points = np.arange(parts.shape[1])
        safest = np.array([np.take(cut, parts[cut].argmax(axis=0)) for cut in self._cut_sets])
        return safest[parts[safest, points].argmin(axis=0), points]


class _Part:
    """A part is one margin. Each point belongs to the region whose plane it is nearest to passing."""

    def __init__(self, regions: Sequence[Region], dimension: int) -> None:
        # Analyses soon fill so small a space, and one process then follows any shape without a jump.
        if dimension <= FEW_DIMENSIONS and all(region.slope != 0 for region in regions):
            regions = []
        self._regions = regions
        self._cells = [_Cell(region, dimension) for region in regions] or [_Cell(None, dimension)]

    def learn(self, u: Floats, g: Floats) -> None:
        """Fit each cell's process. The margin is the least of the modes', so its value may be another's."""
        for number, (cell, own) in enumerate(self._shared_out(u)):
            margins = g[own]
            is_bound = np.zeros(own.sum(), bool)
            for other in (*self._regions[:number], *self._regions[number + 1 :]):
                clearance = other.beta - u[own] @ other.alpha
                if other.slope:  # where a flatter mode is about as low, this one is at least as high
                    is_bound |= margins > np.maximum(0.5 * other.slope * clearance, 0.0)
                margins = np.where((clearance < 0) & (margins <= 0), -np.inf, margins)
            cell.learn(u[own], margins, is_bound)

    def predict(self, u: Floats) -> tuple[Floats, Floats]:
        scores, unknown = np.empty((2, len(u)))
        for cell, own in self._shared_out(u):
            scores[own], unknown[own] = cell.scores(u[own]), cell.unknown_share
        return scores, unknown

    def rough_scores(self, u: Floats) -> Floats:
        scores = np.empty(len(u))
        for cell, own in self._shared_out(u):
            scores[own] = cell.rough_scores(u[own])
        return scores

    def _shared_out(self, u: Floats) -> list[tuple["_Cell", Bools]]:
        clearances = [region.beta - u @ region.alpha for region in self._regions] or [np.zeros(len(u))]
        owners = np.argmin(np.round(clearances, 9), axis=0)
        return [(cell, owners == number) for number, cell in enumerate(self._cells)]


class _Cell:
    """A cell models how far a margin, in units of its slope, departs from one region's plane."""

    def __init__(self, region: Region | None, dimension: int) -> None:
        self._region = region
        self._slope = region.slope if region else None
        self._has_plane = self._slope is not None
        self._process = Process(dimension + bool(region))
        self.unknown_share = 0.0

    def learn(self, u: Floats, g: Floats, is_bound: Bools) -> None:
        self.unknown_share = float(np.isnan(g).sum() / max(fails(g).sum(), 1))
        if not len(u):  # its own point is all that is known of it
            u, g = (self._region.point if self._region else np.zeros(u.shape[1]))[None], np.zeros(1)
            is_bound = np.zeros(1, bool)
        if self._slope is None:
            self._slope = _slope_of(u, g)
        has_value = np.isfinite(g) & (self._slope > 0)
        margins = _compressed(np.where(has_value, g, 0.0) / (self._slope or 1.0))
        plane = self._plane(u)
        signs = np.where(has_value & ~is_bound, 0.0, np.where(fails(g), -1.0, 1.0))
        # A point far on the side that the plane predicts counts as a noisy observation of the plane. As a
        # mere sign, it would leave the process unsure there for ever.
        agrees = (signs * plane > np.maximum(signs * margins, 1.0)) | (np.minimum(margins, plane) > 1.0)
        margins, signs = np.where(agrees, plane, margins), np.where(agrees, 0.0, signs)
        # A near miss far from the plane is no noise, since it may lead to another region.
        is_near_miss = (signs == 0) & (np.abs(margins) < _NEAR_MISS)
        remoteness = np.where(is_near_miss, margins**2, np.maximum(margins**2, plane**2))
        order = _shuffled(len(g))[:_MOST_POINTS]
        seen = (
            self._inputs(u),
            margins - plane,
            signs,
            remoteness,
            np.where(agrees, (_LOOSELY * plane) ** 2, 0.0),
        )
        self._process.fit(Observations(*(column[order] for column in seen)))

    def scores(self, u: Floats) -> Floats:
        """Give the margin's mean over its deviation, which is far above zero where it is sure of safety."""
        mean, deviation = self._process.mean_and_deviation(self._inputs(u))
        return (self._plane(u) + mean) / deviation

    def rough_scores(self, u: Floats) -> Floats:
        return (self._plane(u) + self._process.mean(self._inputs(u))) / self._process.typical_error

    def _plane(self, u: Floats) -> Floats:
        if not (self._region and self._has_plane):
            return np.zeros(len(u))
        return _compressed(self._region.beta - u @ self._region.alpha)

    def _inputs(self, u: Floats) -> Floats:
        """Add the distance along the region's axis, since a margin often depends on that alone."""
        if not self._region:
            return u
        offsets = u - self._region.point
        return np.column_stack([offsets, offsets @ self._region.alpha])


def _compressed(margins: Floats) -> Floats:
    """Compresses large margins, whose size hardly matters and would only make the process seem rough."""
    return _LINEAR_RANGE * np.arcsinh(margins / _LINEAR_RANGE)


def _slope_of(u: Floats, g: Floats) -> float:
    """Guess the size of a margin's gradient from its size over the inner half of the points."""
    distances = np.linalg.norm(u, axis=1)
    sizes = np.abs(g[np.isfinite(g) & (distances <= np.median(distances))])
    return float(np.quantile(sizes[sizes > 0], 0.8)) / _LINEAR_RANGE if sizes.any() else 1.0


def _shuffled(count: int) -> Ints:
    """Order the analyses so that any first few are spread evenly over the whole run."""
    return np.argsort(np.modf(np.arange(1.0, count + 1) * 0.6180339887498949)[0])

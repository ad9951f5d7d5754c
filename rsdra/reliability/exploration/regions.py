"""This module holds the failure regions that are known, and the failures that they explain."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.special import log_ndtr, ndtri, softmax

from rsdra.core.arrays import Bools, Floats

FEW_DIMENSIONS = 3  # a few hundred analyses fill so small a space

# A region explains failures from this share of its plane's distance, which allows for error.
_EXPLAINED = 0.85
_FLARE_MARGIN = 0.1  # so that the next failure seldom lies just outside again
_SAME_ANGLE = 0.35  # in radians
_RELEVANT_MARGIN = 2.0  # A region this much farther out in β adds too little to matter.


@dataclass(eq=False)
class Region:
    """A region is one mode of failure, given by its point nearest to the origin of standard normal space.

    `slope` is the size of g's gradient there: zero where g jumps, and None where it was not measured.
    A region that is not `is_open` ends just behind its point, so it explains only the failures close by.
    """

    point: Floats
    slope: float | None = None
    is_open: bool = True
    flares: list[float] = field(default_factory=list)

    @property
    def beta(self) -> float:
        """Returns the distance of the region's point from the origin."""
        return float(np.linalg.norm(self.point))

    @property
    def alpha(self) -> Floats:
        """Returns the unit vector towards the region's point."""
        return self.point / self.beta

    @property
    def flare(self) -> float:
        """Returns how far the surface bends towards the origin, per unit of distance from the region's axis.

        In few dimensions tangent planes soon follow a bend on one side, so it takes two failures to show one.
        """
        needed = 2 if len(self.point) <= FEW_DIMENSIONS else 1
        return sorted(self.flares)[-needed] + _FLARE_MARGIN if len(self.flares) >= needed else 0.0

    def flare_to_reach(self, u: Floats) -> Floats:
        """Find the flare at which the region would explain each point."""
        along = u @ self.alpha
        across = np.sqrt(np.maximum(np.einsum("ij,ij->i", u, u) - along**2, 1e-12))
        return (_EXPLAINED * self.beta - along) / across

    def explains(self, u: Floats) -> Bools:
        """Say of each point whether a failure there is to be expected of this region."""
        return self.flare_to_reach(u) <= self.flare if self.is_open else self.is_near(u)

    def is_near(self, u: Floats) -> Bools:
        """Say of each point whether it is too close to this region's to stand for another."""
        return np.linalg.norm(u - self.point, axis=-1) <= max(1.0, _SAME_ANGLE * self.beta * self.is_open)

    def depth_of(self, u: Floats) -> Floats:
        """Find how far each point has gone towards the region's surface, in units of distance."""
        along = u @ self.alpha
        return along + self.flare * np.linalg.norm(u - along[:, None] * self.alpha, axis=1)


def in_front_of(regions: Sequence[Region], u: Floats) -> Floats:
    """Move the points that the regions explain back along their axes, until none is explained."""
    fronts = [(region, (_EXPLAINED - 0.01) * region.beta) for region in regions if region.is_open]
    for region, front in fronts:
        u = u - np.outer(np.maximum(region.depth_of(u) - front, 0.0), region.alpha)
    for region, front in fronts:  # a move away from one region may have led into another
        u = u / np.maximum(region.depth_of(u) / front, 1.0)[:, None]
    return u


def nearest_of(points: Sequence[Floats]) -> float:
    """Find the least distance from the origin, which is infinite without any point."""
    return min((float(np.linalg.norm(point)) for point in points), default=math.inf)


def relevant(points: Sequence[Floats], pf: float = 1.0) -> list[Floats]:
    """Leave out the points too far out to matter. Pf counts too, since a near region may be a narrow one."""
    reach = max(nearest_of(points), -float(ndtri(min(pf, 1.0)))) + _RELEVANT_MARGIN
    return [point for point in points if np.linalg.norm(point) <= reach]


def first_order_shares(regions: Sequence[Region]) -> Floats:
    """Share Pf among the regions as if each were a half-space."""
    return softmax(log_ndtr([-region.beta for region in regions])) if regions else np.empty(0)


def widths_of(u: Floats) -> Floats:
    """Find the deviation of the normal around the origin of which each point is typical."""
    return np.linalg.norm(u, axis=1) / math.sqrt(u.shape[1])

"""This module follows a failure to the nearest point of its region, without leaving the region.

Each step finds the tangent plane where the descent stands, and moves to where the ray through the plane's
nearest point meets the limit surface. A half-space takes one step, from any distance. Where g jumps, the
plane comes from the signs of g alone.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.reliability.exploration.regions import Region
from rsdra.reliability.problem import LimitState, fails

Margin = Callable[[Floats], Floats]

_MOST_STEPS = 8
_SMALLEST_GAIN = 0.05  # A descent stops once a step would lower β by less than this.
_RESOLUTION = 0.05  # A crossing is found to this share of its distance.
_DIFFERENCE = 0.2  # This step is long enough to pass over the roughness of a time history's peak.
_BISECTIONS, _BISECTED_RANGE = 6, 0.1


class Descent(NamedTuple):
    """A descent holds the region where it ended, and the nearest point of each tangent plane on its way."""

    region: Region
    tangents: list[Floats]


class _Tangent(NamedTuple):
    alpha: Floats
    beta: float
    slope: float


def descend(g: Margin, failure: Floats, is_known: Callable[[Floats], bool]) -> Descent:
    """Descend from a point that fails. It ends early at a point that `is_known`."""
    point = _crossing(g, failure, np.linspace(0.2, 0.8, 4), fails_at=1.0)
    assert point is not None
    tangents: list[Floats] = []
    faces: list[_Tangent] = []
    nearest = Region(point)
    for _ in range(_MOST_STEPS):
        if is_known(point):
            return Descent(Region(point), tangents)
        if (tangent := _tangent_at(g, point)) is None:
            return Descent(nearest if tangents else Region(point, is_open=False), tangents)
        tangents.append(tangent.beta * tangent.alpha)
        faces.append(tangent)
        if np.linalg.norm(point) <= nearest.beta:
            nearest = Region(point, tangent.slope)
        if (target := _nearest_behind(faces)) is None:
            break
        if np.linalg.norm(target) > nearest.beta - _SMALLEST_GAIN:
            if len(faces) == 1 and np.linalg.norm(point) < (1 + _RESOLUTION) * nearest.beta:
                nearest = Region(target, tangent.slope)  # the plane is more exact than a crossing
            break
        shares = np.array([0.8, 0.98, 1.02, 1.3])
        following = _crossing(g, target, shares[shares * np.linalg.norm(target) < nearest.beta])
        if following is None:  # another face of the region lies in the way, and the next plane is that face's
            following = _next_face(g, nearest.point, target)
        else:
            faces = []
        if following is None:
            break
        point = following
    return Descent(nearest, tangents)


def _nearest_behind(faces: list[_Tangent]) -> Floats | None:
    if len(faces) == 1:
        return faces[0].beta * faces[0].alpha
    from rsdra.reliability.intersections import nearest_point

    return nearest_point(np.array([face.beta for face in faces]), np.array([face.alpha for face in faces]))


def _crossing(g: Margin, ray: Floats, shares: Floats, fails_at: float | None = None) -> Floats | None:
    """Find where the ray from the origin starts to fail, trying these multiples of it first."""
    low, high = 0.0, fails_at
    at_low = at_high = np.nan
    for _ in range(_MOST_STEPS):
        for share, margin in zip(shares, g(shares[:, None] * ray), strict=True):
            if not margin > 0:
                high, at_high = share, margin
                break
            low, at_low = share, margin
        if high is None:
            return None
        if high - low <= _RESOLUTION * high:
            break
        shares = np.linspace(low, high, 6)[1:-1]
    assert high is not None
    between = at_low / (at_low - at_high) if np.isfinite([at_low, at_high]).all() else 0.5
    return (low + between * (high - low)) * ray


def _next_face(g: Margin, point: Floats, target: Floats) -> Floats | None:
    """Walk inside the region from `point` towards `target`, and find the surface where the walk leaves it."""
    inside = 1.0 + 3 * _RESOLUTION
    walk = point + np.linspace(0.125, 1.0, 8)[:, None] * (target - point)
    leaves = ~fails(g(inside * walk))
    leaves[-1] = True
    return _crossing(g, walk[leaves.argmax()], inside * np.array([1.0, 1.2, 1.5, 2.5]))


def _tangent_at(g: Margin, point: Floats) -> _Tangent | None:
    """Find the plane at a point of the surface, or None if the region ends just behind the point.

    The gradient is taken on the failing side, since on the safe side g may be another mode's.
    """
    behind = (1.0 + _RESOLUTION) * point
    if isinstance(g, LimitState) and (exact := g.exact_slopes(behind)):
        margin, gradient = exact
        radial = float(gradient @ point)
    else:
        beside = behind + _DIFFERENCE * np.diag(np.where(point < -1e-6, -1.0, 1.0))
        margin, deeper, *ahead = g(np.vstack([behind, behind + 0.5 * _RESOLUTION * point, beside]))
        with np.errstate(invalid="ignore", over="ignore"):
            gradient = (np.array(ahead) - margin) / np.diag(beside - behind)
            radial = (deeper - margin) / (0.5 * _RESOLUTION)
    if margin > 0:
        return None
    # By either slope, a margin that is continuous comes back to zero at about the point itself.
    is_finite = np.isfinite([radial, *gradient]).all()
    if is_finite and margin > 3 * _RESOLUTION * max(radial, float(gradient @ point)):
        size = np.abs(gradient).max()
        size *= np.linalg.norm(gradient / size)
        return _Tangent(-gradient / size, float(-gradient @ point / size), float(size))
    return _tangent_from_signs(g, point, margin)


def _tangent_from_signs(g: Margin, point: Floats, behind: float) -> _Tangent:
    """Fit the plane w·u = 1 through the crossings of rays that lean a little towards each axis.

    `behind` is g a little behind the point. A g that is only rough is much nearer to zero at the surface.
    """
    lean = 2 * _DIFFERENCE
    # The point's own ray is bisected in the same batches. Its crossing is known only to `_RESOLUTION`.
    rays = np.vstack([point, point + lean * np.eye(len(point))])
    own, *leaning = _bisected(g, rays, np.append(_RESOLUTION, np.full(len(point), _BISECTED_RANGE)))
    w = (1.0 / np.array(leaning) - 1.0 / own) / lean
    point = own * point
    at_surface = g(np.outer([0.999, 1.001], point))
    w += (1.0 - w @ point) * point / (point @ point)
    beta = 1.0 / float(np.linalg.norm(w))
    is_continuous = np.isfinite(at_surface).all() and np.ptp(at_surface) < -0.5 * behind
    return _Tangent(beta * w, beta, float(np.ptp(at_surface)) / (0.002 * beta) if is_continuous else 0.0)


def _bisected(g: Margin, rays: Floats, within: Floats) -> Floats:
    """Finds the multiple of each ray at which it starts to fail, between 1 - `within` and 1 + `within`."""
    shares = 1.0 + 0.01 * within  # off the surface itself, where rounding would decide
    for _ in range(_BISECTIONS):
        within = within / 2
        shares += np.where(fails(g(shares[:, None] * rays)), -within, within)
    return shares

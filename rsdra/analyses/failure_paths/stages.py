"""This module reads a path that the user asks for, and works out any path's indices on its true margins."""

from collections.abc import Callable, Sequence

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError, require_known
from rsdra.probability.space import Space
from rsdra.reliability.estimate import FailurePath, PathStage, generalised_index
from rsdra.reliability.intersections import joint_probability
from rsdra.reliability.search import SMOOTH, Search, search_from
from rsdra.statics.hinges import NO_MOMENT, Hinges, Path, margins_along, mechanism_of

HingesAt = Callable[[Floats], Hinges]
"""This gives the hinges at physical points."""


def read_path(steps: Sequence[str], names: list[str], at_means: Hinges) -> Path:
    """Reads a path.

    A hinge fails in the direction of its moment in the intact frame, unless its name ends in + or -.
    """
    path: Path = ()
    moments = at_means.tableau[0, :, -1]
    is_anticlockwise = moments >= -NO_MOMENT * np.abs(moments).max()
    for step in steps:
        name = step[:-1] if step.endswith(("+", "-")) else step
        require_known("hinge", name, names)
        hinge = names.index(name)
        if hinge in dict(path) or (path and mechanism_of(at_means.tableau[0], path) is not None):
            raise InputError(f"{step!r} comes twice, or after the frame has become a mechanism")
        is_positive = is_anticlockwise[hinge] if name == step else step.endswith("+")
        path = (*path, (hinge, 1 if is_positive else -1))
    return path


def design_point_of(path: Path, hinges_at: HingesAt, space: Space) -> Search:
    start = space.to_standard(space.nominal)
    return search_from(lambda u: margins_along(hinges_at(space.to_physical(u)), path)[-1], start, SMOOTH)


def describe(path: Path, names: list[str], hinges_at: HingesAt, space: Space, requested: bool) -> FailurePath:
    means, deviations = np.array([marginal.moments for marginal in space.marginals]).T
    steps = SMOOTH.difference * np.diag(deviations)
    around_means = hinges_at(means + np.vstack([0.0 * means, steps, -steps]))
    stages = []
    points = []
    alpha = None
    for length, (hinge, sign) in enumerate(path, 1):
        margins = margins_along(around_means, path[:length])[-1]
        slopes = np.subtract(*np.split(margins[1:], 2)) / (2 * SMOOTH.difference)
        deviation = np.sqrt(slopes @ space.correlation @ slopes)
        alpha = space.named(-slopes / np.linalg.norm(slopes) + 0.0) if deviation else None
        if not (point := design_point_of(path[:length], hinges_at, space)).fault:
            points.append(point)
        joint = None
        if len(points) == length:
            joint = joint_probability(np.array([p.beta for p in points]), np.array([p.alpha for p in points]))
        stages.append(
            PathStage(
                hinge=names[hinge],
                sign=sign,
                beta=None if point.fault else point.beta,
                mean_value_beta=float(margins[0] / deviation) if deviation else None,
                joint_pf=joint,
                joint_beta=generalised_index(joint or 0.0),
            )
        )
    mechanism = mechanism_of(around_means.tableau[0], path) or {}
    turning = tuple(names[hinge] for hinge in mechanism) if all(mechanism.values()) else ()
    return FailurePath(stages[-1].beta, stages[-1].joint_pf, turning, tuple(stages), alpha, requested)

"""This module defines what a method sees of a study: variables, and margins for a batch of points."""

from collections.abc import Callable, Mapping, Sequence
from typing import Protocol

import numpy as np

from rsdra.core.arrays import Bools, Columns, Floats
from rsdra.core.jets import Jet
from rsdra.probability.space import Space
from rsdra.reliability.seen import Seen

Systems = Mapping[str, tuple[bool, Sequence[str]]]
"""This maps each limit state that is a system to whether it is in series, and to its parts."""
CutSets = Sequence[Sequence[str]]
"""A limit state fails where every part of some set does."""


class Problem(Protocol):
    space: Space
    names: Sequence[str]
    systems: Systems
    cut_sets: Mapping[str, CutSets]
    """These are each limit state's cut sets, with any `min` or `max` taken apart.

    `margins` has the parts too.
    """
    is_costly: bool
    """This is true where an analysis takes long enough for a surrogate to pay."""
    seen: Seen
    is_nonsmooth: bool
    """This is true for peaks of a time history, which small finite differences misread."""

    def margins(self, points: Floats) -> Columns:
        """Returns every limit state's g at physical points.

        It is -inf after a collapse, and NaN if unknown.
        """

    def derivatives(self, name: str, point: Floats, order: int) -> Jet | None:
        """Returns the exact derivatives of g by the physical variables, or None if the model has none."""

    def reaches(self, name: str) -> Bools:
        """Marks the coordinates of standard normal space on which a limit state or a part may depend."""

    def admissible(self, points: Floats) -> Bools:
        """Says whether each point is physical. It costs no analysis."""

    def announce(self, stage: str, expected: int = 0) -> None:
        """Says what the coming analyses are for, and how many there will be if that is known."""


class OutOfEvaluations(Exception):
    """The next batch would exceed the budget of evaluations."""


class LimitState:
    """This is one limit state of a problem, with a count of the evaluations spent on it."""

    def __init__(self, problem: Problem, name: str, budget: int) -> None:
        self.problem, self.space, self.name = problem, problem.space, name
        self.budget, self.evaluations = budget, 0
        self.varied = np.ones(self.space.dimension, bool)  # the others stay at u = 0

    @property
    def remaining(self) -> int:
        return self.budget - self.evaluations

    def __call__(self, u: Floats) -> Floats:
        return self.at(self.space.to_physical(u * self.varied))

    def at(self, x: Floats) -> Floats:
        """Returns g at physical points."""
        self._spend(len(x))
        return self.problem.margins(x)[self.name] if len(x) else np.empty(0)

    def exact_at(self, x: Floats, order: int) -> Jet | None:
        """Returns g with its exact derivatives at `x`, or None. An answer counts as one evaluation."""
        if self.remaining < 1:
            raise OutOfEvaluations
        exact = self.problem.derivatives(self.name, x, order)
        self.evaluations += exact is not None
        return exact

    def value_and_gradient(self, u: Floats) -> tuple[float, Floats | None]:
        """Returns g at `u`, and its gradient if the same analysis gives that exactly."""
        return self.exact_slopes(u) or (float(self(u[None])[0]), None)

    def exact_slopes(self, u: Floats) -> tuple[float, Floats] | None:
        """Give g and its gradient in standard normal space, where one analysis has both."""
        exact = self.exact_at(self.space.to_physical(u * self.varied), order=1)
        return (float(exact.value), self._in_standard_space(exact, u)) if exact else None

    def _in_standard_space(self, exact: Jet, u: Floats) -> Floats:
        return self.space.root @ (exact.first * self.space.slopes(u)[0]) * self.varied

    def gradient(self, u: Floats, difference: float) -> Floats:
        if exact := self.exact_at(self.space.to_physical(u), order=1):
            return self._in_standard_space(exact, u)
        return central_differences(self, u, difference, self.varied)

    def all_at(self, x: Floats) -> Columns:
        """Returns every limit state's g at physical points, and charges the evaluations to this one."""
        self._spend(len(x))
        return self.problem.margins(x)

    def _spend(self, evaluations: int) -> None:
        if evaluations > self.remaining:
            raise OutOfEvaluations
        self.evaluations += evaluations


def central_differences(
    g: Callable[[Floats], Floats], u: Floats, step: float, varied: Bools | None = None
) -> Floats:
    axes = np.eye(len(u))[slice(None) if varied is None else varied]
    ahead, behind = np.split(g(np.concatenate([u + step * axes, u - step * axes])), 2)
    with np.errstate(invalid="ignore", over="ignore"):
        return (ahead - behind) / (2.0 * step) @ axes


def fails(g: Floats) -> Bools:
    """Says whether each margin fails. A margin that is unknown is never scored safe."""
    return np.logical_not(g > 0)


def ranked(g: Floats) -> Floats:
    """Returns margins that can be sorted, with the unknown ones among the worst."""
    return np.where(np.isnan(g), -np.inf, g)

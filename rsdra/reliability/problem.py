"""What a method sees of a study: variables, and margins for a batch of points."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from rsdra.arrays import Bools, Columns, Floats
from rsdra.probability.space import Space


class Problem(Protocol):
    space: Space
    names: Sequence[str]
    is_jagged: bool
    """True for peaks of a time history, which small finite differences misread."""

    def margins(self, points: Floats) -> Columns:
        """g of every limit state at physical points: -inf if collapsed, NaN if unknown."""

    def admissible(self, points: Floats) -> Bools:
        """Whether each point is physical. Costs no analysis."""

    def announce(self, stage: str, expected: int = 0) -> None:
        """Says what the coming analyses are for, and how many there will be if that is known."""


class OutOfEvaluations(Exception):
    """The next batch would pass the budget."""


class LimitState:
    """One limit state of a problem, with a count of the evaluations spent on it."""

    def __init__(self, problem: Problem, name: str, budget: int) -> None:
        self.problem, self.space, self.name = problem, problem.space, name
        self.budget, self.evaluations = budget, 0

    @property
    def remaining(self) -> int:
        return self.budget - self.evaluations

    def __call__(self, u: Floats) -> Floats:
        return self.at(self.space.to_physical(u))

    def at(self, x: Floats) -> Floats:
        return self.all_at(x)[self.name]

    def all_at(self, x: Floats) -> Columns:
        if len(x) > self.remaining:
            raise OutOfEvaluations
        self.evaluations += len(x)
        return self.problem.margins(x)


def fails(g: Floats) -> Bools:
    """A margin that is unknown is never scored safe."""
    return np.logical_not(g > 0)


def ranked(g: Floats) -> Floats:
    """Margins that can be sorted, with the unknown ones among the worst."""
    return np.where(np.isnan(g), -np.inf, g)

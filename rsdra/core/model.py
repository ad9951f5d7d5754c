"""This module joins mechanics to reliability: a model turns a batch of points into a batch of outcomes."""

from collections.abc import Callable, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple, Protocol

import numpy as np

from rsdra.core.arrays import Bools, Columns, Floats, Ints
from rsdra.core.frozen import FrozenDict


class Status(IntEnum):
    """A status says how an analysis ended. A run's folder stores these numbers."""

    COMPLETED = 0
    COLLAPSED = 1
    UNCONVERGED = 2
    INVALID = 3  # not physical, such as a negative stiffness, or a limit state that is not a number


STATUS_NAMES = [status.name.lower() for status in Status]


class Outcomes(NamedTuple):
    """Outcomes hold each point's status, and its responses and margins by name.

    A response is NaN where its analysis did not complete. A margin is -inf after a collapse, and NaN
    where it is unknown.
    """

    status: Ints
    responses: Columns
    margins: Columns
    messages: Mapping[int, str] = FrozenDict()
    """These say, by row, why some analyses did not converge. Only `Model.analyse` gives any."""

    @classmethod
    def unknown(cls, model: "Model", points: int) -> "Outcomes":
        """Returns outcomes that are all invalid, for `put` to fill in."""
        responses, margins = (
            {name: np.full(points, np.nan) for name in names}
            for names in (model.responses, model.limit_states)
        )
        return cls(np.full(points, Status.INVALID, np.int64), responses, margins)

    def rows(self, which: Ints | Bools | slice) -> "Outcomes":
        """Returns the outcomes of some of the points."""
        responses, margins = (
            {name: values[which] for name, values in table.items()}
            for table in (self.responses, self.margins)
        )
        return Outcomes(self.status[which], responses, margins)

    def put(self, which: Ints | Bools, part: "Outcomes") -> None:
        """Overwrites the outcomes of some of the points."""
        self.status[which] = part.status
        for own, given in ((self.responses, part.responses), (self.margins, part.margins)):
            for name, values in own.items():
                values[which] = given[name]


class Model(Protocol):
    """A model is what a run evaluates. A point is a row of `variables`, in their own units."""

    variables: Sequence[str]
    responses: Sequence[str]
    limit_states: Sequence[str]
    is_slow_to_score: bool
    """This is true where `score` calls a user's function, whose results are worth saving as they come."""

    def close(self) -> None:
        """Ends the model's own processes. The model can still be used afterwards."""

    def admissible(self, points: Floats) -> Bools:
        """Says whether each point is physical. It costs no analysis."""

    def split(self, points: Floats, workers: int) -> list[Ints]:
        """Returns the rows of each batch. No digit of an outcome depends on `workers`."""

    def analyse(self, points: Floats) -> Outcomes:
        """Returns the status and responses of admissible points.

        Any worker may call it, and several at once.
        """

    def score(self, points: Floats, analysed: Outcomes) -> Outcomes:
        """Adds the margins to the analysed outcomes. Only the thread that started the run calls it."""

    def why_invalid(self, point: Floats, outcome: Outcomes) -> str:
        """Returns the cause, in words, for one point whose status is INVALID."""

    def recipe(self) -> "Callable[[], Model] | None":
        """Returns a function that builds the model in another process, or None if that would not pay."""

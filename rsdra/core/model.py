"""The seam between mechanics and reliability: a batch of points in, a batch of outcomes out."""

from collections.abc import Callable, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple, Protocol

import numpy as np

from rsdra.core.arrays import Bools, Columns, Floats, Ints
from rsdra.core.frozen import FrozenDict


class Status(IntEnum):
    """How an analysis ended. The numbers are those of a run's folder."""

    COMPLETED = 0
    COLLAPSED = 1
    UNCONVERGED = 2
    INVALID = 3  # not physical, such as a negative stiffness, or a limit state that is not a number


STATUS_NAMES = [status.name.lower() for status in Status]


class Outcomes(NamedTuple):
    """One entry a point, by name.

    A response is NaN where its analysis did not complete. A margin is -inf after a collapse, and NaN
    where it is unknown.
    """

    status: Ints
    responses: Columns
    margins: Columns
    messages: Mapping[int, str] = FrozenDict()
    """Why some of a batch's analyses did not converge, by row. Only `Model.analyse` gives any."""

    @classmethod
    def unknown(cls, model: "Model", points: int) -> "Outcomes":
        """Invalid throughout, until `put` says otherwise."""
        responses, margins = (
            {name: np.full(points, np.nan) for name in names}
            for names in (model.responses, model.limit_states)
        )
        return cls(np.full(points, Status.INVALID, np.int64), responses, margins)

    def rows(self, which: Ints | Bools | slice) -> "Outcomes":
        """The outcomes of some of the points."""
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
    """What a run evaluates. A point is a row of `variables`, in their own units."""

    variables: Sequence[str]
    responses: Sequence[str]
    limit_states: Sequence[str]
    is_slow_to_score: bool
    """True where `score` calls a user's function, whose results are worth saving as they come."""

    def close(self) -> None:
        """Ends any processes of its own. It can still be used afterwards."""

    def admissible(self, points: Floats) -> Bools:
        """Whether each point is physical. It costs no analysis."""

    def split(self, points: Floats, workers: int) -> list[Ints]:
        """The rows of each batch. No digit of an outcome depends on `workers`."""

    def analyse(self, points: Floats) -> Outcomes:
        """The status and responses of admissible points. Any worker may call it, and several at once."""

    def score(self, points: Floats, analysed: Outcomes) -> Outcomes:
        """The same with the margins. Only the thread that started the run calls it."""

    def why_invalid(self, point: Floats, outcome: Outcomes) -> str:
        """The cause, in words, for one point whose status is INVALID."""

    def recipe(self) -> "Callable[[], Model] | None":
        """Builds the model in another process; None if `analyse` is not worth sending anywhere."""

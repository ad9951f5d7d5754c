"""The seam between mechanics and reliability: a batch of points in, a batch of outcomes out."""

from collections.abc import Callable, Collection, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple, Protocol

import numpy as np

from rsdra.arrays import Bools, Columns, Floats, Ints
from rsdra.jets import Jet


class Status(IntEnum):
    COMPLETED = 0
    COLLAPSED = 1
    UNCONVERGED = 2
    INVALID = 3  # not physical, such as a negative stiffness, or a limit state that is not a number


class Outcomes(NamedTuple):
    """A response is NaN wherever its sample did not complete."""

    responses: Columns
    status: Ints

    @classmethod
    def join(cls, parts: Sequence["Outcomes"]) -> "Outcomes":
        names = parts[0].responses
        responses = {name: np.concatenate([p.responses[name] for p in parts]) for name in names}
        return cls(responses, np.concatenate([part.status for part in parts]))


class Model(Protocol):
    """Mechanics, as the rest of the package sees it."""

    @property
    def responses(self) -> Collection[str]: ...
    @property
    def periods(self) -> Sequence[float]: ...
    @property
    def warnings(self) -> Sequence[str]: ...
    @property
    def is_dynamic(self) -> bool: ...
    @property
    def keeps_shape(self) -> Callable[[Columns, int], Bools]: ...
    @property
    def batch_size(self) -> int:
        """How many samples are worth handing to a worker at once."""

    def likeness(self, variables: Columns, samples: int) -> Floats:
        """A key to sort samples by, so that those of a batch take a similar course."""

    def __call__(self, variables: Columns, samples: int) -> Outcomes: ...

    def derivatives(self, point: Columns, names: Sequence[str], order: int) -> Mapping[str, Jet] | None:
        """Exact ones of the named responses, or None where there are none."""

"""The seam between mechanics and reliability: a batch of points in, a batch of outcomes out."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from rsdra.arrays import Columns, Ints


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

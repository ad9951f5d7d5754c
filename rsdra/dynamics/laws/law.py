"""The contract of a law of one force and one deformation, which springs and bars use alike."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from rsdra.core.arrays import Floats
from rsdra.core.schema import Range
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes, select
from rsdra.dynamics.kernel.rows import Row
from rsdra.dynamics.kernel.state import FrameState

NEVER = 1e40
"""A deformation or an energy that no analysis reaches, and whose square is still a number."""

POSITIVE = Range("above zero", 0.0)


class Key(NamedTuple):
    """It describes a number that a study gives to a law. That is required if it has no `default`."""

    meaning: str
    allowed: Range = POSITIVE
    default: float | None = None


STIFFNESS = Key("The initial stiffness.")
YIELD_FORCE = Key("The force at yield.")


class Traits(NamedTuple):
    """It holds what the step limit, the checks and the report know of a law, at one sample.

    The last three are plastic deformations: at the peak force, at rupture, and the shortest one over which
    the law can lose its strength. Each is infinite for a law that never does so.
    """

    stiffness: float
    final_stiffness: float
    yield_force: float = math.inf
    softens_at: float = math.inf
    ruptures_at: float = math.inf
    softens_within: float = math.inf


class UniaxialLaw(Row):
    """This is the base of every law. As it stands, it is linear."""

    stiffness: Lanes  # at rest

    @inlined
    def respond(self, frame: FrameState, deformation: Lanes, rate: Lanes) -> Lanes:
        """Returns the force at a trial deformation, which is reached straight from the committed one."""
        return self.stiffness * deformation

    @inlined
    def tangent(self, frame: FrameState) -> Lanes:
        """Returns d(force) / d(deformation) at the last trial. The rate follows by `frame.to_velocity`."""
        return self.stiffness

    @inlined
    def commit(self, frame: FrameState) -> None:
        """Keeps the last trial, in `frame.lanes`."""

    @inlined
    def stored_energy(self, force: Lanes, deformation: Lanes) -> Lanes:
        """Returns the energy that unloading would give back."""
        return select(force == 0.0, 0.0, 0.5 * force * force / self.stiffness)

    @inlined
    def is_viscous(self) -> bool:
        """Says whether the work that the law does not store counts as damping, or else as plastic work."""
        return False

    @staticmethod
    def keys() -> dict[str, Key]:
        """Lists the law's keys in a study file. A law that has none cannot be named there."""
        return {"k": STIFFNESS}

    @staticmethod
    def linear_stiffness() -> str:
        """Gives the stiffness that the law has in a linear frame, as an expression in its keys."""
        return "k"

    @staticmethod
    def require_consistent(given: Mapping[str, float]) -> None:
        """Refuses keys that contradict each other. `given` has those that are plain numbers."""

    @staticmethod
    def traits(given: Mapping[str, float], parts: Sequence[Traits]) -> Traits:
        """Describes the law that has these numbers, and that is put together from these parts, if any."""
        return Traits(given["k"], given["k"])

    @staticmethod
    def values(given: Mapping[str, Floats]) -> dict[str, Floats]:
        """Turns the values of the law's keys into those of its fields."""
        return {"stiffness": given["k"]}

    @staticmethod
    def tables() -> dict[str, tuple[type[Row], int]]:
        """Gives the kind and the number of the rows of each `Table` among the law's fields."""
        return {}

"""Defines what the integrator asks of an element, whatever its family."""

from typing import Any

from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes, select
from rsdra.dynamics.kernel.llvm.rows import call_routine
from rsdra.dynamics.kernel.rows import Ref, Row, Table
from rsdra.dynamics.kernel.state import Energies, Family, FrameState, StiffnessDamping

RESIST, ADD_STIFFNESS, ADD_MASS, COMMIT, REACT, APPLY_LOAD, ACCOUNT, FACTORISED = range(8)

TANGENT_FLOOR = 1e-6
"""A tangent keeps this share of what yielding takes, so that a joint whose hinges all turn still has a pivot.

It steers the iteration only; the forces are exact.
"""


class Coupling(Row):
    """It says where an entry of an element's matrix goes. The entry counts twice if its freedoms are tied."""

    entry: Ref[Lanes]
    weight: float


class Element(Row):
    """This is the base of every element. A family overrides the tasks that concern it."""

    couplings: Table[Coupling]  # the upper triangle of its matrix, row by row
    is_supported: int
    damping: Ref[StiffnessDamping]

    @inlined
    def deform(self, frame: FrameState) -> None:
        """Starts on `resist`, since the processor overlaps two short loops better than one long one."""

    @inlined
    def resist(self, frame: FrameState) -> None:
        """Finds the trial state, and subtracts all of its forces from its freedoms' `unbalance`."""

    @inlined
    def add_stiffness(self, frame: FrameState) -> None:
        """Adds K + `frame.to_velocity` C, of the trial state, to the matrix."""

    @inlined
    def add_mass(self, frame: FrameState) -> None:
        """Adds `frame.to_inertial` M to the matrix."""

    @inlined
    def commit(self, frame: FrameState) -> None:
        """Makes the trial state the committed one, in `frame.lanes`."""

    @inlined
    def react(self, frame: FrameState) -> None:
        """Subtracts its forces from `unbalance` again, without inertia and Rayleigh damping."""

    @inlined
    def apply_load(self, frame: FrameState) -> None:
        """Sets its own static loads to `frame.load_factor` times their full size."""

    @inlined
    def account(self, frame: FrameState) -> None:
        """Adds its share of the step about to be committed to `frame.step_energies`."""

    @inlined
    def follow_factors(self, frame: FrameState) -> None:
        """Tells the element, in a pushover, that the matrix of `frame.lanes` has new factors."""

    @inlined
    def add_entries(self, frame: FrameState, first: int, entries: tuple[Lanes, ...]) -> int:
        """Adds consecutive entries of the upper triangle to the matrix. Returns the number of the next."""
        for offset in range(len(entries)):
            coupling = self.couplings[first + offset]
            coupling.entry = select(
                frame.lanes, coupling.entry + coupling.weight * entries[offset], coupling.entry
            )
        return first + len(entries)


def serve_elements(frame: FrameState, family: Family[Any], task: int) -> None:
    """Has each element of a family do the task. This is the routine of every family."""
    if task == RESIST:
        for element in family.members:
            element.deform(frame)
        for element in family.members:
            element.resist(frame)
    elif task == COMMIT:
        for element in family.members:
            element.commit(frame)
    elif task == ADD_STIFFNESS:
        for element in family.members:
            element.add_stiffness(frame)
    elif task == ADD_MASS:
        for element in family.members:
            element.add_mass(frame)
    elif task == REACT:
        for element in family.members:
            if element.is_supported:
                element.react(frame)
    elif task == APPLY_LOAD:
        for element in family.members:
            element.apply_load(frame)
    elif task == ACCOUNT:
        for element in family.members:
            element.account(frame)
    elif task == FACTORISED:
        for element in family.members:
            element.follow_factors(frame)


@inlined
def ask_elements(frame: FrameState, task: int) -> None:
    """Has every element of every family do the task."""
    for family in frame.elements:
        call_routine(family.routine, frame, family, task)


@inlined
def add_energies(frame: FrameState, more: Energies) -> None:
    """Adds an element's share to `frame.step_energies`."""
    so_far = frame.step_energies
    frame.step_energies = Energies(
        so_far.input + more.input,
        so_far.kinetic + more.kinetic,
        so_far.strain + more.strain,
        so_far.damping + more.damping,
        so_far.plastic + more.plastic,
    )

"""The one description of a structure that the kernel runs, wherever that structure came from."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from rsdra.core.arrays import Bools, Columns, Floats, Ints
from rsdra.core.errors import InputError
from rsdra.core.warnings import CodedWarning
from rsdra.dynamics.damping import Rayleigh
from rsdra.dynamics.elements.group import ElementGroup
from rsdra.dynamics.elements.links import Bar, Spring, bar_groups, spring_groups
from rsdra.dynamics.layout import FrameLayout
from rsdra.dynamics.nodes import Node
from rsdra.dynamics.responses.plan import ProbePlan
from rsdra.dynamics.samples import Samples

PERIODS_REPORTED = 3

# In radians. Where something can soften, a joint turns by a tenth of that deformation at most in one
# correction, but always within these bounds.
_STEP_LIMITS = (1e-4, 1e-2)


class NodalValues(NamedTuple):
    """It holds lumped masses and static loads, with a row for each freedom and a column for each sample."""

    mass: Floats
    load: Floats


class MemberLine(NamedTuple):
    """It is a straight row of elements between two nodes. `ends` has the six freedoms of each element."""

    nodes: Sequence[str]
    ends: Ints


class Output(NamedTuple):
    """This response is the "peak", "max", "min", "final" or "residual" of a probe, or a mode's period."""

    probe: ProbePlan | None = None
    take: str = "peak"
    mode: int = 0


class GravityColumns(NamedTuple):
    """It names the elements whose parameters depend on their compression under the static loads.

    `squash_loads` gives a row for each of them. A sample in which one of them reaches it has collapsed.
    """

    names: Sequence[Hashable]
    squash_loads: Callable[[Samples], Floats]


class HingePlace(NamedTuple):
    """It is a place in an element that can yield.

    `path` is the field that holds its plastic deformation, and `limits` are the values of that at which it
    yields, softens and ruptures, as far as it does. `history` names its column among the histories, if any.
    """

    name: str
    element: Hashable
    path: str
    limits: Sequence[float]
    history: str = ""


class Watch(Protocol):
    """Its probes show whether an analysis stayed where its model holds."""

    @property
    def probes(self) -> Sequence[ProbePlan]: ...

    def warnings(self, highest: Sequence[float], has_completed: bool) -> list[CodedWarning]:
        """Words the warnings, from the highest value that each probe had."""


@dataclass(frozen=True, eq=False)
class DiscreteModel:
    """It holds freedoms, elements and probes. It imposes no mesh and no damping, and seeks no mechanism.

    Attributes
    ----------
    directions, equations
        Each freedom's direction, and how many of the freedoms are free. The held ones follow those.
    parameters
        Gives the masses and the static loads of some samples.
    nodes, members
        Each `Node` and each `MemberLine`, by name.
    elements, springs, bars
        The groups of beam-columns and of their masses, and the two kinds of link.
    damping
        That of the masses, and of each element that has none of its own.
    floors
        The node that measures each floor, from the base up.
    outputs
        The responses, by name.
    nominal_values
        The one point at which the periods, the time step and the step limit are found.
    gravity_columns
        See `GravityColumns`.
    static_rotation_limit
        The chord rotation, in radians, past which a sample has collapsed under its static loads.
    hinges, warnings
        Each lists those of the nominal sample, once its compression is known.
    watches
        Lists the checks that an analysis in full makes.
    lasting_sections
        The names of the sections whose hinges yield and never lose strength.
    layout
        Gives what the drawings show, if the model can be drawn.
    """

    directions: Ints
    equations: int
    parameters: Callable[[Samples], NodalValues]
    nodes: Mapping[str, Node] = field(default_factory=dict)
    members: Mapping[str, MemberLine] = field(default_factory=dict)
    elements: Sequence[ElementGroup] = ()
    springs: Sequence[Spring] = ()
    bars: Sequence[Bar] = ()
    damping: Rayleigh = field(default_factory=Rayleigh)
    floors: Sequence[str] = ()
    outputs: Mapping[str, Output] = field(default_factory=dict)
    nominal_values: Columns = field(default_factory=dict)
    gravity_columns: GravityColumns | None = None
    static_rotation_limit: float = math.inf
    hinges: Callable[[Samples], Sequence[HingePlace]] = lambda nominal: ()
    warnings: Callable[[Samples], Sequence[CodedWarning]] = lambda nominal: ()
    watches: Callable[[], Sequence[Watch]] = tuple
    lasting_sections: Sequence[str] = ()
    layout: Callable[[], FrameLayout] | None = None

    @cached_property
    def groups(self) -> list[ElementGroup]:
        """Lists every group of elements, the links among them."""
        held = len(self.directions) - 1
        return [
            *self.elements,
            *spring_groups(self.springs, self.damping, self.nominal_values),
            *bar_groups(self.bars, self.nodes, held, self.damping, self.nominal_values),
        ]

    @cached_property
    def dampings(self) -> list[Rayleigh]:
        """Lists each distinct damping once. The model's own is the first."""
        return list(dict.fromkeys([self.damping, *(each for group in self.groups for each in group.damping)]))

    @cached_property
    def nominal(self) -> Samples:
        """Gives the one sample at the nominal values."""
        return Samples(self.nominal_values, 1)

    @cached_property
    def has_mass(self) -> Bools:
        """Says of each freedom whether it has any mass."""
        massive = self.parameters(self.nominal).mass[:, 0] > 0
        for group in self.elements:
            massive[group.joined[np.flatnonzero(group.masses)]] = True
        return massive

    @property
    def mode_count(self) -> int:
        """Counts the free freedoms that have mass."""
        return int(self.has_mass[: self.equations].sum())

    @property
    def may_buckle(self) -> bool:
        """Says whether some member is bowed, so that it can buckle."""
        return any(np.any(group.constants.get("may_buckle", False)) for group in self.elements)

    @property
    def nonlinear_links(self) -> list[Spring | Bar]:
        """Lists the links that have a name, and whose law is not "elastic"."""
        links: list[Spring | Bar] = [*self.springs, *self.bars]
        return [link for link in links if link.name and link.behaviour.model != "elastic"]

    @property
    def step_limit(self) -> float:
        """Gives the radians that a joint may turn in one correction, or 0 if nothing can soften."""
        shortest = min((group.softens_within for group in self.groups), default=math.inf)
        if shortest == math.inf:
            return 0.0
        return min(max(0.1 * shortest, _STEP_LIMITS[0]), _STEP_LIMITS[1])

    def heights(self) -> dict[str, float]:
        """Gives each node's y at the nominal values."""
        levels = self.nominal.evaluate([node.y for node in self.nodes.values()])
        return dict(zip(self.nodes, levels[:, 0].tolist(), strict=True))


def require_mode(number: int, mode_count: int, key: str) -> None:
    """Refuses a mode that a frame with so many free masses does not have."""
    if number > mode_count:
        raise InputError(f"there is no mode {number}: the frame has {mode_count} free masses", key)

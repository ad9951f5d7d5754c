"""This module turns a linear structure and its responses into a function from samples to outcomes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from rsdra.core.arrays import Bools, Columns
from rsdra.core.jets import Jet, Values
from rsdra.core.model import Outcomes, Status
from rsdra.core.warnings import CodedWarning, caution
from rsdra.statics.eigen import RepeatedEigenvalue
from rsdra.statics.elements import times
from rsdra.statics.states import DifferentiatedState, State
from rsdra.statics.system import System

Measure = Callable[[State], Values]
"""A measure gives one response, with one value per sample."""

_VALUES_A_BATCH = 2**19


@dataclass
class LinearStatics:
    """This is a linear structure with its responses. The `periods` are those at the means, in seconds."""

    system: System
    responses: Mapping[str, Measure]
    keeps_shape: Callable[[Columns, int], Bools]
    periods: Sequence[float] = ()
    warnings: list[CodedWarning] = field(default_factory=list)

    @property
    def batch_size(self) -> int:
        """Returns how many samples' matrices fit the cache together."""
        entries = sum(group.freedoms.size * group.freedoms.shape[1] for group in self.system.groups)
        return max(_VALUES_A_BATCH // max(entries, self.system.equations * self.system.band, 1), 1)

    def analyse(self, variables: Columns, samples: int) -> Outcomes:
        """Measures every response. A sample counts as unconverged if one of its responses has no value."""
        with np.errstate(all="ignore"):
            state = State(self.system, variables)
            responses = {
                name: np.broadcast_to(measure(state), samples) for name, measure in self.responses.items()
            }
        is_unknown = np.isnan([np.zeros(samples), *responses.values()]).any(axis=0)
        return Outcomes(np.where(is_unknown, Status.UNCONVERGED, Status.COMPLETED), responses, {})

    def derivatives(self, point: Columns, names: Sequence[str], order: int) -> dict[str, Jet] | None:
        """Differentiates the named responses at `point`, or returns None if one has no derivatives."""
        with np.errstate(all="ignore"):
            state = DifferentiatedState(self.system, point, order)
            found = {}
            for name in names:
                try:
                    found[name] = state.constant(self.responses[name](state))
                except RepeatedEigenvalue:
                    warning = caution(
                        "repeated-eigenvalue",
                        f"Response {name!r} is a repeated eigenvalue, which has no derivatives there. "
                        "Finite differences average its branches, so rely on sampling.",
                    )
                    if warning not in self.warnings:
                        self.warnings.append(warning)
                    return None
        return found


def displacement(freedom: int) -> Measure:
    return lambda state: state.displacements(np.array([freedom]))[0]


def reaction(system: System, freedom: int) -> Measure:
    """Returns the measure of the force that holds a freedom against the elements and loads that meet it."""
    meeting = [(group, np.nonzero(group.freedoms == freedom)) for group in system.groups]

    def measure(state: State) -> Values:
        total: Values = np.zeros(1)
        for group, (elements, places) in meeting:
            own = (np.arange(len(elements)), places)
            if len(elements) and group.stiffness:
                stiffness = group.stiffness(state.parameters(group, elements))
                total = total + times(stiffness, state.displacements(group.freedoms[elements]))[own].sum(
                    axis=0
                )
            if len(elements) and group.load:
                total = total - group.load(state.parameters(group, elements))[own].sum(axis=0)
        return total

    return measure

"""A state is a solved system, either for a batch of samples or at one point with exact derivatives.

Differentiating K u = f gives K u′ = f′ - K′ u, and likewise for u″, all with the same factors. Where
only a few displacements are asked for, their rows of K⁻¹ are found instead of every u′.
"""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array

from rsdra.core.arrays import Columns, Floats, Ints
from rsdra.core.jets import Jet, Values, value_of
from rsdra.statics.elements import Group, Parameters
from rsdra.statics.system import System


class State:
    def __init__(self, system: System, variables: Mapping[str, Values]) -> None:
        self.system, self.variables = system, variables
        self.quantities = system.evaluate(variables)

    @cached_property
    def stiffness(self) -> Floats:
        return self.system.assemble(self.system.each("stiffness", value_of(self.quantities)))

    @cached_property
    def load(self) -> Floats:
        return self.system.assemble_vectors(self.system.each("load", value_of(self.quantities)))

    @cached_property
    def solution(self) -> Floats:
        """Returns every displacement, as (freedoms, samples)."""
        return self.system.with_held(self.system.solve(self.stiffness, self.load[:, None])[:, 0])

    def displacements(self, freedoms: Ints) -> Values:
        return self.solution[freedoms]

    def parameters(self, group: Group, elements: Any = slice(None)) -> Parameters:
        return self.system.parameters(group, self.quantities, elements)


class _Local(NamedTuple):
    """This is a group's K u - f, differentiated by each element's own m parameters with u held."""

    freedoms: Ints  # (elements, d)
    rows: Ints  # (elements, m), among the quantities
    first: Floats  # (elements, d, m)
    second: Floats | None  # (elements, d, m, m)
    stiffness: Floats | None  # (elements, d, d, m)


class DifferentiatedState(State):
    def __init__(self, system: System, point: Columns, order: int) -> None:
        self.order = order
        self.count = len(point)
        super().__init__(system, dict(zip(point, Jet.seeds(list(point.values()), order), strict=True)))
        self.constant = next(iter(self.variables.values())).lift
        self.quantities = self.constant(self.quantities)

    @cached_property
    def _solver(self) -> Callable[[Floats], Floats]:
        return self.system.solver(self.stiffness[:, 0])

    @cached_property
    def _seeded(self) -> dict[Group, tuple[Values, Values]]:
        """Returns each group's stiffness and load, differentiated by its elements' own parameters."""
        found = {}
        for group in self.system.groups:
            names = self.system.random_rows(group)
            parameters = dict(self.system.parameters(group, self.quantities.value))
            parameters |= zip(names, Jet.seeds([parameters[name] for name in names], self.order), strict=True)
            stiffness, load = (formula and formula(parameters) for formula in (group.stiffness, group.load))
            found[group] = stiffness, load
        return found

    @cached_property
    def stiffness(self) -> Floats:
        return self.system.assemble({g: value_of(k) for g, (k, _) in self._seeded.items() if g.stiffness})

    @cached_property
    def load(self) -> Floats:
        return self.system.assemble_vectors({g: value_of(f) for g, (_, f) in self._seeded.items() if g.load})

    @cached_property
    def solution(self) -> Floats:
        return self._solve(self.load)

    def displacements(self, freedoms: Ints) -> Jet:
        wanted, back = np.unique(freedoms, return_inverse=True)
        if self.order == 1 and len(wanted) > self.count:
            return Jet(self.solution[wanted], self._all_slopes[wanted, None], None)[
                back.reshape(freedoms.shape)
            ]
        units = np.zeros((self.system.freedoms, len(wanted)))
        units[wanted, np.arange(len(wanted))] = 1.0
        influences = self._solve(units[: self.system.equations])
        first = -self._slopes_along(influences).T @ self.quantities.first[:, 0]
        second = (
            np.array([-self._curvature_along(z) for z in influences.T])[:, None] if self.order > 1 else None
        )
        return Jet(self.solution[wanted], first[:, None], second)[back.reshape(freedoms.shape)]

    def _solve(self, loads: Floats) -> Floats:
        return self.system.with_held(self._solver(loads))

    @cached_property
    def _locals(self) -> list[_Local]:
        return [self._differentiate(group) for group in self.system.groups if self.system.random_rows(group)]

    def _differentiate(self, group: Group) -> _Local:
        rows = self.system.random_rows(group)
        stiffness, load = self._seeded[group]
        lift = Jet.seeds([np.zeros(())] * len(rows), self.order)[0].lift
        unbalance = lift(np.zeros((*group.freedoms.shape, 1)))
        slopes = None
        if group.stiffness:
            stiffness = lift(stiffness)
            u = self.solution[group.freedoms, 0]
            unbalance = stiffness.map(lambda k: np.einsum("eij...,ej->ei...", k, u))
            slopes = stiffness.first[:, :, :, 0]
        if group.load:
            unbalance = unbalance - load
        second = None if unbalance.second is None else unbalance.second[:, :, 0]
        return _Local(
            group.freedoms, np.column_stack(list(rows.values())), unbalance.first[:, :, 0], second, slopes
        )

    def _slopes_along(self, z: Floats) -> Floats:
        """Returns z · (K′ u - f′), with a row per quantity and a column per column of z."""
        total = np.zeros((len(self.system.quantities), z.shape[1]))
        for local in self._locals:
            np.add.at(total, local.rows, local.first.swapaxes(1, 2) @ z[local.freedoms])
        return total

    @cached_property
    def _all_slopes(self) -> Floats:
        total = coo_array((self.system.freedoms, len(self.system.quantities))).tocsr()
        for local in self._locals:
            i, j = np.broadcast_arrays(local.freedoms[:, :, None], local.rows[:, None, :])
            total = total + coo_array((local.first.ravel(), (i.ravel(), j.ravel())), total.shape)
        return -self._solve((total @ self.quantities.first[:, 0])[: self.system.equations])

    def _curvature_along(self, z: Floats) -> Floats:
        """Returns z · (K″ u + 2 K′ u′ - f″) for every pair of variables."""
        by_variable = self.quantities.first[:, 0]
        total = np.einsum("q,qij->ij", self._slopes_along(z[:, None])[:, 0], self.quantities.second[:, 0])
        for local in self._locals:
            weights, chain = z[local.freedoms], by_variable[local.rows]
            half = 0.5 * np.einsum("ed,edmn->emn", weights, np.asarray(local.second)) @ chain
            if local.stiffness is not None:
                half += np.einsum("ed,edcm->emc", weights, local.stiffness) @ self._all_slopes[local.freedoms]
            product = chain.reshape(-1, self.count).T @ half.reshape(-1, self.count)
            total += product + product.T
        return total

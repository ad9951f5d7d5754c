"""This module finds buckling loads and natural frequencies as the positive λ of K φ = λ B φ, lowest first."""

from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

import numpy as np
from scipy.linalg import eigh
from scipy.sparse import bmat, csc_array
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh, splu

from rsdra.core.arrays import Floats
from rsdra.core.jets import Jet, Values, value_of
from rsdra.statics.elements import Group, times
from rsdra.statics.states import DifferentiatedState, State
from rsdra.statics.system import System

Pencil = Mapping[Group, Callable[[State, slice], Values]]
"""A pencil maps each group to a function that gives the matrices of some of its elements."""

_DENSE_UP_TO = 300
_NEGLIGIBLE = 1e-13
_REPEATED = 1e-6
_VALUES_AT_ONCE = 2**22


class RepeatedEigenvalue(Exception):
    """Two modes cross here, so the eigenvalue has no derivatives."""


def of_every_group(system: System, formula: str) -> Pencil:
    def matrices(group: Group) -> Callable[[State, slice], Values]:
        return lambda state, elements: getattr(group, formula)(state.parameters(group, elements))

    return {group: matrices(group) for group in system.groups if getattr(group, formula)}


def eigenvalue(state: State, pencil: Pencil, number: int) -> Values:
    """Returns eigenvalue `number`, counted from 1.

    It is infinite where there is no such mode, as for buckling without compression.
    """
    system = state.system
    plain = state
    if isinstance(state, DifferentiatedState):
        plain = State(system, {name: value_of(values) for name, values in state.variables.items()})
    parts = {group: matrices(plain, slice(None)) for group, matrices in pencil.items()}
    entries = system.assemble(parts)
    # Each element's share is semi-definite, so there is a positive λ only if one of them is positive.
    traces = [np.einsum("eiis->es", part) for part in parts.values()] or [np.zeros((1, 1))]
    has_modes = reduce(np.logical_or, (t.max(axis=0) > _NEGLIGIBLE * np.abs(t).max(axis=0) for t in traces))
    pairs = zip(
        *(array.T for array in np.broadcast_arrays(plain.stiffness, entries * has_modes)), strict=True
    )
    modes = [lowest_modes(system, k, b, number + 1) for k, b in pairs]
    if not isinstance(state, DifferentiatedState) or not np.isfinite(modes[0][0][number - 1]):
        return np.array([values[number - 1] for values, _ in modes])
    values, vectors = modes[0]
    if np.sum(np.isclose(values, values[number - 1], rtol=_REPEATED, atol=0)) > 1:
        raise RepeatedEigenvalue
    return _differentiated(
        state, pencil, system.sparse(entries[:, 0]), values[number - 1], vectors[:, number - 1]
    )


def lowest_modes(system: System, stiffness: Floats, other: Floats, count: int) -> tuple[Floats, Floats]:
    """Returns the lowest eigenvalues and their vectors.

    It solves for 1/λ, since B may be singular or indefinite and K is neither.
    """
    n = system.equations
    k = system.sparse(stiffness)
    b = system.sparse(other)
    if not other.any():
        return np.full(count, np.inf), np.zeros((n, count))
    try:
        if n <= _DENSE_UP_TO or count >= n // 2:
            inverses, vectors = eigh(b.toarray(), k.toarray())
        else:
            solve = LinearOperator((n, n), system.solver(stiffness))
            start = np.random.default_rng(0).standard_normal(n)
            inverses, vectors = eigsh(b, count, k, Minv=solve, which="LA", v0=start, maxiter=500)
    except (ValueError, RuntimeError, ArpackError):
        return np.full(count, np.nan), np.zeros((n, count))
    order = np.argsort(-inverses)[:count]
    exists = inverses[order] > _NEGLIGIBLE * np.abs(inverses).max()
    values = np.full(count, np.inf)
    values[: exists.sum()] = 1.0 / inverses[order[exists]]
    return values, vectors[:, order]


def _differentiated(state: DifferentiatedState, pencil: Pencil, b: Any, value: float, mode: Floats) -> Jet:
    """Differentiates λ through Rayleigh's quotient, for which a first-order mode gives λ to second order."""
    system = state.system
    stiffness = of_every_group(state.system, "stiffness")
    shape = state.constant(system.with_held(mode[:, None]))
    if state.order > 1:
        unbalance = _product(state, stiffness, shape) - value * _product(state, pencil, shape)
        # The border keeps the change B-orthogonal to the mode, and its multiplier takes up λ′.
        border = csc_array((b @ mode)[:, None])
        bordered = bmat([[system.sparse(state.stiffness[:, 0]) - value * b, border], [border.T, None]], "csc")
        slopes = splu(bordered).solve(
            np.vstack([-unbalance.first[: system.equations, 0], np.zeros(state.count)])
        )
        shape = Jet(shape.value, system.with_held(slopes[:-1])[:, None], shape.second)
    strain, work = ((shape * _product(state, each, shape)).sum(axis=0) for each in (stiffness, pencil))
    return strain / work


def _product(state: DifferentiatedState, pencil: Pencil, vector: Jet) -> Jet:
    """Multiplies the assembled matrix by a vector, a few elements at a time to bound the memory."""
    total = state.constant(np.zeros((state.system.freedoms, 1)))
    for group, matrices in pencil.items():
        size = max(_VALUES_AT_ONCE // (group.freedoms.shape[1] ** 2 * state.count**state.order), 1)
        for start in range(0, len(group.freedoms), size):
            freedoms = group.freedoms[start : start + size]
            forces = times(matrices(state, slice(start, start + size)), vector[freedoms])

            def scattered(array: Floats, freedoms: Any = freedoms) -> Floats:
                result = np.zeros((state.system.freedoms, *array.shape[2:]))
                np.add.at(result, freedoms, array)
                return result

            total = total + forces.map(scattered)
    return total

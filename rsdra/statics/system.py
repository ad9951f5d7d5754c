"""This module assembles groups of elements into one set of equations, K u = f, for a batch of samples."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from scipy.linalg.lapack import dpbtrf, dpbtrs
from scipy.sparse import csc_array, csr_array
from scipy.sparse.linalg import splu

from rsdra.core.arrays import Floats, Ints
from rsdra.core.expressions import parse
from rsdra.core.jets import Values, stack
from rsdra.statics.elements import Group, Parameters

# Up to this half-bandwidth, one banded factorisation of the whole batch beats a sparse one per sample.
_WIDEST_BAND = 100


class System:
    """A system assembles and solves K u = f. The freedoms numbered from `equations` up are held."""

    def __init__(self, groups: Sequence[Group], equations: int, freedoms: int) -> None:
        self.groups = [group for group in groups if len(group.freedoms)]
        self.equations, self.freedoms = equations, freedoms
        random = {
            (group, name): quantities
            for group in self.groups
            for name, quantities in group.quantities.items()
            if any(isinstance(quantity, str) for quantity in quantities)
        }
        self.quantities = list(dict.fromkeys(q for quantities in random.values() for q in quantities))
        self._expressions = [parse(quantity) for quantity in self.quantities]
        rows = {quantity: row for row, quantity in enumerate(self.quantities)}
        self._rows: dict[Group, dict[str, Ints]] = {group: {} for group in self.groups}
        self._constants: dict[Group, dict[str, Floats]] = {group: {} for group in self.groups}
        for group in self.groups:
            for name, quantities in group.quantities.items():
                if (group, name) in random:
                    self._rows[group][name] = np.array([rows[quantity] for quantity in quantities])
                else:
                    self._constants[group][name] = np.array(quantities, dtype=np.float64)[:, None]
        self._plan_assembly()

    def _plan_assembly(self) -> None:
        """Builds the sparse matrices that add each group's entries into K and into f."""
        n = self.equations
        keys = {}
        for group in self.groups:
            i, j = np.broadcast_arrays(group.freedoms[:, :, None], group.freedoms[:, None, :])
            keys[group] = np.where((i < n) & (j < n), j * n + i, n * n).ravel()
        self._stored = np.setdiff1d(np.concatenate([np.arange(n) * (n + 1), *keys.values()]), [n * n])
        self._pattern = (self._stored % n, np.searchsorted(self._stored, n * np.arange(n + 1)))
        columns, rows = np.divmod(self._stored, max(n, 1))
        self._lower = np.flatnonzero(rows >= columns)
        width = int(np.max(rows - columns, initial=0))
        self.band = width + 1 if width <= _WIDEST_BAND else 0
        self._in_band = (columns * self.band + rows - columns)[self._lower]
        self._into_matrix = {
            g: _adder(np.searchsorted(self._stored, k), len(self._stored)) for g, k in keys.items()
        }
        self._into_vector = {group: _adder(group.freedoms.ravel(), n) for group in self.groups}

    def evaluate(self, variables: Mapping[str, Values]) -> Values:
        """Returns the quantities that elements draw on, as (quantities, samples)."""
        if not self.quantities:
            return np.zeros((0, 1))
        return stack(
            [q.apply(variables) if q.names else q(variables)[None] for q in self._expressions], axis=0
        )

    def random_rows(self, group: Group) -> Mapping[str, Ints]:
        """Returns, for each parameter that varies, each element's row among the quantities."""
        return self._rows[group]

    def parameters(self, group: Group, quantities: Values, elements: Any = slice(None)) -> Parameters:
        random = {name: quantities[rows[elements]] for name, rows in self._rows[group].items()}
        return {name: values[elements] for name, values in self._constants[group].items()} | random

    def assemble(self, matrices: Mapping[Group, Floats]) -> Floats:
        """Adds the element matrices into K's stored entries, with one column per sample."""
        parts = (self._into_matrix[g] @ m.reshape(-1, m.shape[-1]) for g, m in matrices.items())
        return sum(parts, np.zeros((len(self._stored), 1)))

    def assemble_vectors(self, vectors: Mapping[Group, Floats]) -> Floats:
        parts = (self._into_vector[g] @ v.reshape(-1, v.shape[-1]) for g, v in vectors.items())
        return sum(parts, np.zeros((self.equations, 1)))

    def each(self, formula: str, quantities: Values) -> dict[Group, Any]:
        """Returns the `stiffness`, `load` or `mass` of every group that has one."""
        having = (group for group in self.groups if getattr(group, formula))
        return {group: getattr(group, formula)(self.parameters(group, quantities)) for group in having}

    def sparse(self, entries: Floats) -> Any:
        return csc_array((np.ascontiguousarray(entries), *self._pattern), (self.equations,) * 2)

    def solver(self, entries: Floats) -> Callable[[Floats], Floats]:
        """Factorises one sample's K, for loads of shape (equations, cases). A singular one gives NaN."""
        if (factor := self._banded_factor(entries[:, None])) is not None:
            return lambda loads: dpbtrs(factor, loads, lower=True)[0] if loads.size else loads
        try:  # K is positive definite, so it needs no pivoting
            options = {"SymmetricMode": True}
            factors = splu(self.sparse(entries), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options=options)
        except RuntimeError:
            return lambda loads: np.full(loads.shape, np.nan)
        return lambda loads: factors.solve(np.ascontiguousarray(loads))

    def solve(self, entries: Floats, loads: Floats) -> Floats:
        """Solves K u = f for loads of shape (equations, cases, samples)."""
        n, cases = loads.shape[:2]
        samples = max(entries.shape[-1], loads.shape[-1])
        if entries.shape[-1] == 1:
            return self.solver(entries[:, 0])(loads.reshape(n, cases * samples)).reshape(loads.shape)
        loads = np.broadcast_to(loads, (n, cases, samples))
        if (factor := self._banded_factor(entries)) is not None:
            solved = dpbtrs(factor, loads.transpose(2, 0, 1).reshape(-1, cases), lower=True)[0]
            if np.isfinite(solved).all():  # Otherwise one sample's overflow has reached the others.
                return solved.reshape(samples, n, cases).transpose(1, 2, 0)
        return np.stack([self.solver(entries[:, s])(loads[..., s]) for s in range(samples)], axis=-1)

    def _banded_factor(self, entries: Floats) -> Floats | None:
        """Returns the Cholesky factor of all the samples' matrices along one diagonal, or None."""
        if not (self.band and self.equations):
            return None
        band = np.zeros((entries.shape[-1], self.equations * self.band))
        band[:, self._in_band] = entries[self._lower].T
        factor, failed_at = dpbtrf(band.reshape(-1, self.band).T, lower=True, overwrite_ab=True)
        return None if failed_at else factor

    def with_held(self, free: Floats) -> Floats:
        return np.concatenate([free, np.zeros((self.freedoms - self.equations, *free.shape[1:]))])


def _adder(targets: Ints, size: int) -> Any:
    """Returns the sparse matrix that adds each entry to its target row.

    Targets from `size` up are dropped.
    """
    sources = np.flatnonzero(targets < size)
    return csr_array((np.ones(len(sources)), (targets[sources], sources)), (size, len(targets)))

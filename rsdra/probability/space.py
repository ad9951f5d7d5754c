"""This module maps independent standard normals u to all of a study's variables together."""

from collections.abc import Mapping, Sequence

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError, located, require_known
from rsdra.probability.marginals import FARTHEST_Z, SideBySide
from rsdra.probability.nataf import normal_correlation
from rsdra.probability.variable import Variable

_ROUNDING = 1e-10
_STEP = 0.01


class Space:
    """A space maps between u, the correlated normals z = u √R₀ and the physical values x.

    A point is a row.
    """

    def __init__(
        self,
        variables: Mapping[str, Variable],
        correlations: Sequence[tuple[str, str, float]] = (),
        between_normals: bool = False,
    ) -> None:
        """Builds the space. With `between_normals`, the correlations are those of z rather than of x."""
        self.variables, self.correlations, self.between_normals = variables, correlations, between_normals
        self.names = list(variables)
        self.dimension = len(variables)
        self.marginals = [variable.marginal for variable in variables.values()]
        self._together = SideBySide(self.marginals)
        self.nominal: Floats = np.array([variable.nominal for variable in variables.values()])
        self.correlation, self.normal_correlation = np.eye(self.dimension), np.eye(self.dimension)
        self.is_singular = False
        self._root: Floats | None = None
        if correlations:
            with located("correlations"):
                self._correlate()

    def _correlate(self) -> None:
        pairs = set()
        for first, second, rho in self.correlations:
            for name in (first, second):
                require_known("variable", name, self.names)
            i, j = sorted(map(self.names.index, (first, second)))
            try:
                if i == j or (i, j) in pairs:
                    raise InputError("a pair is two different variables, listed once")
                if abs(rho) > 1:
                    raise InputError(f"a correlation lies from -1 to 1, so {rho:g} is impossible")
                pair = (self.marginals[i], self.marginals[j])
                if self.variables[first].is_constant or self.variables[second].is_constant:
                    rho = 0.0
                normal = rho if self.between_normals else normal_correlation(*pair, rho)
            except InputError as error:
                raise InputError(f"{first} and {second}: {error.cause}") from None
            pairs.add((i, j))
            self.correlation[[i, j], [j, i]] = rho
            self.normal_correlation[[i, j], [j, i]] = normal
        values, vectors = np.linalg.eigh(self.normal_correlation)
        if values[0] < -_ROUNDING:
            raise InputError(
                "they are impossible together: the matrix is not positive semi-definite "
                f"(its lowest eigenvalue is {values[0]:.3g})"
            )
        # The symmetric root, unlike Cholesky's, does not depend on the variables' order.
        self.is_singular = bool(values[0] <= _ROUNDING)
        self._root = vectors * np.sqrt(np.where(values > _ROUNDING, values, 0.0)) @ vectors.T

    @property
    def root(self) -> Floats:
        return np.eye(self.dimension) if self._root is None else self._root

    def slopes(self, u: Floats) -> tuple[Floats, Floats]:
        """Returns dx/dz and d²x/dz² of each variable at `u`, by five-point differences."""
        x = self.physical_from_normal(u @ self.root + _STEP * np.arange(-2.0, 3.0)[:, None])
        x -= x[2]
        return [1, -8, 0, 8, -1] @ x / (12 * _STEP), [-1, 16, -30, 16, -1] @ x / (12 * _STEP**2)

    def to_physical(self, u: Floats) -> Floats:
        return self.physical_from_normal(u if self._root is None else u @ self._root)

    def physical_from_normal(self, z: Floats) -> Floats:
        return self._together.from_standard(z.clip(-FARTHEST_Z, FARTHEST_Z))

    def normal_from_physical(self, x: Floats) -> Floats:
        return self._together.to_standard(x)

    def to_standard(self, x: Floats) -> Floats:
        z = np.clip(self.normal_from_physical(x), -FARTHEST_Z, FARTHEST_Z)
        return z if self._root is None else z @ np.linalg.pinv(self._root, 1e-7, hermitian=True)

    def named(self, values: Floats) -> dict[str, float]:
        return dict(zip(self.names, map(float, values), strict=True))

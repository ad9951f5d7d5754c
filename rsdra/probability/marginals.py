"""A marginal is one variable's distribution, as a map to and from a standard normal z."""

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError

FARTHEST_Z = 37.0
"""Tail probabilities underflow beyond this."""


def mean_beyond(z: Any) -> Any:
    """Returns φ(z) / Φ(-z), the mean of a standard normal variable that exceeds z."""
    return np.exp(-0.5 * z * z - log_ndtr(-z)) / math.sqrt(math.tau)


def normal_density(z: Any) -> Any:
    """Give φ(z), for a number or an array."""
    return np.exp(-0.5 * z * z) / math.sqrt(math.tau)


def probability_between(low: Any, high: Any) -> Floats:
    """Give Φ(high) - Φ(low), worked from the nearer tail."""
    return np.where(low > 0, ndtr(-low) - ndtr(-high), ndtr(high) - ndtr(low))


class Marginal(ABC):
    @abstractmethod
    def from_standard(self, z: Floats) -> Floats: ...

    @abstractmethod
    def to_standard(self, x: Floats) -> Floats:
        """Maps values to standard normal ones, which are infinite outside the variable's range."""

    @abstractmethod
    def log_density(self, x: Floats) -> Floats:
        """Give the logarithm of the density, at values within the range."""

    @cached_property
    def range(self) -> Floats:
        """Returns the lowest and the highest value, which may be infinite."""
        with np.errstate(all="ignore"):
            return self.from_standard(np.array([-np.inf, np.inf]))

    @property
    def kind(self) -> Hashable:
        """Returns a key that is equal for marginals that can be `joined`."""
        return id(self)

    def joined(self, alike: "Sequence[Any]") -> "Marginal":
        """Returns one marginal that maps all those in `alike` at once, with a column for each."""
        return self

    @cached_property
    def moments(self) -> tuple[float, float]:
        """Returns the mean and the standard deviation."""
        z, weights = normal_quadrature()
        x = self.from_standard(z)
        mean = float(weights @ x)
        return mean, math.sqrt(weights @ (x - mean) ** 2)


@cache
def normal_quadrature() -> tuple[Floats, Floats]:
    """Returns Gauss-Hermite points and weights for an expectation over a standard normal."""
    z, weights = np.polynomial.hermite_e.hermegauss(96)
    return z, weights / weights.sum()


@dataclass(frozen=True)
class _ByMoments(Marginal):
    mean: Any
    std: Any

    @property
    def kind(self) -> Hashable:
        return type(self)

    def joined(self, alike: Sequence[Any]) -> Marginal:
        return type(self)(np.array([m.mean for m in alike]), np.array([m.std for m in alike]))

    @cached_property
    def moments(self) -> tuple[float, float]:
        return self.mean, self.std


class Normal(_ByMoments):
    def from_standard(self, z: Floats) -> Floats:
        return self.mean + self.std * z

    def to_standard(self, x: Floats) -> Floats:
        return (x - self.mean) / self.std

    def log_density(self, x: Floats) -> Floats:
        return -0.5 * self.to_standard(x) ** 2 - np.log(self.std * math.sqrt(math.tau))


class Lognormal(_ByMoments):
    @cached_property
    def _log_std(self) -> Any:
        cov = self.std / self.mean
        return np.sqrt(np.log1p(cov * cov))

    def from_standard(self, z: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return self.mean * np.exp(self._log_std * (z - 0.5 * self._log_std))

    def to_standard(self, x: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(x, 0.0) / self.mean) / self._log_std + 0.5 * self._log_std

    def log_density(self, x: Floats) -> Floats:
        return -0.5 * self.to_standard(x) ** 2 - np.log(x * self._log_std * math.sqrt(math.tau))


class Constant(_ByMoments):
    """A constant is a variable without scatter."""

    def from_standard(self, z: Floats) -> Floats:
        return self.mean + np.zeros_like(z)

    def to_standard(self, x: Floats) -> Floats:
        return np.zeros_like(x)

    def log_density(self, x: Floats) -> Floats:
        return np.full_like(x, np.inf)


class Gumbel(_ByMoments):
    """This is the extreme-value distribution of type I, for largest values."""

    @property
    def _scale(self) -> Any:
        return self.std * math.sqrt(6.0) / math.pi

    def from_standard(self, z: Floats) -> Floats:
        return self.mean - self._scale * (np.euler_gamma + np.log(-log_ndtr(z)))

    def to_standard(self, x: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return ndtri_exp(-np.exp((self.mean - x) / self._scale - np.euler_gamma))

    def log_density(self, x: Floats) -> Floats:
        reduced = (x - self.mean) / self._scale + np.euler_gamma
        return -reduced - np.exp(-reduced) - np.log(self._scale)


@dataclass(frozen=True)
class ScipyMarginal(Marginal):
    """This wraps a frozen continuous distribution of scipy.stats, and works each tail from its own end."""

    distribution: Any

    def from_standard(self, z: Floats) -> Floats:
        x = np.empty_like(z)
        upper = z > 0
        with np.errstate(all="ignore"):
            x[upper] = self.distribution.isf(ndtr(-z[upper]))
            x[~upper] = self.distribution.ppf(ndtr(z[~upper]))
        return x

    def to_standard(self, x: Floats) -> Floats:
        with np.errstate(all="ignore"):
            below, above = self.distribution.cdf(x), self.distribution.sf(x)
        return np.where(below < above, ndtri(below), -ndtri(above))

    def log_density(self, x: Floats) -> Floats:
        return self.distribution.logpdf(x)

    @cached_property
    def moments(self) -> tuple[float, float]:
        return float(self.distribution.mean()), float(self.distribution.std())


class Truncated(Marginal):
    def __init__(self, parent: Marginal, lower: Any, upper: Any) -> None:
        self._parent, self._lower, self._upper = parent, lower, upper
        self._z_lower, self._z_upper = parent.to_standard(np.array([lower, upper]))
        self._kept = probability_between(self._z_lower, self._z_upper)
        if not (self._kept > 1e-12).all():
            raise InputError("`lower` and `upper` leave the distribution no probability")

    @property
    def kind(self) -> Hashable:
        return Truncated, self._parent.kind

    def joined(self, alike: Sequence[Any]) -> Marginal:
        lower, upper = np.array([(m._lower, m._upper) for m in alike]).T
        return Truncated(self._parent.joined([m._parent for m in alike]), lower, upper)

    def from_standard(self, z: Floats) -> Floats:
        below = ndtr(self._z_lower) + self._kept * ndtr(z)
        above = ndtr(-self._z_upper) + self._kept * ndtr(-z)
        parent_z = np.copysign(ndtri(np.minimum(below, above)), below - above)
        x = self._parent.from_standard(parent_z.clip(-FARTHEST_Z, FARTHEST_Z))
        # Values stay strictly inside, so that a stiffness truncated at zero is never zero.
        return x.clip(np.nextafter(self._lower, math.inf), np.nextafter(self._upper, -math.inf))

    def to_standard(self, x: Floats) -> Floats:
        z = np.clip(self._parent.to_standard(x), self._z_lower, self._z_upper)
        below, above = probability_between(self._z_lower, z), probability_between(z, self._z_upper)
        return np.where(below < above, ndtri(below / self._kept), -ndtri(above / self._kept))

    def log_density(self, x: Floats) -> Floats:
        return self._parent.log_density(x) - np.log(self._kept)


class SideBySide:
    """This maps several marginals, one per column of the last axis. Those of one kind are mapped at once."""

    def __init__(self, marginals: Sequence[Marginal]) -> None:
        columns: dict[Hashable, list[int]] = {}
        for column, marginal in enumerate(marginals):
            columns.setdefault(marginal.kind, []).append(column)
        self._parts = [
            (np.array(some), marginals[some[0]].joined([marginals[i] for i in some]))
            for some in columns.values()
        ]

    def from_standard(self, z: Floats) -> Floats:
        x = np.empty(z.shape)
        for columns, marginal in self._parts:
            x[..., columns] = marginal.from_standard(z[..., columns])
        return x

    def to_standard(self, x: Floats) -> Floats:
        z = np.empty(x.shape)
        for columns, marginal in self._parts:
            z[..., columns] = marginal.to_standard(x[..., columns])
        return z

"""Rayleigh damping, C = αM + γK(t) + ξK0, of a whole model or of some of its elements."""

from collections.abc import Callable
from typing import NamedTuple

from rsdra.core.arrays import Floats
from rsdra.dynamics.samples import Quantity, Samples

_TERMS = ("mass", "initial", "tangent", "elastic")


class Rayleigh(NamedTuple):
    """The factor on the `mass` is in 1/s, and those on the three kinds of stiffness are in seconds.

    A `ratio` of critical damping at two `modes` adds to the factors on the mass and on the `stiffness` that
    is named. An element's own `Rayleigh` acts on its stiffness alone: the model's damps every mass.
    """

    mass: Quantity = 0.0
    initial: Quantity = 0.0
    tangent: Quantity = 0.0
    elastic: Quantity = 0.0
    ratio: Quantity | None = None
    modes: tuple[int, ...] = (1, 2)
    stiffness: str = "initial"

    def acts_on(self, stiffness: str) -> bool:
        """Says whether the factor on this kind of stiffness may be other than zero."""
        return bool(getattr(self, stiffness)) or self.stiffness == stiffness

    def factors(
        self, samples: Samples, frequencies: Callable[[tuple[int, ...]], Floats]
    ) -> dict[str, Floats]:
        """Evaluates the four factors. `frequencies` gives the samples' circular frequencies of some modes."""
        factors = dict(zip(_TERMS, samples.evaluate([getattr(self, term) for term in _TERMS]), strict=True))
        if self.ratio is not None:
            first, second = frequencies(self.modes)
            on_stiffness = 2.0 * samples.evaluate([self.ratio])[0] / (first + second)
            factors[self.stiffness] += on_stiffness
            factors["mass"] += on_stiffness * first * second
        return factors

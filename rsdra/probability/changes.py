"""This module makes the small changes of a variable's mean and COV from which sensitivities follow."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError
from rsdra.probability.marginals import Marginal, normal_density, probability_between
from rsdra.probability.nataf import normal_correlation
from rsdra.probability.space import Space
from rsdra.probability.variable import Variable

_SHARE = 1e-6  # A step is this share of the standard deviation.
_ROUNDING = 1e-12  # A smaller change of probability is rounding; an end that moves sweeps about `_SHARE`.


class Change(NamedTuple):
    """A change holds a distribution before and after one of its parameters, θ, has grown by `step`."""

    before: Marginal
    after: Marginal
    step: float

    def score(self, x: Floats) -> Floats:
        """Find ∂ ln f/∂θ at these values of the variable."""
        ends = self._common_range()
        # A value that has rounded onto an end may have no density there.
        inset = 8 * np.spacing(np.abs(np.where(np.isfinite(ends), ends, 0.0)))
        x = x.clip(ends[0] + inset[0], ends[1] - inset.max())
        return (self.after.log_density(x) - self.before.log_density(x)) / self.step

    def rise(self, x: Floats) -> Floats:
        """Find ∂F/∂θ at these values of the variable, where F is its distribution function."""
        x = x.clip(*self._common_range())
        return probability_between(self.before.to_standard(x), self.after.to_standard(x)) / self.step

    def rise_at_ends(self) -> Floats:
        """Find ∂F/∂θ at the lower and the upper end of the range. It is zero at an end that stays put."""
        with np.errstate(all="ignore"):
            rises = self.rise(self._common_range())
        return np.where(np.abs(rises * self.step) > _ROUNDING, rises, 0.0)

    def shift(self, z: Floats) -> Floats:
        """Find ∂z/∂θ at the values of the variable to which these standard normal ones belong."""
        return self.rise(self.before.from_standard(z)) / normal_density(z)

    def of_correlations(self, space: Space, index: int) -> Floats:
        """Find ∂ρ/∂θ of the normals' correlations with this variable, which keep those that were written."""
        slopes = np.zeros(space.dimension)
        if space.between_normals:
            return slopes
        for other in np.flatnonzero(space.correlation[index]):
            if other != index:
                try:
                    rho = normal_correlation(
                        self.after, space.marginals[other], space.correlation[index, other]
                    )
                except InputError:  # The correlation is at the very edge of what the distributions allow.
                    rho = math.nan
                slopes[other] = (rho - space.normal_correlation[index, other]) / self.step
        return slopes

    def _common_range(self) -> Floats:
        (low, high), (other_low, other_high) = self.before.range, self.after.range
        return np.array([max(low, other_low), min(high, other_high)])


class Changes(NamedTuple):
    """These are the changes of a variable's mean and, if it has one, of its COV.

    The mean changes with `cov` or `std` held as written.
    """

    mean: Change
    cov: Change | None


def changes_of(variable: Variable) -> Changes | None:
    """Make the changes of a variable that is given by its mean or its median; any other has none."""
    before = variable.marginal
    if median := variable.median:  # The COV then changes about the median.
        step = _SHARE * variable.written_cov
        return Changes(
            Change(before, variable.with_mean(median * (1 + step)).marginal, step * median),
            Change(before, variable.with_cov(variable.written_cov + step).marginal, step),
        )
    if (mean := variable.mean) is None:
        return None
    std = variable.std or (variable.cov or 1.0) * abs(mean)
    step = _SHARE * min(std, abs(mean) or std)
    with suppress(InputError):  # The moments may be at the very edge of what the distribution allows.
        moved = variable.marginal_with((mean + step, variable.std or std * (mean + step) / mean))
        wider = variable.marginal_with((mean, std * (1 + _SHARE)))
        of_cov = Change(before, wider, _SHARE * std / abs(mean)) if mean else None
        return Changes(Change(before, moved, step), of_cov)
    return None

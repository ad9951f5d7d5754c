"""How the first-order β changes with each variable's mean and COV. It costs no analysis."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError
from rsdra.probability.marginals import Marginal, SideBySide
from rsdra.probability.nataf import normal_correlation
from rsdra.probability.space import Space
from rsdra.probability.variable import Variable
from rsdra.reliability.estimate import Sensitivity
from rsdra.reliability.search import Search

_CHANGE = 1e-6


class _Change(NamedTuple):
    step: float
    marginal: Marginal


def sensitivities_at(space: Space, point: Search) -> dict[str, Sensitivity] | None:
    """For the variables that are given by their moments; None if some are perfectly correlated."""
    if space.is_singular:
        return None
    z, direction = point.u @ space.root, np.linalg.solve(space.root, point.alpha)
    changes = {name: changes_of(variable) for name, variable in space.variables.items()}

    def slopes(which: int) -> Floats:
        """To first order, from β² = zᵀ R₀⁻¹ z at the same x."""
        steps = [pair[which].step for pair in changes.values()]
        changed = [pair[which].marginal for pair in changes.values()]
        change = direction * (z - space.normal_from_physical(SideBySide(changed).from_standard(z)))
        for i, j in np.argwhere(space.correlation) if not space.between_normals else ():
            try:
                if i != j:
                    rho = normal_correlation(changed[i], space.marginals[j], space.correlation[i, j])
                    shift = rho - space.normal_correlation[i, j]
                    change[i] -= point.beta * direction[i] * direction[j] * shift
            except InputError:  # at the very edge of what the distributions allow
                change[i] = np.nan
        return change / steps

    with np.errstate(invalid="ignore"):
        by_variable = zip(space.variables.items(), slopes(0).tolist(), slopes(1).tolist(), strict=True)
    return {
        name: Sensitivity(
            to_mean + 0.0, to_std * abs(at) + 0.0 if (at := variable.median or variable.mean) else None
        )
        for (name, variable), to_mean, to_std in by_variable
        if math.isfinite(to_mean + to_std)
    }


def changes_of(variable: Variable) -> tuple[_Change, _Change]:
    """Of the mean, with `cov` or `std` held as written, and of the deviation. NaN where there is none."""
    if median := variable.median:  # its COV changes about its median, and the step is scaled as a deviation's
        cov = variable.written_cov
        moved, wider = (
            variable.with_mean(median * (1 + _CHANGE * cov)),
            variable.with_cov(cov * (1 + _CHANGE)),
        )
        return _Change(_CHANGE * cov * median, moved.marginal), _Change(
            _CHANGE * cov * median, wider.marginal
        )
    if (mean := variable.mean) is not None:
        std = variable.std or (variable.cov or 1.0) * abs(mean)
        step = _CHANGE * min(std, abs(mean) or std)
        with suppress(InputError):  # at the very edge of what the distribution allows
            moments = (mean + step, variable.std or std * (mean + step) / mean)
            return (
                _Change(step, variable.marginal_with(moments)),
                _Change(_CHANGE * std, variable.marginal_with((mean, std * (1 + _CHANGE)))),
            )
    return (_Change(math.nan, variable.marginal),) * 2

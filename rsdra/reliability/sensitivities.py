"""How the first-order β changes with each variable's mean and COV. It costs no analysis."""

import numpy as np

from rsdra.errors import InputError
from rsdra.probability.space import Space
from rsdra.probability.variable import Variable
from rsdra.reliability.estimate import Sensitivity
from rsdra.reliability.search import Search

_CHANGE = 1e-4


def sensitivities_at(space: Space, point: Search) -> dict[str, Sensitivity] | None:
    """For the variables that are given by their moments; None if some are perfectly correlated."""
    if space.is_singular:
        return None
    found = {}
    for name, variable in space.variables.items():
        if variable.mean is None:
            continue
        mean = variable.mean
        std = variable.std or (variable.cov or 1.0) * abs(mean)
        step = _CHANGE * min(std, abs(mean) or std)
        try:
            shifted = [variable.with_mean(mean + sign * step) for sign in (1, -1)]
            spread = [variable.replace(cov=None, std=std * (1 + s * _CHANGE)) for s in (1, -1)]
            to_mean = _change_in_beta(space, point, name, shifted) / (2 * step)
            to_std = _change_in_beta(space, point, name, spread) / (2 * _CHANGE * std)
        except InputError:  # at the very edge of what the distribution or its correlations allow
            continue
        found[name] = Sensitivity(to_mean, to_std * abs(mean) if mean else None)
    return found


def _change_in_beta(space: Space, point: Search, name: str, changed: list[Variable]) -> float:
    """The same u now means another x, which lies deeper in failure by its move along alpha."""
    if space.correlations:
        moved = [space.with_variable(name, variable).to_physical(point.u) for variable in changed]
        raised, lowered = space.to_standard(np.array(moved))
        return float(point.alpha @ (lowered - raised)) + 0.0
    i = space.names.index(name)
    moved = [variable.marginal.from_standard(point.u[i : i + 1]) for variable in changed]
    raised, lowered = space.marginals[i].to_standard(np.concatenate(moved))
    if not np.isfinite([raised, lowered]).all():
        raise InputError("the design point lies at the end of the variable's range")
    return float(point.alpha[i] * (lowered - raised)) + 0.0

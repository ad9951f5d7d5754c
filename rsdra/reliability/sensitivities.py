"""How the first-order β changes with each variable's mean and COV. It costs no analysis."""

import numpy as np

from rsdra.errors import InputError
from rsdra.probability.space import Space
from rsdra.probability.variable import Variable
from rsdra.reliability.estimate import Sensitivity
from rsdra.reliability.search import Search

_CHANGE = 1e-6


def sensitivities_at(space: Space, point: Search) -> dict[str, Sensitivity] | None:
    """For the variables that are given by their moments; None if some are perfectly correlated."""
    if space.is_singular:
        return None
    z, found = point.u @ space.root, {}
    direction = np.linalg.solve(space.root, point.alpha)

    def beta_with(i: int, changed: Variable) -> float:
        """To first order, from β² = zᵀ R₀⁻¹ z at the same x."""
        moved = space.marginals[i].to_standard(changed.marginal.from_standard(z[i : i + 1])).item()
        change = direction[i] * (z[i] - moved)
        for j in np.flatnonzero(space.correlation[i]) if not space.between_normals else ():
            if j != i:
                rho = space.to_normal_correlation(
                    changed.marginal, space.marginals[j], space.correlation[i, j]
                )
                change -= point.beta * direction[i] * direction[j] * (rho - space.normal_correlation[i, j])
        return float(change)

    for i, (name, variable) in enumerate(space.variables.items()):
        if variable.mean is None:
            continue
        mean = variable.mean
        std = variable.std or (variable.cov or 1.0) * abs(mean)
        step = _CHANGE * min(std, abs(mean) or std)
        try:
            to_mean = beta_with(i, variable.with_mean(mean + step)) / step
            to_std = beta_with(i, variable.replace(cov=None, std=std * (1 + _CHANGE))) / (_CHANGE * std)
        except InputError:  # at the very edge of what the distribution or its correlations allow
            continue
        if np.isfinite([to_mean, to_std]).all():
            found[name] = Sensitivity(to_mean + 0.0, to_std * abs(mean) + 0.0 if mean else None)
    return found

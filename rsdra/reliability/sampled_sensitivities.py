"""This module finds how the sampled β changes with each variable's mean and COV, from the failures alone.

∂Pf/∂θ is the weighted sum of the failures' scores, ∂ ln f/∂θ, whatever the number and the shape of the modes.
Where θ moves an end of the variable's range, as of a uniform or an exponential variable, the probability that
crosses that end counts too. No sample lies on the end, so that part is read from the failures near it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from scipy.special import ndtr

from rsdra.core.arrays import Floats
from rsdra.probability.changes import Change, changes_of
from rsdra.probability.marginals import FARTHEST_Z, mean_beyond, normal_density
from rsdra.probability.space import Space
from rsdra.reliability.estimate import Sensitivity

# This is the share of an end's flow that is left at each fraction of a window's width. Minus its slope is the
# kernel that gives a density at its end, exactly if the density is a quadratic over the window.
_TAPER = Polynomial([1.0, -9.0, 18.0, -10.0])
_WIDTHS = 0.5 ** np.arange(60)  # in probability
# These are in standard errors. The second is high, since many windows are compared and their scatter is
# skewed.
_SLIGHT, _SIGNIFICANT = 1.5, 4.0


class _Figure(NamedTuple):
    value: float
    error: float


class _Scores(NamedTuple):
    """The mean of the failures' scores is ∂ ln Pf/∂θ, and `allowance` is its error beyond their scatter."""

    values: Floats
    allowance: float


def sampled_sensitivities(space: Space, u: Floats, weights: Floats, beta: float) -> dict[str, Sensitivity]:
    """Finds the sensitivities, with standard errors, to each variable given by its mean or median.

    The failures `u` have `weights` that add up to Pf. No variables may be perfectly correlated.
    """
    shares = weights / weights.sum()
    scorer = _Scorer(space, u, shares)
    found = {}
    for index, (name, variable) in enumerate(space.variables.items()):
        if (changes := changes_of(variable)) is None:
            continue
        with np.errstate(all="ignore"):
            to_mean = _slope_of_beta(scorer.scores(changes.mean, index), shares, beta)
            to_cov = _slope_of_beta(scorer.scores(changes.cov, index), shares, beta) if changes.cov else None
        if not np.isfinite([*to_mean, *(to_cov or ())]).all():
            continue
        if to_cov is None:
            found[name] = Sensitivity(to_mean.value, None, to_mean.error)
        else:
            found[name] = Sensitivity(to_mean.value, to_cov.value, to_mean.error, to_cov.error)
    return found


def _slope_of_beta(scores: _Scores, shares: Floats, beta: float) -> _Figure:
    """Turn ∂ ln Pf/∂θ into ∂β/∂θ = -(∂Pf/∂θ) / φ(β)."""
    mean_score = shares @ scores.values
    hazard = mean_beyond(beta)
    # Much of the error of ∂Pf/∂θ is that of Pf itself, which φ(β) shares.
    influences = shares * (scores.values - mean_score * max(beta, 0.0) / hazard)
    error = math.hypot(np.linalg.norm(influences), scores.allowance)
    return _Figure(float(-mean_score / hazard), float(error / hazard))


class _Scorer:
    """A scorer holds what the scores of all the variables have in common."""

    def __init__(self, space: Space, u: Floats, shares: Floats) -> None:
        self.space, self.shares = space, shares
        self.z = (u @ space.root).clip(-FARTHEST_Z, FARTHEST_Z)
        self.x = space.physical_from_normal(self.z)
        self.precision = np.linalg.inv(space.normal_correlation)
        self.pulls = self.z @ self.precision if space.correlations else self.z

    def scores(self, change: Change, index: int) -> _Scores:
        """Add up the scores of a variable's own density, of Nataf's copula, and of each end that moves."""
        z, x = self.z[:, index], self.x[:, index]
        values = change.score(x)
        coupling = np.zeros(len(z))
        if np.count_nonzero(self.space.correlation[index]) > 1:
            coupling = (z - self.pulls[:, index]) / normal_density(z)  # the copula's ∂ ln c/∂F
            turns = change.of_correlations(self.space, index)
            values += coupling * change.rise(x)
            values += self.pulls[:, index] * (self.pulls @ turns) - self.precision[index] @ turns
        allowance = 0.0
        for inward, rise in zip((1.0, -1.0), change.rise_at_ends(), strict=True):
            if rise:
                at_end = _density_at_end(ndtr(inward * z), inward * coupling, self.shares)
                values += inward * rise * at_end.values
                allowance = math.hypot(allowance, rise * at_end.allowance)
        return _Scores(values, allowance)


def _density_at_end(depths: Floats, coupling: Floats, shares: Floats) -> _Scores:
    """Estimate the failures' density at an end of a variable's range, from those in a window beside it.

    `depths` are the probabilities between the failures and that end. A wide window has the least scatter and
    a narrow one the least bias. So the window is halved until that moves the figure only slightly, and
    no further halving moves it significantly. The last move tells how much bias may be left.
    """

    def within(width: float) -> Floats:
        inside = depths < width
        fractions = depths[inside] / width
        values = np.zeros(len(depths))
        values[inside] = -_TAPER.deriv()(fractions) / width - coupling[inside] * _TAPER(fractions)
        return values

    # Correlation makes the density bend sharply at the end, and the bias then fades slowly with the width.
    bias_per_move = 1.5 if coupling.any() else 0.5
    chosen = None
    wider = within(_WIDTHS[0])
    for width in _WIDTHS[1:]:
        values = within(width)
        moves = shares * (values - wider)
        move = abs(moves.sum())
        # A window with few failures in it could as well have had one more, at the very end.
        one_more = -_TAPER.deriv()(0.0) / width * (shares @ shares)
        if move > _SIGNIFICANT * math.hypot(np.linalg.norm(moves), one_more):
            chosen = None
        elif chosen is None and move <= _SLIGHT * math.hypot(np.linalg.norm(shares * values), one_more):
            chosen = _Scores(values, math.hypot(bias_per_move * move, one_more))
        if chosen and not values.any():
            break
        wider = values
    return chosen or _Scores(values, math.inf)

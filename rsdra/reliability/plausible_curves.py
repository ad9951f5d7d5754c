"""The lognormal fragility curves that a suite's results leave plausible, from which its intervals are read.

The logarithm of a capacity is a record's effect plus a structure's, both normal. Runs of one record share the
first, so the number of records limits what is known, however many structures each has. Under the usual
noninformative priors the draws give Student's and the chi-squared interval where those are exact.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtr

from rsdra.core.arrays import Floats
from rsdra.reliability.lognormal_fit import Probit

DRAWS = 4000

_CELLS, _NODES, _ZOOMS = 300, (25, 21, 13), 3
_NEGLIGIBLE = 9.0  # in log density
_WIDEST = 4.0  # of any dispersion


def from_capacities(logarithms: Floats, rng: np.random.Generator) -> Probit:
    """`logarithms` are by record and structure; NaN where one is left out."""
    means, counts = np.nanmean(logarithms, axis=1), np.isfinite(logarithms).sum(axis=1)
    records, freedoms = len(means), int((counts - 1).sum())
    between = means.var(ddof=1) * (records - 1) / rng.chisquare(records - 1, DRAWS)
    within = np.nanvar(logarithms, axis=1).mean() * (
        freedoms / rng.chisquare(freedoms, DRAWS) if freedoms else 0.0
    )
    return Probit.of(
        means.mean() + np.sqrt(between / records) * rng.standard_normal(DRAWS), np.sqrt(between + within)
    )


class _Grid(NamedTuple):
    """Coordinates in which the posterior is about as wide everywhere. `noise` blurs each record's effect."""

    centre: float
    noise: float

    def parameters(self, shift: Floats, spread: Floats) -> tuple[Floats, Floats]:
        """The mean, and the dispersion between records."""
        return self.centre + shift * self.noise * np.cosh(spread), self.noise * np.sinh(spread)


def from_counts(
    levels: Floats, failures: Floats, samples: int, is_ida: bool, best: Probit, rng: np.random.Generator
) -> Probit:
    """`failures` are by record and level, of `samples` each.

    In an IDA, a structure that has failed stays failed.
    """
    x, scale, records = np.log(levels), min(float(best.dispersion), _WIDEST), len(failures)
    edges = np.linspace(x[0] - 3 * scale, x[-1] + 3 * scale, _CELLS + 1)
    finest, blur = 0.5 * (edges[1] - edges[0]), float(np.diff(x).mean()) ** 2 / 12
    grid = _Grid(
        float(np.clip(-best.intercept * best.dispersion, edges[0], edges[-1])),
        math.sqrt((scale**2 + blur) / samples),
    )
    if is_ida and samples == 1:  # the two effects cannot be told apart, and need not be
        grid = grid._replace(noise=math.sqrt(blur))
    widest_within = finest if is_ida and samples == 1 else _WIDEST
    reach = 2.0 + 12.0 / math.sqrt(records)
    box = np.array(
        [[-reach, reach], [0.0, math.asinh(_WIDEST / grid.noise)], np.log([finest, widest_within])]
    )
    for zoom in range(_ZOOMS + 1):
        widths = (box[:, 1] - box[:, 0]) / _NODES
        axes = [
            low + width * (np.arange(count) + 0.5)
            for low, width, count in zip(box[:, 0], widths, _NODES, strict=True)
        ]
        mean, between = grid.parameters(axes[0][:, None], axes[1])
        below = ndtr((edges[1:-1] - mean[..., None]) / between[:, None])
        in_cell = np.diff(below, prepend=0.0, append=1.0)
        density = np.empty(_NODES)
        for index, within in enumerate(np.exp(axes[2])):
            likelihood, offset = _likelihood(
                x, failures, samples, is_ida, 0.5 * (edges[1:] + edges[:-1]), within
            )
            prior = between * np.cosh(axes[1]) ** 2 / (between**2 + (within**2 + blur) / samples)
            density[..., index] = (
                np.log(in_cell @ likelihood.T + 1e-300).sum(axis=-1) + offset + np.log(prior)
            )
        density -= density.max()
        if zoom < _ZOOMS:
            kept = np.argwhere(density > -_NEGLIGIBLE)
            ends = np.clip([kept.min(axis=0) - 1, kept.max(axis=0) + 2], 0, _NODES)
            box = (box[:, 0] + ends * widths).T
    weights = np.exp(density).ravel()
    nodes = np.transpose(np.unravel_index(rng.choice(weights.size, DRAWS, p=weights / weights.sum()), _NODES))
    shift, spread, log_within = (box[:, 0] + widths * (nodes + rng.random(nodes.shape))).T
    mean, between = grid.parameters(shift, spread)
    return Probit.of(mean, np.hypot(between, np.exp(log_within)))


def _likelihood(
    x: Floats, failures: Floats, samples: int, is_ida: bool, effects: Floats, within: float
) -> tuple[Floats, float]:
    """Of each record's counts at each of its possible effects, scaled to 1; and the log of all the scales."""
    z = (x[:, None] - effects) / within
    if is_ida:
        low, high = np.vstack([np.full_like(z[0], -np.inf), z]), np.vstack([z, np.full_like(z[0], np.inf)])
        low, high = np.where(low > 0, -high, low), np.where(low > 0, -low, high)  # from the nearer tail
        first_failing = log_ndtr(high) + np.log1p(-np.exp(log_ndtr(low) - log_ndtr(high)))
        logarithms = np.diff(failures, prepend=0, append=samples) @ first_failing
    else:
        logarithms = failures @ log_ndtr(z) + (samples - failures) @ log_ndtr(-z)
    highest = logarithms.max(axis=1, keepdims=True)
    return np.exp(logarithms - highest), float(highest.sum())

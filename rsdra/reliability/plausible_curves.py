"""This module draws the lognormal fragility curves that a suite's results leave plausible, for intervals.

The logarithm of a capacity is the sum of three normal effects: a recording's, its component's and a
structure's. Runs of one recording share the first, so the number of recordings limits what is known, however
many components and structures each has. Under the usual noninformative priors the draws give Student's and
the chi-squared interval where those are exact.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import gammaincinv, log_ndtr, ndtr, ndtri

from rsdra.core.arrays import Floats, Ints
from rsdra.reliability.lognormal_fit import Probit

DRAWS = 4000

_CELLS, _ZOOMS = 300, 3
# The axes are the mean, and the dispersions of recordings, structures and components.
_NODES = (25, 21, 13, 9)
_NEGLIGIBLE = 9.0  # A node this far below the highest log density is dropped.
_FILLED = 0.75  # The grid is fine enough once the posterior fills this share of each axis.
_WIDEST = 4.0  # No dispersion is larger than this.


def from_capacities(logarithms: Floats, recordings: Ints, rng: np.random.Generator) -> Probit:
    """Draw curves from capacities, by an analysis of variance on unweighted means.

    `logarithms` are by record and structure, and NaN where one is left out. `recordings` number each record's
    recording, of which there are at least two.
    """
    _, recordings, sizes = np.unique(recordings, return_inverse=True, return_counts=True)
    means = np.nanmean(logarithms, axis=1)
    counts = np.isfinite(logarithms).sum(axis=1)
    of_recording = np.bincount(recordings, means) / sizes
    # Kronecker's sequence spreads the draws evenly, which the tails need where there are few recordings.
    steps = rng.permutation(DRAWS) + 0.5
    first, second, third, fourth = np.outer([1 / DRAWS, *np.sqrt([2, 3, 5])], steps) % 1
    between = _variances(float(of_recording.var()) * len(sizes), len(sizes) - 1, first)
    squares = float(((means - of_recording[recordings]) ** 2).sum())
    of_components = _variances(squares, (sizes - 1).sum(), third)
    freedom = (counts - 1).sum()
    within = _variances(float(np.nanvar(logarithms, axis=1).mean()) * freedom, freedom, fourth)
    shared = between - of_components * (1 / sizes).mean()
    # Few recordings may be more alike than their components, which must not narrow the mean's interval.
    error = np.sqrt(np.maximum(shared, 0.0) * (sizes**2).sum() + of_components * len(means)) / len(means)
    return Probit.of(means.mean() + error * ndtri(second), np.sqrt(shared + of_components + within))


def _variances(squares: float, freedom: int, shares: Floats) -> Floats:
    """Give the variances at which a sum of squares would be at these quantiles of its chi-squared law."""
    return squares / (2 * gammaincinv(freedom / 2, shares)) if freedom else np.zeros(DRAWS)


class _Grid(NamedTuple):
    """In these coordinates the posterior is about as wide everywhere. `noise` blurs each record's effect."""

    centre: float
    noise: float

    def dispersion(self, spread: Floats) -> Floats:
        """Turn a coordinate into a dispersion between recordings, or between their components."""
        return self.noise * np.sinh(spread)

    def scale(self, between: Floats, of_components: Floats) -> Floats:
        """Give the unit in which the mean's distance from the centre is measured."""
        return np.sqrt(self.noise**2 + between**2 + of_components**2)


def from_counts(
    levels: Floats,
    failures: Floats,
    recordings: Ints,
    samples: int,
    is_ida: bool,
    best: Probit,
    rng: np.random.Generator,
) -> Probit:
    """Draw curves from the posterior, which is worked out on a grid that closes in on it.

    `failures` are by record and level, of `samples` each. In an IDA, a failed structure stays failed.
    `recordings` number each record's recording, of which there are at least two.
    """
    order = np.argsort(recordings, kind="stable")
    failures, firsts = failures[order], np.unique(recordings[order], return_index=True)[1]
    size = len(failures) / len(firsts)  # components per recording
    x = np.log(levels)
    scale = min(float(best.dispersion), _WIDEST)
    edges = np.linspace(x[0] - 3 * scale, x[-1] + 3 * scale, _CELLS + 1)
    cells = 0.5 * (edges[1:] + edges[:-1])
    finest, blur = 0.5 * (edges[1] - edges[0]), float(np.diff(x).mean()) ** 2 / 12
    grid = _Grid(
        float(np.clip(-best.intercept * best.dispersion, edges[0], edges[-1])),
        math.sqrt((scale**2 + blur) / samples),
    )
    if is_ida and samples == 1:  # a record's effect and a structure's cannot be told apart, and need not be
        grid = grid._replace(noise=math.sqrt(blur))
    widest_within = finest if is_ida and samples == 1 else _WIDEST
    reach = 2.0 + 12.0 / math.sqrt(len(firsts))
    widest = math.asinh(_WIDEST / grid.noise)
    box = np.array([[-reach, reach], [0.0, widest], np.log([finest, widest_within]), [0.0, widest]])
    if size == 1:  # A recording's effect cannot be told from that of its only component.
        box[3] = 0.0
    shape = np.where(box[:, 1] > box[:, 0], _NODES, 1)

    def log_density(shifts: Floats, spreads: Floats, log_withins: Floats, own_spreads: Floats) -> Floats:
        density = np.empty(shape)
        between = grid.dispersion(spreads)
        withins = np.exp(log_withins)
        likelihoods = [_likelihood(x, failures, samples, is_ida, cells, within) for within in withins]
        for m, of_components in enumerate(grid.dispersion(own_spreads)):
            unit = grid.scale(between, of_components)
            in_cell = _in_cells(edges, grid.centre + shifts[:, None] * unit, between)
            scatter = _in_cells(edges, cells, of_components).T if size > 1 else None
            for n, (likelihood, offset) in enumerate(likelihoods):
                # Each prior is uniform in the logarithm of the variance that the data show at its level.
                noisy = of_components**2 + (withins[n] ** 2 + blur) / samples
                prior = unit * np.sinh(2 * spreads) / (between**2 + noisy / size)
                if scatter is not None:
                    likelihood = np.multiply.reduceat(likelihood @ scatter, firsts)
                    prior *= np.sinh(2 * own_spreads[m]) / noisy
                density[..., n, m] = (
                    np.log(in_cell @ likelihood.T + 1e-300).sum(axis=-1) + offset + np.log(prior)
                )
        return density - density.max()

    for zoom in range(_ZOOMS + 1):
        widths = (box[:, 1] - box[:, 0]) / shape
        axes = [
            low + width * (np.arange(count) + 0.5)
            for low, width, count in zip(box[:, 0], widths, shape, strict=True)
        ]
        density = log_density(*axes)
        kept = np.argwhere(density > -_NEGLIGIBLE)
        ends = np.clip([kept.min(axis=0) - 1, kept.max(axis=0) + 2], 0, shape)
        if zoom == _ZOOMS or (ends[1] - ends[0] >= _FILLED * shape).all():
            break
        box = (box[:, 0] + ends * widths).T
    weights = np.exp(density).ravel()
    drawn = rng.choice(weights.size, DRAWS, p=weights / weights.sum())
    nodes = np.transpose(np.unravel_index(drawn, density.shape))
    shift, spread, log_within, own_spread = (box[:, 0] + widths * (nodes + rng.random(nodes.shape))).T
    between, of_components = grid.dispersion(spread), grid.dispersion(own_spread)
    return Probit.of(
        grid.centre + shift * grid.scale(between, of_components),
        np.sqrt(between**2 + of_components**2 + np.exp(2 * log_within)),
    )


def _in_cells(edges: Floats, means: Floats, deviations: Floats) -> Floats:
    """Give each normal distribution's share of each cell. The outermost cells take the tails."""
    below = ndtr((edges[1:-1] - means[..., None]) / deviations[..., None])
    return np.diff(below, prepend=0.0, append=1.0)


def _likelihood(
    x: Floats, failures: Floats, samples: int, is_ida: bool, effects: Floats, within: float
) -> tuple[Floats, float]:
    """Returns each record's likelihood at each possible effect, and the log of all their scales.

    Each record's likelihood is scaled to a peak of 1.
    """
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

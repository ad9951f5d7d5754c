"""This module fits a sampling density to weighted failures, in no more detail than they support."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, softmax

from rsdra.core.arrays import Floats
from rsdra.reliability.importance.mixture import Component, Mixture, blend

_MOST_ADDED_COMPONENTS = 12
_MOST_POINTS = 4000
_EM_ITERATIONS = 8
_SAME_CENTRE = 0.7
_SMALLEST_SHARE = 1e-3
_FEWEST_EFFECTIVE = 15.0
_FEWEST_FOR_A_SHAPE = 8.0
# A fitted normal is lighter-tailed than the failure region's own density; widening makes up for it.
_WIDENING = 1.5
_SMALLEST_VARIANCE = 1e-4


class Fit(NamedTuple):
    density: Mixture
    centres: list[Floats]


def effective_size(weights: Floats) -> float:
    if not weights.any():
        return 0.0
    scaled = weights / weights.max()
    return float(scaled.sum() ** 2 / (scaled @ scaled))


def first_guess(candidates: Sequence[Floats], dimension: int) -> Fit:
    around_origin = (
        _around_origin(candidates, dimension) if candidates else [Component(1.0, np.zeros(dimension))]
    )
    return Fit(blend((0.9, _at_candidates(candidates)), (0.1, around_origin)), list(candidates))


def refit(u: Floats, log_weights: Floats, previous: Fit, candidates: Sequence[Floats]) -> Fit:
    """Fits a blend of three densities: a cluster per region, one cluster for all, and the candidates.

    Wider densities hedge the result, and bound the weights wherever it is wrong.
    """
    u, weights = _manageable(u, log_weights)
    clusters = _clusters(u, weights, previous.centres or [np.zeros(u.shape[1])])
    memberships = softmax(clusters.log_ratios(u), axis=0)
    regions = [_shaped(u, m * weights, c) for m, c in zip(memberships, clusters.components, strict=True)]
    whole = [_shaped(u, weights, Component(1.0, _shrunk_mean(u, weights, np.zeros(u.shape[1]))))]
    densities = [components for components in (regions, whole, _at_candidates(candidates)) if components]
    shares = _best_shares(u, weights, densities)
    centres = [region.mean for region in regions]
    at_unit_variance = [Component(c.share + 0.2 / len(regions), c.mean) for c in regions]
    density = blend(
        *zip(0.65 * shares, densities, strict=True),
        (0.2, at_unit_variance),
        (0.1, _at_candidates(candidates)),
        (0.05, _around_origin(centres, u.shape[1])),
    )
    return Fit(density, centres)


def _at_candidates(candidates: Sequence[Floats]) -> list[Component]:
    """Returns a component at each candidate, weighted mostly by its first-order probability."""
    if not candidates:
        return []
    shares = softmax(log_ndtr(-np.linalg.norm(candidates, axis=1))) + 0.3 / len(candidates)
    return [Component(share, candidate) for share, candidate in zip(shares, candidates, strict=True)]


def _around_origin(centres: Sequence[Floats], dimension: int) -> list[Component]:
    wide = max(0.5 * float(np.linalg.norm(centres, axis=1).min()), 1.5)
    return [Component(1.0, np.zeros(dimension), scale) for scale in (1.0, wide)]


def _best_shares(u: Floats, weights: Floats, densities: list[list[Component]]) -> Floats:
    """Returns each density's share.

    The first two were fitted to these points, so they pay Akaike's penalty.
    """
    logs = np.array([Mixture(components).log_ratio(u) for components in densities])
    for row in (0, 1):
        logs[row] -= len(densities[row]) * (u.shape[1] + 3) / effective_size(weights)
    shares = np.full(len(densities), 1.0 / len(densities))
    for _ in range(_EM_ITERATIONS):
        shares = softmax(logs + np.log(shares)[:, None], axis=0) @ weights + 0.01
    return shares / shares.sum()


def _manageable(u: Floats, log_weights: Floats) -> tuple[Floats, Floats]:
    """Thins the points and normalises their weights, which are flattened if a few would decide the fit."""
    thinning = -(-len(u) // _MOST_POINTS)
    if thinning > 1:  # the heaviest points stay; the others are thinned, and weigh more for it
        order = np.argsort(-log_weights)
        heavy, light = order[: _MOST_POINTS // 4], order[_MOST_POINTS // 4 :: thinning]
        u = u[np.concatenate([heavy, light])]
        log_weights = np.concatenate([log_weights[heavy], log_weights[light] + np.log(thinning)])
    log_weights = log_weights - log_weights.max()
    while effective_size(np.exp(log_weights)) < min(_FEWEST_EFFECTIVE, 0.5 * len(u)):
        log_weights *= 0.8
    counts = log_weights > -30.0
    return u[counts], softmax(log_weights[counts])


def _clusters(u: Floats, weights: Floats, starts: Sequence[Floats]) -> Mixture:
    """Fits clusters from `starts`, and adds more while they explain the points better than chance would."""
    penalty = 1.5 * (u.shape[1] + 1) / effective_size(weights)
    mixture, fit = _settle(u, weights, [Component(1.0, start) for start in starts])
    for _ in range(_MOST_ADDED_COMPONENTS - len(mixture.components)):
        worst_covered = u[np.argmax(np.log(weights) - mixture.log_ratio(u))]
        larger, better = _settle(u, weights, [*mixture.components, Component(0.1, worst_covered)])
        if better < fit + penalty:
            break
        mixture, fit = larger, better
    return mixture


def _settle(u: Floats, weights: Floats, components: list[Component]) -> tuple[Mixture, float]:
    """Runs expectation-maximisation at unit variance, and returns the mixture and its mean log-likelihood."""
    anchors = [component.mean for component in components]
    mixture = Mixture(components)
    for _ in range(_EM_ITERATIONS):
        owned = softmax(mixture.log_ratios(u), axis=0) * weights + 1e-300
        means = [_shrunk_mean(u, own / own.sum(), at) for own, at in zip(owned, anchors, strict=True)]
        mixture = Mixture(list(map(Component, owned.sum(axis=1), means)))
    kept: list[Component] = []
    for component in sorted(mixture.components, key=lambda c: -c.share):
        distances = [np.linalg.norm(component.mean - other.mean) for other in kept]
        if min(distances, default=math.inf) < _SAME_CENTRE:
            twin = int(np.argmin(distances))
            kept[twin] = kept[twin]._replace(share=kept[twin].share + component.share)
        elif component.share >= _SMALLEST_SHARE:
            kept.append(component)
    mixture = Mixture(kept)
    return mixture, float(weights @ mixture.log_ratio(u))


def _shrunk_mean(u: Floats, weights: Floats, anchor: Floats) -> Floats:
    """Returns the mean of James and Stein (1961), which leaves `anchor` only by more than its own noise."""
    move = weights @ u - anchor
    noise = max(len(anchor) - 2, 0) * (weights @ weights)
    return anchor + move * (1.0 - noise / (move @ move)) if move @ move > noise else anchor


def _shaped(u: Floats, owned: Floats, cluster: Component) -> Component:
    """Gives the cluster a covariance, from which what is only sampling noise has been removed."""
    size = effective_size(owned)
    dimension = u.shape[1]
    if size < _FEWEST_FOR_A_SHAPE:
        return cluster
    weights = owned / owned.sum()
    offsets = u - weights @ u
    covariance = offsets.T * weights @ offsets * size / (size - 1)
    # The largest of many coordinates that are only noise reaches √(2 ln dimension) standard errors.
    noise_level = max(2.0 * math.log(dimension), 3.0) * np.diag(covariance) / size
    mean = np.where(cluster.mean**2 > noise_level, cluster.mean, 0.0)

    # The failure region is thinnest along its mean. Across it, a sample's eigenvalues scatter
    # within Marchenko and Pastur's band even if the true ones are all equal.
    basis = np.linalg.qr(np.column_stack([mean, np.eye(dimension)]))[0]
    along, across = basis[:, 0], basis[:, 1:]
    variances, turns = np.linalg.eigh(across.T @ covariance @ across)
    typical = variances.mean() if len(variances) else 1.0
    noise = math.sqrt(dimension / size) + math.sqrt(4.0 / size)
    deviations = np.sqrt(np.maximum(variances, 0.0) / max(typical, _SMALLEST_VARIANCE))
    stands_out = np.abs(deviations - 1.0) > noise
    rest = 1.0 if stands_out.all() else variances[~stands_out].mean()
    on_axis = weights @ ((u - mean) @ along) ** 2 * (size + 1) / (size - 1)
    spread = np.concatenate([[rest, on_axis], variances[stands_out]])
    spread = np.where(spread < 0.5, np.minimum(_WIDENING * spread, 0.5), spread)
    scales = np.sqrt(np.maximum(spread, _SMALLEST_VARIANCE))
    axes = np.column_stack([along, across @ turns[:, stands_out]])
    return Component(cluster.share, mean, scales[0], axes, scales[1:])

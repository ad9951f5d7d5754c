"""Fits a mixture to weighted failure points, with no more detail than their number supports."""

from collections.abc import Sequence

import numpy as np

from rsdra.arrays import Floats
from rsdra.reliability.importance.mixture import Component, Mixture

_MOST_COMPONENTS = 12
_MOST_POINTS = 4000
_EM_ITERATIONS = 8
_SAME_CENTRE = 0.7
_SMALLEST_SHARE = 1e-3
_FEWEST_EFFECTIVE = 15.0
# A fitted normal is lighter-tailed than the failure region's own density; widening makes up for it.
_WIDENING = 1.5
_SMALLEST_VARIANCE = 1e-4


def effective_size(weights: Floats) -> float:
    if not weights.any():
        return 0.0
    scaled = weights / weights.max()
    return float(scaled.sum() ** 2 / (scaled @ scaled))


def fit_components(u: Floats, log_weights: Floats, starts: Sequence[Floats]) -> list[Component]:
    """Components start at `starts`, and more are added while they explain the points better."""
    u, weights = _manageable(u, log_weights)
    penalty = 1.5 * (u.shape[1] + 1) / effective_size(weights)
    mixture, fit = _settle(u, weights, [Component(1.0, s) for s in starts or [weights @ u]])
    while len(mixture.components) < _MOST_COMPONENTS:
        worst_covered = u[np.argmax(np.log(weights) - mixture.log_ratio(u))]
        larger, better = _settle(u, weights, [*mixture.components, Component(0.1, worst_covered)])
        if better < fit + penalty:
            break
        mixture, fit = larger, better
    return [_shaped(u, owned) for owned in _memberships(mixture, u) * weights]


def _manageable(u: Floats, log_weights: Floats) -> tuple[Floats, Floats]:
    """Normalised weights, flattened if one or two points would otherwise decide the fit."""
    stride = -(-len(u) // _MOST_POINTS)
    if stride > 1:  # the heaviest points stay; the others are thinned, and weigh more for it
        order = np.argsort(-log_weights)
        heavy, light = order[: _MOST_POINTS // 4], order[_MOST_POINTS // 4 :: stride]
        u = u[np.concatenate([heavy, light])]
        log_weights = np.concatenate([log_weights[heavy], log_weights[light] + np.log(stride)])
    log_weights = log_weights - log_weights.max()
    while effective_size(np.exp(log_weights)) < min(_FEWEST_EFFECTIVE, 0.5 * len(u)):
        log_weights *= 0.8
    counts = log_weights > -30.0
    weights = np.exp(log_weights[counts])
    return u[counts], weights / weights.sum()


def _memberships(mixture: Mixture, u: Floats) -> Floats:
    logs = mixture.log_ratios(u)
    densities = np.exp(logs - logs.max(axis=0))
    return densities / densities.sum(axis=0)


def _settle(u: Floats, weights: Floats, components: list[Component]) -> tuple[Mixture, float]:
    """Expectation-maximisation at unit variance. Returns the mixture and its mean log-likelihood."""
    mixture = Mixture(components)
    for _ in range(_EM_ITERATIONS):
        kept: list[Component] = []
        for owned in sorted(_memberships(mixture, u) * weights, key=np.sum, reverse=True):
            if (share := float(owned.sum())) < _SMALLEST_SHARE:
                break
            mean = owned @ u / share
            twin = next(
                (i for i, c in enumerate(kept) if np.linalg.norm(c.mean - mean) < _SAME_CENTRE),
                None,
            )
            if twin is None:
                kept.append(Component(share, mean))
            else:
                kept[twin] = kept[twin]._replace(share=kept[twin].share + share)
        mixture = Mixture(kept)
    return mixture, float(weights @ mixture.log_ratio(u))


def _shaped(u: Floats, owned: Floats) -> Component:
    """One component's mean and covariance, each stripped of what is only sampling noise."""
    share, size, dimension = float(owned.sum()), effective_size(owned), u.shape[1]
    weights = owned / share
    mean = weights @ u
    if size < 5:
        return Component(share, mean)
    covariance = (u - mean).T * weights @ (u - mean) * size / (size - 1)
    variances = np.diag(covariance)
    mean = np.where(mean**2 > 3.0 * variances / size, mean, 0.0)

    # The failure region is thinnest along its mean. Across it, a sample's eigenvalues scatter
    # within Marchenko and Pastur's band even if the true ones are all equal.
    basis = np.linalg.qr(np.column_stack([mean, np.eye(dimension)]))[0]
    along, across = basis[:, :1], basis[:, 1:]
    spread, turns = np.linalg.eigh(across.T @ covariance @ across)
    if len(spread):
        typical, noise = spread.mean(), np.sqrt(dimension / size) + np.sqrt(4.0 / size)
        stands_out = (spread < typical * max(1 - noise, 0) ** 2 - 1e-12) | (
            spread > typical * (1 + noise) ** 2
        )
        if not stands_out.all():
            spread = np.where(stands_out, spread, spread[~stands_out].mean())
    spread = np.append(along.T @ covariance @ along, spread)
    spread = np.where(spread < 0.5, np.minimum(_WIDENING * spread, 0.5), spread)
    scales = np.sqrt(np.maximum(spread, _SMALLEST_VARIANCE))
    return Component(share, mean, scales, np.column_stack([along, across @ turns]))

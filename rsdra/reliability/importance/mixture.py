"""This module holds mixtures of normal densities in standard normal space."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Floats


class Component(NamedTuple):
    """A component is a normal density.

    Its deviation is `axis_scales` along the orthonormal `axes`, and `scale` in every other direction.
    """

    share: float
    mean: Floats
    scale: float = 1.0
    axes: Floats | None = None
    axis_scales: Floats | float = 1.0


class Mixture:
    def __init__(self, components: Sequence[Component]) -> None:
        total = sum(component.share for component in components)
        self.components = [c._replace(share=c.share / total) for c in components if c.share > 0]

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        counts = rng.multinomial(count, _untied([component.share for component in self.components]))
        parts = []
        for (_, mean, scale, axes, axis_scales), drawn in zip(self.components, counts, strict=True):
            normals = rng.standard_normal((drawn, len(mean)))
            stretch = 0.0 if axes is None else (normals @ axes * (axis_scales - scale)) @ axes.T
            parts.append(mean + scale * normals + stretch)
        return np.concatenate(parts)

    def log_ratios(self, u: Floats) -> Floats:
        """Returns the log of each component's weighted density over φ, with a row per component."""
        squares = np.einsum("ij,ij->i", u, u)
        rows = []
        for share, mean, scale, axes, axis_scales in self.components:
            spread = (squares - 2.0 * (u @ mean) + mean @ mean) / scale**2
            log_volume = len(mean) * math.log(scale)
            if axes is not None:
                spread += (u @ axes - mean @ axes) ** 2 @ (axis_scales**-2.0 - scale**-2.0)
                log_volume += np.log(axis_scales / scale).sum()
            rows.append(math.log(share) - log_volume + 0.5 * (squares - spread))
        return np.array(rows)

    def log_ratio(self, u: Floats) -> Floats:
        logs = self.log_ratios(u)
        top = logs.max(axis=0)
        return top + np.log(np.exp(logs - top).sum(axis=0))


def _untied(shares: Sequence[float]) -> Floats:
    """Tilts equal shares apart, so that a last digit that differs by CPU cannot change the random numbers."""
    tilted = np.array(shares) * (1.0 + 1e-7 * np.sqrt(np.arange(len(shares))))
    return tilted / tilted.sum()


def widened(dimension: int, widest: float) -> Mixture:
    """Mix normals around the origin, with deviations from one to `widest`."""
    return Mixture([Component(width, np.zeros(dimension), width) for width in np.linspace(1.0, widest, 4)])


def blend(*parts: tuple[float, Sequence[Component]]) -> Mixture:
    """Mixes groups of components, each given with its share of the whole. Empty groups drop out."""
    return Mixture(
        [c._replace(share=share * c.share) for share, group in parts for c in Mixture(group).components]
    )

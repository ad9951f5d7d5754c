"""Mixtures of normal densities in standard normal space."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rsdra.arrays import Floats


class Component(NamedTuple):
    share: float
    mean: Floats
    scales: Floats | float = 1.0  # deviations along `axes`
    axes: Floats | None = None  # orthonormal columns; None for the same scale all round


class Mixture:
    def __init__(self, components: Sequence[Component]) -> None:
        total = sum(component.share for component in components)
        self.components = [c._replace(share=c.share / total) for c in components if c.share > 0]

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        counts = rng.multinomial(count, [component.share for component in self.components])
        parts = []
        for (_, mean, scales, axes), drawn in zip(self.components, counts, strict=True):
            offsets = scales * rng.standard_normal((drawn, len(mean)))
            parts.append(mean + (offsets if axes is None else offsets @ axes.T))
        return np.concatenate(parts)

    def log_ratios(self, u: Floats) -> Floats:
        """Each component's weighted density over the standard normal's, as (components, points)."""
        rows = []
        for share, mean, scales, axes in self.components:
            offsets = (u - mean if axes is None else (u - mean) @ axes) / scales
            log_volume = np.log(np.broadcast_to(scales, mean.shape)).sum()
            rows.append(np.log(share) - log_volume - 0.5 * np.einsum("ij,ij->i", offsets, offsets))
        return np.array(rows) + 0.5 * np.einsum("ij,ij->i", u, u)

    def log_ratio(self, u: Floats) -> Floats:
        return np.logaddexp.reduce(self.log_ratios(u), axis=0)


def blend(*parts: tuple[float, Sequence[Component]]) -> Mixture:
    """Groups of components, each group with its share of the whole. Empty groups drop out."""
    return Mixture(
        [
            component._replace(share=share * component.share)
            for share, group in parts
            if group
            for component in Mixture(group).components
        ]
    )

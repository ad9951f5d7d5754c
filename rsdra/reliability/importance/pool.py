"""This module weights rounds of samples from different densities as one sample of their mixture."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Columns, Floats
from rsdra.reliability.importance.fitting import effective_size
from rsdra.reliability.importance.mixture import Mixture
from rsdra.reliability.intervals import Mean
from rsdra.reliability.problem import LimitState, fails, ranked


@dataclass(frozen=True, eq=False)
class Round:
    """A round is `size` points drawn from `density`. `u` may keep only those that fail some limit state."""

    density: Mixture
    size: int
    u: Floats
    margins: Columns

    def failures_only(self) -> "Round":
        keep = np.any([fails(g) for g in self.margins.values()], axis=0)
        margins = {name: g[keep] for name, g in self.margins.items()}
        return Round(self.density, self.size, self.u[keep], margins)


def draw_round(limit: LimitState, density: Mixture, size: int, rng: np.random.Generator) -> Round:
    u = density.draw(size, rng)
    return Round(density, size, u, limit.all_at(limit.space.to_physical(u)))


class Hits(NamedTuple):
    """Hits are the points at or below a level of g. Their weights add up to its probability."""

    u: Floats
    g: Floats
    log_weights: Floats
    rounds: list[tuple[int, int]]  # Each pair is a round's number of hits and its size.

    @property
    def effective_size(self) -> float:
        return effective_size(np.exp(self.log_weights - self.log_weights.max(initial=-math.inf)))

    def probability(self, resolved_only: bool = False) -> Mean:
        weights = np.exp(self.log_weights) * ~(np.isnan(self.g) & resolved_only)
        if not (total := float(weights.sum())):
            return Mean(0.0, 0.0, 0.0)
        counts, sizes = zip(*self.rounds, strict=True)
        parts = zip(np.split(weights / total, np.cumsum(counts)[:-1]), sizes, strict=True)
        variance = sum(part @ part - part.sum() ** 2 / size for part, size in parts)
        # The variance is itself an estimate, and rests on the few heaviest weights.
        freedom = max(effective_size((weights / total) ** 2), 2.0)
        return Mean(total, total * math.sqrt(max(variance, 0.0)), freedom)


def hits_in(rounds: list[Round], name: str, level: float = 0.0) -> Hits:
    """Weights the hits by the balance heuristic of Veach and Guibas (1995).

    A point weighs φ over the sum of every round's size times its density.
    """
    chosen = [ranked(round_.margins[name]) <= level for round_ in rounds]
    u = np.concatenate([r.u[keep] for r, keep in zip(rounds, chosen, strict=True)])
    g = np.concatenate([r.margins[name][keep] for r, keep in zip(rounds, chosen, strict=True)])
    drawn: dict[Mixture, int] = {}
    for round_ in rounds:
        drawn[round_.density] = drawn.get(round_.density, 0) + round_.size
    log_densities = [math.log(size) + density.log_ratio(u) for density, size in drawn.items()]
    counts = [(int(keep.sum()), r.size) for r, keep in zip(rounds, chosen, strict=True)]
    return Hits(u, g, -np.logaddexp.reduce(log_densities, axis=0), counts)

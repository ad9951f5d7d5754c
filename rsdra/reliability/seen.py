"""What a run has seen so far: its first analyses, and each limit state's nearest failure."""

import math

import numpy as np

from rsdra.core.arrays import Columns, Floats
from rsdra.probability.space import Space

_MOST_KEPT = 4000


class Seen:
    """Points are kept in standard normal space."""

    def __init__(self, space: Space, names: list[str]) -> None:
        self._space, self._kept, self._count = space, list[tuple[Floats, Columns]](), 0
        self.nearest_failure = dict.fromkeys(names, math.inf)
        """Its distance from the origin."""

    def note(self, points: Floats, margins: Columns) -> None:
        """Of physical points."""
        if self._count < _MOST_KEPT:
            self._kept.append((points[:_MOST_KEPT], {name: g[:_MOST_KEPT] for name, g in margins.items()}))
            self._count += len(points)
        for name, nearest in self.nearest_failure.items():
            if len(failing := points[:_MOST_KEPT][margins[name][:_MOST_KEPT] <= 0]):
                self.nearest_failure[name] = min(
                    nearest, float(np.linalg.norm(self._space.to_standard(failing), axis=1).min())
                )

    def analyses(self, names: list[str]) -> tuple[Floats, Floats]:
        """The points, and a column of margins for each name."""
        points = np.vstack([np.empty((0, self._space.dimension)), *(points for points, _ in self._kept)])
        columns = [np.concatenate([[], *(margins[name] for _, margins in self._kept)]) for name in names]
        return self._space.to_standard(points), np.column_stack(columns)

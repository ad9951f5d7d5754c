"""This module keeps a run's first analyses, and each limit state's nearest failure."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from rsdra.core.arrays import Columns, Floats
from rsdra.probability.space import Space

_MOST_POINTS, _MOST_VALUES = 20_000, 4_000_000
_MOST_FAILURES_A_BATCH = 4000


class Seen:
    """This keeps a run's first analyses, and gives their points in standard normal space."""

    def __init__(self, space: Space, names: list[str]) -> None:
        self.nearest_failure = dict.fromkeys(names, math.inf)
        """This is the distance from the origin of each limit state's nearest failure."""
        self.strays: list[Floats] = []
        """These are points whose outcome is unknown, although their neighbours are safe."""
        self._space = space
        self._room = min(_MOST_POINTS, _MOST_VALUES // max(space.dimension, 1))
        self._u = np.empty((0, space.dimension))
        self._new = list[Floats]()
        self._margins: list[Columns] = []
        self._designed = 0

    def note(self, points: Floats, margins: Columns) -> None:
        """Take note of the margins at these physical points."""
        if self._room:
            self._new.append(points[: self._room])
            self._margins.append({name: g[: self._room] for name, g in margins.items()})
            self._room -= len(self._new[-1])
        for name, nearest in self.nearest_failure.items():
            failing = points[margins[name] <= 0][:_MOST_FAILURES_A_BATCH]
            if len(failing):
                distances = np.linalg.norm(self._space.to_standard(failing), axis=1)
                self.nearest_failure[name] = min(nearest, float(distances.min()))

    @contextmanager
    def leaving_out(self) -> Iterator[None]:
        """Keep none of the coming analyses, which crowd together or are many. Their failures still count."""
        room, self._room = self._room, 0
        try:
            yield
        finally:
            self._room = room

    def end_designs(self) -> None:
        """Mark the analyses so far as an approximation's, whose star-shaped designs mislead a surrogate."""
        self._designed = len(self._u) + sum(map(len, self._new))

    def analyses(self, names: list[str], with_designs: bool = True) -> tuple[Floats, Floats]:
        """Give the points, and a column of margins for each name."""
        if self._new:
            self._u = np.vstack([self._u, self._space.to_standard(np.vstack(self._new))])
            self._new = []
        columns = [np.concatenate([[], *(margins[name] for margins in self._margins)]) for name in names]
        first = 0 if with_designs else self._designed
        return self._u[first:], np.column_stack(columns)[first:]

"""Looks for failure regions that no design point has pointed to.

A normal widened s times hits a half-space at distance β with probability Φ(-β/s), in any number of
dimensions. Each hit that the known leads do not explain starts a rough search for another.
"""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from rsdra.arrays import Floats
from rsdra.reliability.design_points import lie_behind
from rsdra.reliability.importance.mixture import Component, Mixture
from rsdra.reliability.importance.pool import Round, draw_round
from rsdra.reliability.problem import LimitState, OutOfEvaluations, fails
from rsdra.reliability.search import ROUGH, boundary_towards_origin, search_from

_WIDTHS = (1.0, 2.5, 3.75, 5.5, 8.0)  # each sweep spans one gap between these
_SWEEP_SIZE = 400
# Wide enough is when the nearest known region is this many widened deviations away.
_REACH = 1.4
_MOST_SEARCHES = 10
_MOST_FRUITLESS = 3
_EXPLAINED = 0.7
_SAME_LEAD = 1.0
_RELEVANT_MARGIN = 2.0


class Scout:
    """Its sweeps do not depend on the limit state, so all of them share the same ones."""

    def __init__(self, dimension: int, rng: np.random.Generator) -> None:
        self.sweeps: list[Round] = []
        self._origin, self._rng = np.zeros(dimension), rng

    def find_leads(self, limit: LimitState, known: Sequence[Floats]) -> list[Floats]:
        """`known` and whatever else it finds, without those that are too far out to matter."""
        leads = list(known)
        with suppress(OutOfEvaluations):
            for index, width in enumerate(_WIDTHS[1:]):
                sweep = self._sweep(limit, index)
                failed = fails(sweep.margins[limit.name])
                if index == 0 and failed.mean() > 0.5:
                    break
                _follow_up(limit, sweep.u[failed], leads)
                if leads and min(map(np.linalg.norm, leads)) <= _REACH * width:
                    break
        nearest = min(map(np.linalg.norm, leads), default=0.0)
        return [lead for lead in leads if np.linalg.norm(lead) <= nearest + _RELEVANT_MARGIN]

    def _sweep(self, limit: LimitState, index: int) -> Round:
        if index == len(self.sweeps):
            widths = np.linspace(_WIDTHS[index], _WIDTHS[index + 1], 4)
            density = Mixture([Component(width, self._origin, width) for width in widths])
            size = max(min(_SWEEP_SIZE, limit.budget // 3), 1)
            self.sweeps.append(draw_round(limit, density, size, self._rng))
        return self.sweeps[index]


def _follow_up(limit: LimitState, hits: Floats, leads: list[Floats]) -> None:
    hits = hits[np.argsort(np.linalg.norm(hits, axis=1))]
    fruitless = 0
    for _ in range(_MOST_SEARCHES):
        hits = hits[~lie_behind(hits, leads, _EXPLAINED)]
        if not len(hits) or fruitless == _MOST_FRUITLESS:
            return
        crossing = boundary_towards_origin(limit, hits[0])
        ended = search_from(limit, crossing, ROUGH)
        # A search that broke off near a corner or a collapse may still have come closer.
        is_better = not ended.fault or np.linalg.norm(ended.u) < np.linalg.norm(crossing)
        lead = ended.u if is_better else crossing
        if all(np.linalg.norm(lead - other) > _SAME_LEAD for other in leads):
            leads.append(lead)
        else:
            fruitless += 1
        hits = hits[1:]

"""This module searches sequences of hinges by branch and bound, with margins linearised in normal space.

A branch's probability is bounded by that of conditions which it must meet. In a brittle frame those
are its margins, in order. In a ductile one, they are that each hinge has turned with its moment, which
no order changes, so a set of hinges is visited once.

Several orders of the same hinges often have the same bound. Bounds are therefore compared by their leading
digits, and of equal ones the path with the lower hinge numbers comes first.
"""

import heapq
from collections import Counter
from collections.abc import Callable, Hashable
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from rsdra.core.arrays import Floats
from rsdra.core.ties import leading_digits
from rsdra.reliability.intersections import upper_bound
from rsdra.statics.hinges import NO_MOMENT, Hinges, Path, mechanism_of, under_full_load

_DIFFERENCE = 1e-3
_SMALLEST_PROBABILITY = 1e-30
_FARTHEST = 40.0
# Further orders of the same hinges are pruned, so that the search gets on to other mechanisms.
_ORDERS_FOLLOWED = 2


class Complete(NamedTuple):
    """This is a path that ends in collapse. `event` is the part of it whose margins decide that collapse."""

    path: Path
    event: Path
    bound: float
    path_bound: float


class Tree(NamedTuple):
    complete: list[Complete]  # likeliest first
    pruned: float
    first_failure: float
    is_ductile: bool
    is_exhausted: bool


class _Branch(NamedTuple):
    rank: tuple[float, float]  # minus its bound, then its last margin's β: the lowest is the likeliest
    path: Path
    margins: Floats  # There is a column per stage, and a row per point of the linearisation.


def search(
    hinges_at: Callable[[Floats], Hinges], centre: Floats, prune_below: float, max_branches: int
) -> Tree:
    return _Search(hinges_at, centre, prune_below).run(max_branches)


class _Search:
    def __init__(self, hinges_at: Callable[[Floats], Hinges], centre: Floats, prune_below: float) -> None:
        self.centre, self.prune_below = centre, prune_below
        self.hinges = hinges_at(centre + _DIFFERENCE * np.eye(len(centre) + 1, len(centre), -1))
        self.is_ductile = np.array_equal(self.hinges.strength, self.hinges.residual)
        self.rounding = NO_MOMENT * np.abs(self.hinges.tableau[0, :, -1]).max()
        self.complete: dict[Hashable, Complete] = {}
        self.visits: Counter[Hashable] = Counter()
        self.pruned, self.cutoff = 0.0, _SMALLEST_PROBABILITY

    def run(self, max_branches: int) -> Tree:
        waiting = self._children(_Branch((-1.0, 0.0), (), np.empty((len(self.centre) + 1, 0))))
        first_failure = (
            self.pruned + sum(-b.rank[0] for b in waiting) + sum(c.bound for c in self.complete.values())
        )
        heapq.heapify(waiting)
        diving = None
        for _ in range(max_branches):
            if diving is None and (not waiting or -waiting[0].rank[0] < self.cutoff):
                break
            # Following the likeliest child to its end finds mechanisms early, and with them a cutoff.
            children = sorted(self._children(diving or heapq.heappop(waiting)))
            diving = children.pop(0) if children and -children[0].rank[0] >= self.cutoff else None
            for child in children:
                heapq.heappush(waiting, child)
        left = [-branch.rank[0] for branch in (*waiting, diving) if branch]
        complete = sorted(
            self.complete.values(), key=lambda found: (-leading_digits(found.bound), found.path)
        )
        is_exhausted = max(left, default=0.0) < self.cutoff
        return Tree(complete, self.pruned + sum(left), first_failure, self.is_ductile, is_exhausted)

    def _children(self, parent: _Branch) -> list[_Branch]:
        moments = under_full_load(self.hinges, parent.path)[0]
        formed = {hinge for hinge, _ in parent.path}
        children = []
        for sign in (1, -1):
            margins = self.hinges.strength - sign * moments
            betas = self._linearised(margins)[0]
            alone = ndtr(-betas)
            for hinge in np.flatnonzero(alone > 1e-6 * self.cutoff).tolist():
                path = (*parent.path, (hinge, sign))
                if hinge in formed or (self.is_ductile and frozenset(path) in self.visits):
                    continue
                if alone[hinge] < self.cutoff:
                    self.pruned += alone[hinge]
                    continue
                own = np.column_stack([parent.margins, margins[:, hinge]])
                if (mechanism := mechanism_of(self.hinges.tableau[0], path)) is None:
                    bound = self._bound(path, own)
                    self.visits[frozenset(path)] += 1
                    if self.visits[frozenset(path)] > _ORDERS_FOLLOWED:
                        self.pruned += bound
                    else:
                        rank = (-leading_digits(bound), round(float(betas[hinge]), 6))
                        children.append(_Branch(rank, path, own))
                elif all(mechanism.values()):  # else a hinge would have to turn against its moment
                    self._note_collapse(path, set(mechanism), own, alone[hinge])
        return children

    def _note_collapse(self, path: Path, turning: set[int], margins: Floats, alone: float) -> None:
        along = upper_bound(*self._linearised(margins))
        if self.is_ductile:  # the mechanism's own margin decides, however it was reached
            found = Complete(path, tuple(step for step in path if step[0] in turning), alone, along)
        else:
            found = Complete(path, path, along, along)
        known = self.complete.get(self._key(found.event))
        if known is None or leading_digits(along) > leading_digits(known.path_bound):
            self.complete[self._key(found.event)] = found
        self.cutoff = max(self.cutoff, self.prune_below * found.bound)

    def _key(self, path: Path) -> Hashable:
        return frozenset(path) if self.is_ductile else path

    def _bound(self, path: Path, margins: Floats) -> float:
        if self.is_ductile:
            rotations = under_full_load(self.hinges, path)[1]
            margins = -rotations * [sign for _, sign in path]
        return upper_bound(*self._linearised(margins))

    def _linearised(self, margins: Floats) -> tuple[Floats, Floats]:
        """Find β and α of each column. One that varies by rounding alone is sure to hold or to fail."""
        changes = (margins[1:] - margins[0]).T
        varies = np.abs(changes).max(axis=1) > self.rounding
        slopes = np.where(varies[:, None], changes / _DIFFERENCE, 0.0)
        sizes = np.where(varies, np.linalg.norm(slopes, axis=1), 1.0)
        certain = np.where(margins[0] > self.rounding, _FARTHEST, -_FARTHEST)
        betas = np.where(varies, (margins[0] - slopes @ self.centre) / sizes, certain)
        return np.clip(betas, -_FARTHEST, _FARTHEST), -slopes / sizes[:, None]

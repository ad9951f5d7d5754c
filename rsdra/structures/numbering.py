"""Which of a frame's freedoms are one and the same, and the order of the rest."""

from collections.abc import Sequence
from itertools import product

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee

from rsdra.core.arrays import Bools, Floats, Ints
from rsdra.dynamics.nodes import DIRECTIONS
from rsdra.structures.floors import Tie


def tie_groups(ties: Sequence[Tie]) -> dict[tuple[str, int], int]:
    """Numbers each tied node and direction alike with all that it is tied to, however indirectly."""
    pairs = [
        ((tie.nodes[0], direction), (node, direction))
        for tie in ties
        for node, direction in product(tie.nodes, map(DIRECTIONS.index, tie.directions))
    ]
    if not pairs:
        return {}
    numbers = {freedom: number for number, freedom in enumerate(dict.fromkeys(second for _, second in pairs))}
    rows, columns = np.array([[numbers[first], numbers[second]] for first, second in pairs]).T
    graph = coo_array((np.ones(len(pairs)), (rows, columns)), shape=(len(numbers), len(numbers)))
    return dict(zip(numbers, connected_components(graph, directed=False)[1].tolist(), strict=True))


def narrowest_order(groups: list[list[int]], is_free: Bools, points: Floats) -> Ints:
    """Lists the free freedoms in the order that is cheapest to factorise."""
    free = np.flatnonzero(is_free)
    if not len(free):
        return free
    couplings = [(i, j) for group in groups for i in group for j in group]
    pairs = np.array(couplings + [(i, i) for i in free])
    rows, columns = (np.cumsum(is_free) - 1)[pairs[is_free[pairs].all(axis=1)]].T
    graph = coo_array((np.ones(len(rows)), (rows.astype(np.int32), columns.astype(np.int32))))

    def first_columns(order: Ints) -> Ints:
        position, first = np.argsort(order), np.arange(len(order))
        np.minimum.at(first, position[rows], position[columns])
        return first

    x, y = points[free].T
    # Cuthill-McKee suits any frame, but floor by floor often beats it on a regular one.
    candidates = [np.lexsort((x, y)), np.lexsort((y, x)), reverse_cuthill_mckee(graph.tocsr(), True)]
    best = min(candidates, key=lambda o: int(np.sum((np.arange(len(o)) - first_columns(o)) ** 2)))
    return free[best]

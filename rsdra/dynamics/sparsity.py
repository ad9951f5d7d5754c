"""Orders the equations so that the factors stay sparse, and finds the tiles that they then fill."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array, diags_array
from scipy.sparse.linalg import splu

from rsdra.core.arrays import Ints

# A factorisation's product of two tiles costs this share of what a tile costs in all the solves between two.
_PRODUCT_COST = 0.3


class Sparsity(NamedTuple):
    """It has the `equation` of each free freedom, and lists the tiles row by row up to the diagonal."""

    equation: Ints
    row: Ints
    column: Ints

    @property
    def block_rows(self) -> int:
        """Counts the rows of tiles. Each holds three equations, of which some may be spare."""
        return int(self.row[-1]) + 1

    @property
    def below(self) -> Ints:
        """Gives the next tile down each one's column, or the number of tiles."""
        downwards = np.lexsort((self.row, self.column))
        below = np.full(len(self.row), len(self.row))
        continues = np.diff(self.column[downwards]) == 0
        below[downwards[:-1][continues]] = downwards[1:][continues]
        return below

    def entry(self, first: Ints, second: Ints) -> Ints:
        """Finds the matrix entry of each pair of equations, counting nine to a tile."""
        row, column = np.maximum(first, second), np.minimum(first, second)
        tile = np.searchsorted(
            self.row * self.block_rows + self.column, row // 3 * self.block_rows + column // 3
        )
        return 9 * tile + 3 * (row % 3) + column % 3


def sparsity_of(equations: int, elements: Sequence[Ints]) -> Sparsity:
    """Calls `find_sparsity`, unless one of the last few calls had the same arguments."""
    return _remembered(
        equations, tuple((each.shape[1], each.astype(np.int64).tobytes()) for each in elements)
    )


@lru_cache(maxsize=4)
def _remembered(equations: int, groups: tuple[tuple[int, bytes], ...]) -> Sparsity:
    return find_sparsity(
        equations, [np.frombuffer(data, np.int64).reshape(-1, width) for width, data in groups]
    )


def find_sparsity(equations: int, elements: Sequence[Ints]) -> Sparsity:
    """Finds the cheapest order.

    `elements` are arrays of shape (elements, freedoms), and a freedom from `equations` on is held.
    """
    pairs = [np.broadcast_arrays(freedoms[:, :, None], freedoms[:, None]) for freedoms in elements]
    first, second = (
        np.concatenate([np.arange(equations), *(pair[k].ravel() for pair in pairs)]) for k in (0, 1)
    )
    are_free = np.maximum(first, second) < equations
    graph = _graph(first[are_free], second[are_free], equations)
    return min((_filled(graph, numbering) for numbering in _numberings(graph)), key=_cost)


def _graph(first: Ints, second: Ints, size: int) -> csr_array:
    graph = coo_array(
        (np.ones(len(first)), (first.astype(np.int32), second.astype(np.int32))), (size, size)
    ).tocsr()
    graph.data[:] = 1.0
    return graph


def _numberings(graph: csr_array) -> Iterator[Ints]:
    """Tries the model's own order, and then minimum degree with and without each node kept in one tile."""
    yield np.arange(graph.shape[0])
    nodes: dict[bytes, list[int]] = {}
    for freedom, neighbours in enumerate(np.split(graph.indices, graph.indptr[1:-1])):
        nodes.setdefault(neighbours.tobytes(), []).append(freedom)
    members, leaders = list(nodes.values()), [freedoms[0] for freedoms in nodes.values()]
    between = graph[leaders][:, leaders]
    dominant = (diags_array(2.0 * between.sum(axis=1)) - between).tocsc()
    order = np.argsort(splu(dominant, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True}).perm_c)
    for keeps_nodes_whole in (True, False):
        numbering, used = np.empty(graph.shape[0], np.int64), 0
        for freedoms in (members[node] for node in order):
            if keeps_nodes_whole and len(freedoms) > (spare := -used % 3):
                used += spare
            numbering[freedoms], used = range(used, used + len(freedoms)), used + len(freedoms)
        yield numbering


def _filled(graph: csr_array, numbering: Ints) -> Sparsity:
    first, second = (numbering[freedoms] // 3 for freedoms in graph.nonzero())
    block_rows = int(first.max()) + 1
    tiled = _graph(first[first >= second], second[first >= second], block_rows).tocsc()
    columns = [set(tiles.tolist()) for tiles in np.split(tiled.indices, tiled.indptr[1:-1])]
    for column, tiles in enumerate(columns):
        if lower := tiles - {column}:  # eliminating it couples all that it touches
            columns[min(lower)] |= lower
    row = np.array([row for tiles in columns for row in tiles])
    column_of = np.repeat(np.arange(block_rows), [len(tiles) for tiles in columns])
    order = np.lexsort((column_of, row))
    return Sparsity(numbering, row[order], column_of[order])


def _cost(sparsity: Sparsity) -> float:
    heights = np.bincount(sparsity.column)
    return float(np.sum(heights + _PRODUCT_COST * heights * (heights - 1) / 2))

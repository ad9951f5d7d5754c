"""Factorises a sparse symmetric matrix as LDLᵀ. It is stored by rows of 3 × 3 tiles up to the diagonal.

Tiles keep three sums in flight where single entries would keep one. A diagonal tile ends up holding
its part of L below its diagonal, and the reciprocals of D on it. An equation whose row is empty, such
as a massless freedom's in the mass matrix or one that only fills a tile, solves to zero.
"""

from typing import NamedTuple

from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.lanes import Lanes, Mask, broadcast, select
from rsdra.dynamics.kernel.rows import Row, Table


class Triple(NamedTuple):
    """It holds the numbers of three consecutive equations."""

    a: Lanes
    b: Lanes
    c: Lanes


class Tile(Row):
    """It holds three rows of three entries."""

    a: Triple
    b: Triple
    c: Triple


class Position(Row):
    """It places a tile. `below` is the next tile down its column, or lies past the last tile of all."""

    row: int
    column: int
    below: int


class BlockRow(Row):
    """Its tiles run from `first` to `diagonal`."""

    first: int
    diagonal: int
    crossing: int  # while a later row is factorised, its tile in this row's column


class Segment(Row):
    """It holds a block row's part of a vector."""

    value: Triple


class Entry(Row):
    """It holds one number of a vector or of the matrix."""

    value: Lanes


class Matrix(Row):
    """`entries` are the tiles again, and `solution` the segments, number by number."""

    tiles: Table[Tile]
    positions: Table[Position]
    block_rows: Table[BlockRow]
    segments: Table[Segment]
    entries: Table[Entry]
    solution: Table[Entry]


@compiled
def clear(matrix: Matrix, lanes: Mask) -> None:
    """Starts the matrix afresh in these lanes."""
    for entry in matrix.entries:
        entry.value = select(lanes, 0.0, entry.value)


@inlined
def add_to_diagonal(matrix: Matrix, equation: int, value: Lanes) -> None:
    """Adds to an equation's diagonal entry, which after factorising holds the reciprocal of the pivot."""
    _diagonal(matrix, equation).value += value


@inlined
def pivot_of(matrix: Matrix, equation: int) -> Lanes:
    """Returns an equation's pivot in the factorised matrix."""
    return _reciprocal(_diagonal(matrix, equation).value)


@inlined
def _diagonal(matrix: Matrix, equation: int) -> Entry:
    return matrix.entries[9 * matrix.block_rows[equation // 3].diagonal + 4 * (equation % 3)]


@compiled
def factorise(matrix: Matrix, lanes: Mask) -> Lanes:
    """Factorises the matrix in place, and counts its negative pivots. Only the samples in `lanes` change.

    It goes block row by block row. Each tile left of the diagonal becomes its part of L. Its product with
    each tile above it in its column is then subtracted from the tile of this row that lies below that one's
    diagonal, which `crossing` finds.
    """
    tiles, entries, positions, block_rows = matrix.tiles, matrix.entries, matrix.positions, matrix.block_rows
    negative, zero = broadcast(0.0), broadcast(0.0)
    nothing = Triple(zero, zero, zero)
    for row in block_rows:
        for index in range(row.first, row.diagonal):
            block_rows[positions[index].column].crossing = index
        for index in range(row.first, row.diagonal):
            tile, diagonal = tiles[index], block_rows[positions[index].column].diagonal
            pivots = tiles[diagonal]
            a = select(lanes, _down(pivots, tile.a), nothing)  # L D
            tile.a = select(lanes, _over(a, pivots), tile.a)
            b = select(lanes, _down(pivots, tile.b), nothing)
            tile.b = select(lanes, _over(b, pivots), tile.b)
            c = select(lanes, _down(pivots, tile.c), nothing)
            tile.c = select(lanes, _over(c, pivots), tile.c)
            below = positions[diagonal].below
            while below < index:
                _subtract_product(
                    entries, block_rows[positions[below].row].crossing, (a, b, c), tiles[below], False
                )
                below = positions[below].below
            _subtract_product(entries, row.diagonal, (a, b, c), tile, True)
        pivots = tiles[row.diagonal]
        _factorise_diagonal(pivots, lanes)
        for pivot in (pivots.a.a, pivots.b.b, pivots.c.c):
            negative += select(pivot < 0.0, 1.0, 0.0)
    return negative


@compiled
def make_definite(matrix: Matrix, lanes: Mask) -> None:
    """Turns the factors into L |D| Lᵀ.

    Corrections then lead away from an unstable equilibrium, where the true ones lead to it.
    """
    for equation in range(3 * len(matrix.block_rows)):
        pivot = _diagonal(matrix, equation)
        pivot.value = select(lanes, abs(pivot.value), pivot.value)


@inlined
def _subtract_product(
    entries: Table[Entry], target: int, rows: tuple[Triple, ...], m: Tile, is_diagonal: bool
) -> None:
    """Subtracts `rows @ m.T` from the tile `target`. Column by column, that fits in sixteen registers."""
    for j in range(3):
        column = m.a if j == 0 else m.b if j == 1 else m.c
        for i in range(j if is_diagonal else 0, 3):
            entry = entries[9 * target + 3 * i + j]
            entry.value = _less_dot(entry.value, rows[i], column)


@compiled
def substitute_forward(matrix: Matrix) -> Lanes:
    """Does the first half of a solve for the vector R in `solution`, and returns its energy.

    That is Rᵀ K⁻¹ R, with each pivot taken by its size.
    """
    tiles, positions, block_rows, segments = (
        matrix.tiles,
        matrix.positions,
        matrix.block_rows,
        matrix.segments,
    )
    energy = broadcast(0.0)
    for i in range(len(block_rows)):
        y, diagonal = segments[i].value, block_rows[i].diagonal
        for index in range(block_rows[i].first, diagonal):
            y = _less_product(y, tiles[index], segments[positions[index].column].value)
        segments[i].value = y = _down(tiles[diagonal], y)
        z = _over(y, tiles[diagonal])
        energy += abs(y.a * z.a) + abs(y.b * z.b) + abs(y.c * z.c)
    return energy


@compiled
def substitute_back(matrix: Matrix) -> None:
    """Does the second half of a solve, which leaves K⁻¹ R in `solution`."""
    tiles, positions, block_rows, segments = (
        matrix.tiles,
        matrix.positions,
        matrix.block_rows,
        matrix.segments,
    )
    for i in range(len(block_rows) - 1, -1, -1):
        pivots = tiles[block_rows[i].diagonal]
        y, below = _over(segments[i].value, pivots), positions[block_rows[i].diagonal].below
        while below < len(tiles):
            y = _less_transposed_product(y, tiles[below], segments[positions[below].row].value)
            below = positions[below].below
        segments[i].value = _up(pivots, y)


@inlined
def _less_product(y: Triple, m: Tile, x: Triple) -> Triple:
    """Returns y - m x."""
    return Triple(_less_dot(y.a, m.a, x), _less_dot(y.b, m.b, x), _less_dot(y.c, m.c, x))


@inlined
def _less_transposed_product(y: Triple, m: Tile, x: Triple) -> Triple:
    """Returns y - mᵀ x."""
    return Triple(
        y.a - m.a.a * x.a - m.b.a * x.b - m.c.a * x.c,
        y.b - m.a.b * x.a - m.b.b * x.b - m.c.b * x.c,
        y.c - m.a.c * x.a - m.b.c * x.b - m.c.c * x.c,
    )


@inlined
def _less_dot(y: Lanes, p: Triple, q: Triple) -> Lanes:
    return y - p.a * q.a - p.b * q.b - p.c * q.c


@inlined
def _down(pivots: Tile, y: Triple) -> Triple:
    """Returns L⁻¹ y."""
    b = y.b - pivots.b.a * y.a
    return Triple(y.a, b, y.c - pivots.c.a * y.a - pivots.c.b * b)


@inlined
def _over(y: Triple, pivots: Tile) -> Triple:
    """Returns D⁻¹ y."""
    return Triple(y.a * pivots.a.a, y.b * pivots.b.b, y.c * pivots.c.c)


@inlined
def _up(pivots: Tile, y: Triple) -> Triple:
    """Returns L⁻ᵀ y."""
    b = y.b - pivots.c.b * y.c
    return Triple(y.a - pivots.c.a * y.c - pivots.b.a * b, b, y.c)


@inlined
def _factorise_diagonal(m: Tile, lanes: Mask) -> None:
    per_a = _reciprocal(m.a.a)
    l_ba, l_ca = m.b.a * per_a, m.c.a * per_a
    per_b = _reciprocal(m.b.b - l_ba * m.b.a)
    reduced = m.c.b - l_ca * m.b.a
    l_cb = reduced * per_b
    per_c = _reciprocal(m.c.c - l_ca * m.c.a - l_cb * reduced)
    zero = broadcast(0.0)
    m.a = select(lanes, Triple(per_a, zero, zero), m.a)
    m.b = select(lanes, Triple(l_ba, per_b, zero), m.b)
    m.c = select(lanes, Triple(l_ca, l_cb, per_c), m.c)


@inlined
def _reciprocal(pivot: Lanes) -> Lanes:
    return select(pivot == 0.0, 0.0, 1.0 / pivot)

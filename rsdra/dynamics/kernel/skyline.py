"""LDLᵀ of a symmetric matrix, stored by rows of 3 × 3 tiles from the first non-zero to the diagonal.

Tiles keep three sums in flight where single entries would keep one. A diagonal tile ends up holding
its part of L below its diagonal, and the reciprocals of D on it. A freedom whose row is empty, such
as a massless one in the mass matrix or a held one that fills the last tile, solves to zero.
"""

from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.lanes import Lanes, broadcast, select
from rsdra.dynamics.kernel.layout import Frame, Tile, Triple


@inlined
def add(frame: Frame, i: int, j: int, value: Lanes) -> None:
    """To the entry (i, j) and its mirror, unless either freedom is held."""
    row, column = max(i, j), min(i, j)
    if row < frame.run.equations:
        place = frame.freedoms[row].row_offset + frame.freedoms[column].column_offset
        frame.entries[place].value += value


@compiled
def factorise(frame: Frame) -> Lanes:
    """In place. Returns the number of negative pivots."""
    tiles, bands = frame.tiles, frame.bands
    negative = broadcast(0.0)
    for i in range(len(bands)):
        first, row = bands[i].first, bands[i].start
        for j in range(first, i):  # L D, for now
            other = bands[j].start
            a, b, c = tiles[row + j].value
            for k in range(max(first, bands[j].first), j):
                known, lower = tiles[row + k].value, tiles[other + k].value
                a = _less_product(a, lower, known.a)
                b = _less_product(b, lower, known.b)
                c = _less_product(c, lower, known.c)
            pivots = tiles[other + j].value
            tiles[row + j].value = Tile(_down(pivots, a), _down(pivots, b), _down(pivots, c))
        a, b, c = tiles[row + i].value
        for j in range(first, i):
            known, pivots = tiles[row + j].value, tiles[bands[j].start + j].value
            lower = Tile(_over(known.a, pivots), _over(known.b, pivots), _over(known.c, pivots))
            tiles[row + j].value = lower
            a = _less_product(a, lower, known.a)
            b = _less_product(b, lower, known.b)
            c = _less_product(c, lower, known.c)
        tiles[row + i].value = pivots = _factorise_diagonal(Tile(a, b, c))
        for pivot in (pivots.a.a, pivots.b.b, pivots.c.c):
            negative += select(pivot < 0.0, 1.0, 0.0)
    return negative


@compiled
def substitute_forward(frame: Frame) -> Lanes:
    """The first half of a solve for the unbalance R. Returns its energy, Rᵀ K⁻¹ R."""
    tiles, bands, freedoms = frame.tiles, frame.bands, frame.freedoms
    energy = broadcast(0.0)
    for i in range(len(bands)):
        row = bands[i].start
        y = Triple(freedoms[3 * i].unbalance, freedoms[3 * i + 1].unbalance, freedoms[3 * i + 2].unbalance)
        for j in range(bands[i].first, i):
            y = _less_product(y, tiles[row + j].value, _solution(frame, j))
        pivots = tiles[row + i].value
        y = _down(pivots, y)
        _set_solution(frame, i, y)
        z = _over(y, pivots)
        energy += abs(y.a * z.a) + abs(y.b * z.b) + abs(y.c * z.c)
    return energy


@compiled
def substitute_back(frame: Frame) -> None:
    """The second half, which leaves K⁻¹ R in `solution`."""
    tiles, bands = frame.tiles, frame.bands
    for i in range(len(bands)):
        _set_solution(frame, i, _over(_solution(frame, i), tiles[bands[i].start + i].value))
    for i in range(len(bands) - 1, -1, -1):
        row = bands[i].start
        x = _up(tiles[row + i].value, _solution(frame, i))
        _set_solution(frame, i, x)
        for j in range(i - 1, bands[i].first - 1, -1):
            upper = _transposed(tiles[row + j].value)
            _set_solution(frame, j, _less_product(_solution(frame, j), upper, x))


@inlined
def _solution(frame: Frame, i: int) -> Triple:
    freedoms = frame.freedoms
    return Triple(freedoms[3 * i].solution, freedoms[3 * i + 1].solution, freedoms[3 * i + 2].solution)


@inlined
def _set_solution(frame: Frame, i: int, x: Triple) -> None:
    freedoms = frame.freedoms
    freedoms[3 * i].solution, freedoms[3 * i + 1].solution, freedoms[3 * i + 2].solution = x


@inlined
def _less_product(y: Triple, m: Tile, x: Triple) -> Triple:
    """y - m x."""
    return Triple(y.a - _dot(m.a, x), y.b - _dot(m.b, x), y.c - _dot(m.c, x))


@inlined
def _dot(p: Triple, q: Triple) -> Lanes:
    return p.a * q.a + p.b * q.b + p.c * q.c


@inlined
def _transposed(m: Tile) -> Tile:
    a, b, c = m
    return Tile(Triple(a.a, b.a, c.a), Triple(a.b, b.b, c.b), Triple(a.c, b.c, c.c))


@inlined
def _down(pivots: Tile, y: Triple) -> Triple:
    """L⁻¹ y."""
    b = y.b - pivots.b.a * y.a
    return Triple(y.a, b, y.c - pivots.c.a * y.a - pivots.c.b * b)


@inlined
def _over(y: Triple, pivots: Tile) -> Triple:
    """D⁻¹ y."""
    return Triple(y.a * pivots.a.a, y.b * pivots.b.b, y.c * pivots.c.c)


@inlined
def _up(pivots: Tile, y: Triple) -> Triple:
    """L⁻ᵀ y."""
    b = y.b - pivots.c.b * y.c
    return Triple(y.a - pivots.c.a * y.c - pivots.b.a * b, b, y.c)


@inlined
def _factorise_diagonal(m: Tile) -> Tile:
    per_a = _reciprocal(m.a.a)
    l_ba, l_ca = m.b.a * per_a, m.c.a * per_a
    per_b = _reciprocal(m.b.b - l_ba * m.b.a)
    reduced = m.c.b - l_ca * m.b.a
    l_cb = reduced * per_b
    per_c = _reciprocal(m.c.c - l_ca * m.c.a - l_cb * reduced)
    zero = broadcast(0.0)
    return Tile(Triple(per_a, zero, zero), Triple(l_ba, per_b, zero), Triple(l_ca, l_cb, per_c))


@inlined
def _reciprocal(pivot: Lanes) -> Lanes:
    return select(pivot == 0.0, 0.0, 1.0 / pivot)

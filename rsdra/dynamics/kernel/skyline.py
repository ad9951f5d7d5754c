"""LDLᵀ of a symmetric matrix stored by rows, each from its first non-zero to the diagonal."""

from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.lanes import Lanes, broadcast, select
from rsdra.dynamics.kernel.layout import Frame


@inlined
def add(frame: Frame, i: int, j: int, value: Lanes) -> None:
    """To the entry (i, j) and its mirror, unless either freedom is held."""
    row, column = max(i, j), min(i, j)
    if row < frame.run.equations:
        frame.matrix[frame.freedoms[row].row_start + column].value += value


@compiled
def factorise(frame: Frame) -> Lanes:
    """Leaves L and the reciprocals of D in place, and counts the negative pivots.

    A freedom with an empty row, such as a massless one in the mass matrix, solves to zero.
    """
    matrix, freedoms = frame.matrix, frame.freedoms
    negative = broadcast(0.0)
    for i in range(frame.run.equations):
        first, row = freedoms[i].first_column, freedoms[i].row_start
        for j in range(first + 1, i):
            other = freedoms[j].row_start
            entry = matrix[row + j].value
            for k in range(max(first, freedoms[j].first_column), j):
                entry -= matrix[row + k].value * matrix[other + k].value
            matrix[row + j].value = entry
        pivot = matrix[row + i].value
        for j in range(first, i):
            entry = matrix[row + j].value
            multiplier = entry * matrix[freedoms[j].row_start + j].value
            matrix[row + j].value = multiplier
            pivot -= multiplier * entry
        matrix[row + i].value = select(pivot == 0.0, 0.0, 1.0 / pivot)
        negative += select(pivot < 0.0, 1.0, 0.0)
    return negative


@compiled
def substitute_forward(frame: Frame) -> Lanes:
    """The first half of a solve for the unbalance R. Returns its energy, Rᵀ K⁻¹ R."""
    matrix, freedoms = frame.matrix, frame.freedoms
    energy = broadcast(0.0)
    for i in range(frame.run.equations):
        freedom = freedoms[i]
        row, value = freedom.row_start, freedom.unbalance
        for j in range(freedom.first_column, i):
            value -= matrix[row + j].value * freedoms[j].solution
        freedom.solution = value
        energy += value * value * abs(matrix[row + i].value)
    return energy


@compiled
def substitute_back(frame: Frame) -> None:
    """The second half, which leaves K⁻¹ R in `solution`."""
    matrix, freedoms = frame.matrix, frame.freedoms
    for i in range(frame.run.equations):
        freedoms[i].solution *= matrix[freedoms[i].row_start + i].value
    for i in range(frame.run.equations - 1, 0, -1):
        freedom = freedoms[i]
        row, value = freedom.row_start, freedom.solution
        for j in range(freedom.first_column, i):
            freedoms[j].solution -= matrix[row + j].value * value

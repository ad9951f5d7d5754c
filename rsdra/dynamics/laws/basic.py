"""The basic system of a beam-column: its three forces, and the deformations that they work through."""

from typing import NamedTuple

from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes, broadcast, select


class Basic(NamedTuple):
    """It holds an element's forces (N, M1, M2), or its deformations (elongation, θ1, θ2)."""

    axial: Lanes
    first: Lanes
    second: Lanes


class Elasticity(NamedTuple):
    """It holds EA/L; and 4 EI/L and 2 EI/L, less what shear deformation takes."""

    axial: Lanes
    near: Lanes
    far: Lanes


class BasicMatrix(NamedTuple):
    """It holds the upper triangle of a symmetric matrix, such as d(N, M1, M2) / d(elongation, θ1, θ2)."""

    nn: Lanes
    n1: Lanes
    n2: Lanes
    m11: Lanes
    m12: Lanes
    m22: Lanes


@inlined
def nothing() -> Basic:
    """Returns no force, or no deformation."""
    zero = broadcast(0.0)
    return Basic(zero, zero, zero)


@inlined
def plus(a: Basic, b: Basic) -> Basic:
    """Returns a + b."""
    return Basic(a.axial + b.axial, a.first + b.first, a.second + b.second)


@inlined
def minus(a: Basic, b: Basic) -> Basic:
    """Returns a - b."""
    return Basic(a.axial - b.axial, a.first - b.first, a.second - b.second)


@inlined
def plus_times(a: Basic, factor: Lanes, b: Basic) -> Basic:
    """Returns a + factor b."""
    return Basic(a.axial + factor * b.axial, a.first + factor * b.first, a.second + factor * b.second)


@inlined
def work(forces: Basic, deformation: Basic) -> Lanes:
    """Returns the scalar product of the two."""
    return (
        forces.axial * deformation.axial
        + forces.first * deformation.first
        + forces.second * deformation.second
    )


@inlined
def elastic_forces(k: Elasticity, deformation: Basic) -> Basic:
    """Returns k times the deformation."""
    elongation, first, second = deformation
    return Basic(k.axial * elongation, k.near * first + k.far * second, k.near * second + k.far * first)


@inlined
def plus_elastic_forces(forces: Basic, k: Elasticity, deformation: Basic) -> Basic:
    """Returns forces + k times the deformation."""
    elongation, first, second = deformation
    return Basic(
        forces.axial + k.axial * elongation,
        forces.first + k.near * first + k.far * second,
        forces.second + k.far * first + k.near * second,
    )


@inlined
def strain_energy(k: Elasticity, forces: Basic) -> Lanes:
    """Returns ½ qᵀ k⁻¹ q. A member load's work on the member's bending cancels its share of the energy."""
    n, m1, m2 = forces
    bending = (0.5 * k.near * (m1 * m1 + m2 * m2) - k.far * m1 * m2) / (k.near * k.near - k.far * k.far)
    return 0.5 * n * n / k.axial + select(k.near > 0.0, bending, 0.0)


@inlined
def as_matrix(k: Elasticity) -> BasicMatrix:
    """Writes the elastic stiffness as a matrix."""
    zero = broadcast(0.0)
    return BasicMatrix(k.axial, zero, zero, k.near, k.far, k.near)


@inlined
def product(m: BasicMatrix, x: Basic) -> Basic:
    """Returns m x."""
    return Basic(
        m.nn * x.axial + m.n1 * x.first + m.n2 * x.second,
        m.n1 * x.axial + m.m11 * x.first + m.m12 * x.second,
        m.n2 * x.axial + m.m12 * x.first + m.m22 * x.second,
    )


@inlined
def combine(p: BasicMatrix, factor: Lanes, q: BasicMatrix) -> BasicMatrix:
    """Returns p + factor q."""
    return BasicMatrix(
        p.nn + factor * q.nn,
        p.n1 + factor * q.n1,
        p.n2 + factor * q.n2,
        p.m11 + factor * q.m11,
        p.m12 + factor * q.m12,
        p.m22 + factor * q.m22,
    )


@inlined
def sandwiched(k: Elasticity, g: BasicMatrix) -> BasicMatrix:
    """Returns k g k."""
    kg_n = elastic_forces(k, Basic(g.nn, g.n1, g.n2))
    kg_1 = elastic_forces(k, Basic(g.n1, g.m11, g.m12))
    kg_2 = elastic_forces(k, Basic(g.n2, g.m12, g.m22))
    first = elastic_forces(k, Basic(kg_n.first, kg_1.first, kg_2.first))
    second = elastic_forces(k, Basic(kg_n.second, kg_1.second, kg_2.second))
    return BasicMatrix(
        k.axial * kg_n.axial, first.axial, second.axial, first.first, first.second, second.second
    )

"""Plastic hinges at both ends of an element: the closest-point return mapping and its tangent.

Hardening is linear and kinematic, so the forces less their back-forces return to a fixed surface
through the stiffness plus the hardening: `ka` axially, and D = [[a, c], [c, a]] in bending.
With n = |N|/Np, the surface allows either end the moment m(n) Mp.

For a given m, returning the moments is a projection on a square. The hinge rotations that it needs
add up to Mp max(0, A1 - B1 m, A2 - B2 m), for none, one or both of the ends turning. That leaves one
equation, normality, for n: the plastic elongation is those rotations times the surface's slope.
"""

from typing import NamedTuple

from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.lanes import (
    Lanes,
    Mask,
    any_lane,
    broadcast,
    clip,
    copysign,
    maximum,
    minimum,
    select,
    sqrt,
)
from rsdra.dynamics.laws.basic import Basic, BasicMatrix, Elasticity, minus, nothing, plus
from rsdra.dynamics.laws.hinges import (
    AISC,
    AISC_KNEE,
    AISC_SHALLOW,
    AISC_STEEP,
    MOMENT_ONLY,
    ON_SURFACE,
    Hinges,
)

_MOST_ELLIPSE_ITERATIONS = 50


class _Turning(NamedTuple):
    """It holds the total hinge rotation A - B m, over Mp, with one end turning and with both."""

    a_one: Lanes
    b_one: Lanes
    a_both: Lanes
    b_both: Lanes


class _Return(NamedTuple):
    """It holds a step's plastic flow, and the shape of the yield surface where the forces came to lie."""

    flow: Basic
    normal_n: Lanes
    normal_m: Lanes
    curvature: Lanes  # times the plastic multiplier
    on_face: Lanes  # 0 at a corner, where the axial force cannot change; else 1


class PlasticHinges(Hinges):
    """These hinges harden, and never lose strength. See `Hinges` for the methods."""

    back: Basic  # the centre of the yield surface
    axial_hardening: Lanes
    hinge_hardening: Lanes
    returned: _Return

    @inlined
    def overloaded(self, forces: Basic) -> Mask:
        return self.utilisation(minus(forces, self.back)) > ON_SURFACE

    @inlined
    def return_mapping(self, k: Elasticity, forces: Basic) -> Basic:
        flow, normal_n, normal_m, curvature, on_face = _return_to_surface(self, k, minus(forces, self.back))
        flow = select(self.overloaded(forces), flow, nothing())
        self.returned = _Return(flow, normal_n, normal_m, curvature, on_face)
        return flow

    @inlined
    def compliance(self, k: Elasticity) -> BasicMatrix:
        return _plastic_compliance(self, k)

    @inlined
    def commit(self, lanes: Mask, forces: Basic, has_flowed: int) -> None:
        if has_flowed:
            self.plastic = plastic = plus(self.plastic, select(lanes, self.returned.flow, nothing()))
            hardening = self.hinge_hardening
            self.back = Basic(
                self.axial_hardening * plastic.axial, hardening * plastic.first, hardening * plastic.second
            )


@inlined
def _return_stiffness(hinges: PlasticHinges, k: Elasticity) -> tuple[Lanes, Lanes, Lanes]:
    """Returns the stiffnesses ka, a and c of the module's docstring."""
    return k.axial + hinges.axial_hardening, k.near + hinges.hinge_hardening, k.far


@inlined
def _return_to_surface(hinges: PlasticHinges, k: Elasticity, trial: Basic) -> _Return:
    ka, a, c = _return_stiffness(hinges, k)
    plastic_moment = 1.0 / hinges.per_plastic_moment
    zero, one = broadcast(0.0), broadcast(1.0)
    if hinges.surface == MOMENT_ONLY:
        first, second = _hinge_rotations(trial, plastic_moment, a, c)
        return _Return(Basic(zero, first, second), zero, one, zero, one)

    n_trial = abs(trial.axial) * hinges.per_squash_load
    turning = _turning(trial, hinges.per_plastic_moment, a, c)
    lever = plastic_moment * hinges.per_squash_load
    coupling = ka * lever * lever
    if hinges.surface == AISC:
        n, m, normal_n, on_face = _on_aisc(n_trial, turning, coupling)
        normal_m, curvature = one, zero
    else:
        n, m, curvature = _on_ellipse(n_trial, turning, coupling)
        normal_n, normal_m, on_face = n, m, one
    elongation = copysign((n_trial - n) / (ka * hinges.per_squash_load), trial.axial)
    first, second = _hinge_rotations(trial, m * plastic_moment, a, c)
    normal_n = copysign(normal_n, trial.axial)
    return _Return(Basic(elongation, first, second), normal_n, normal_m, curvature, on_face)


@inlined
def _hinge_rotations(trial: Basic, capacity: Lanes, a: Lanes, c: Lanes) -> tuple[Lanes, Lanes]:
    """Finds the rotations that bring both moments within ±capacity. An end that holds has exactly 0."""
    carry_over = c / a
    # Each end's excess, once the other end has shed what it would shed on its own.
    relieved_first = trial.first - carry_over * _excess(trial.second, capacity)
    relieved_second = trial.second - carry_over * _excess(trial.first, capacity)
    first, second = _excess(relieved_first, capacity), _excess(relieved_second, capacity)
    # With both ends turning, each works against the stiffness a - c²/a.
    drop_first = trial.first - clip(relieved_first, -capacity, capacity)
    drop_second = trial.second - clip(relieved_second, -capacity, capacity)
    flexibility = 1.0 / (a - carry_over * c)
    return (
        select(first == 0.0, 0.0, (drop_first - carry_over * drop_second) * flexibility),
        select(second == 0.0, 0.0, (drop_second - carry_over * drop_first) * flexibility),
    )


@inlined
def _excess(moment: Lanes, capacity: Lanes) -> Lanes:
    return moment - clip(moment, -capacity, capacity)


@inlined
def _turning(trial: Basic, per_plastic_moment: Lanes, a: Lanes, c: Lanes) -> _Turning:
    m1, m2 = trial.first * per_plastic_moment, trial.second * per_plastic_moment
    per_a, per_determinant = 1.0 / a, 1.0 / (a * a - c * c)
    released_first, released_second = a * m1 - c * m2, a * m2 - c * m1
    return _Turning(
        maximum(abs(m1), abs(m2)) * per_a,
        per_a,
        (abs(released_first) + abs(released_second)) * per_determinant,
        2.0 * (a - c * copysign(1.0, released_first * released_second)) * per_determinant,
    )


@inlined
def _on_aisc(n_trial: Lanes, turning: _Turning, coupling: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Returns n and m on AISC's surface, the slope -dm/dn, and whether they lie on a face."""
    steep = _on_line(n_trial, turning, coupling, AISC_STEEP, AISC_STEEP)
    shallow = _on_line(n_trial, turning, coupling, 1.0, AISC_SHALLOW)
    is_steep = steep > AISC_KNEE
    n = select(is_steep, minimum(steep, 1.0), clip(shallow, 0.0, AISC_KNEE))
    m = select(is_steep, AISC_STEEP * (1.0 - n), 1.0 - AISC_SHALLOW * n)
    on_face = select(n == select(is_steep, steep, shallow), 1.0, 0.0)
    return n, m, select(is_steep, AISC_STEEP, AISC_SHALLOW), on_face


@inlined
def _on_line(n_trial: Lanes, turning: _Turning, coupling: Lanes, intercept: float, slope: float) -> Lanes:
    """Solves n_trial - n = coupling · slope · rotations on m = intercept - slope · n."""
    pull = coupling * slope
    a_one, b_one, a_both, b_both = turning
    one = (n_trial - pull * (a_one - b_one * intercept)) / (1.0 + pull * slope * b_one)
    both = (n_trial - pull * (a_both - b_both * intercept)) / (1.0 + pull * slope * b_both)
    return minimum(n_trial, minimum(one, both))


@compiled
def _on_ellipse(n_trial: Lanes, turning: _Turning, coupling: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """Returns n and m on the ellipse, and the multiplier μ for which the rotations are μ m.

    1/√(n² + m²) is concave in μ, so Newton's method climbs to the root and never overshoots.
    """
    multiplier = n = m = broadcast(0.0)
    for _ in range(_MOST_ELLIPSE_ITERATIONS):
        axial_share = 1.0 / (1.0 + coupling * multiplier)
        one, both = 1.0 / (turning.b_one + multiplier), 1.0 / (turning.b_both + multiplier)
        n, m = n_trial * axial_share, maximum(turning.a_one * one, turning.a_both * both)
        squared = n * n + m * m
        outside = squared > ON_SURFACE
        if not any_lane(outside):
            break
        bending_share = select(m == turning.a_one * one, one, both)
        slope = n * n * coupling * axial_share + m * m * bending_share
        multiplier += select(outside, (sqrt(squared) - 1.0) * squared / slope, 0.0)
    return n, m, multiplier


@inlined
def _plastic_compliance(hinges: PlasticHinges, k: Elasticity) -> BasicMatrix:
    """Differentiates the return mapping."""
    ka, a, c = _return_stiffness(hinges, k)
    state = hinges.returned
    flow = state.flow
    turns_first, turns_second = abs(flow.first) > 0.0, abs(flow.second) > 0.0
    # D's inverse over the ends that turn, and its product with their directions.
    both = turns_first & turns_second
    diagonal = 1.0 / select(both, a - c * c / a, a)
    g11, g22 = select(turns_first, diagonal, 0.0), select(turns_second, diagonal, 0.0)
    g12 = select(both, -diagonal * c / a, 0.0)
    s1, s2 = copysign(1.0, flow.first), copysign(1.0, flow.second)
    z1, z2 = g11 * s1 + g12 * s2, g12 * s1 + g22 * s2
    # Sliding along the surface, in direction w, takes back part of the flow.
    lever = hinges.per_squash_load / hinges.per_plastic_moment
    per_ka, tilt = 1.0 / ka, state.normal_n * lever
    w0, w1, w2 = state.normal_m * per_ka, -tilt * z1, -tilt * z2
    slide = state.on_face / (
        state.normal_m * w0 + lever * lever * state.curvature + tilt * tilt * (s1 * z1 + s2 * z2)
    )
    return BasicMatrix(
        per_ka - slide * w0 * w0,
        -slide * w0 * w1,
        -slide * w0 * w2,
        g11 - slide * w1 * w1,
        g12 - slide * w1 * w2,
        g22 - slide * w2 * w2,
    )

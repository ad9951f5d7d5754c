"""An element's chord: the line between its ends, which carries the rigid-body motion."""

import math
from typing import NamedTuple

from rsdra.core.arrays import Floats
from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.lanes import Lanes, any_lane, atan2, broadcast, maximum, rint, select, sqrt
from rsdra.dynamics.kernel.rows import Row
from rsdra.dynamics.laws.basic import Basic, BasicMatrix

LINEAR, P_DELTA, COROTATIONAL = range(3)
GEOMETRIES = {"corotational": COROTATIONAL, "p-delta": P_DELTA, "linear": LINEAR}

# Up to these, the series for the chord's rotation and for its length are good to seven digits or more.
_SMALL_MOVEMENT = 0.1
_SMALL_GROWTH = 2e-3


class EndMotion(NamedTuple):
    """It holds the second end's translation from the first and each end's rotation, or their rates."""

    x: Lanes
    y: Lanes
    first: Lanes
    second: Lanes


class EndMatrix(NamedTuple):
    """This symmetric matrix acts on an `EndMotion`, since a rigid translation strains nothing."""

    xx: Lanes
    xy: Lanes
    yy: Lanes
    x1: Lanes
    y1: Lanes
    x2: Lanes
    y2: Lanes
    r11: Lanes
    r12: Lanes
    r22: Lanes


class Chord(Row):
    """Its direction, length and rotation are those of the trial state.

    Only a corotational chord changes its direction and length. With P-Δ the deformations are linear, but
    the axial force acts through the chord's rotation.
    """

    geometry: int
    initial_cos: Lanes
    initial_sin: Lanes
    initial_length: Lanes
    per_initial_length: Lanes
    cos: Lanes
    sin: Lanes
    per_length: Lanes
    elongation: Lanes
    rotation: Lanes

    @inlined
    def follow(self, ends: EndMotion) -> None:
        """Moves with the ends."""
        c, s, per_length = self.initial_cos, self.initial_sin, self.per_initial_length
        x, y = ends.x * per_length, ends.y * per_length
        across = c * y - s * x
        if self.geometry != COROTATIONAL:
            self.elongation, self.rotation = c * ends.x + s * ends.y, across
            return
        # (L'/L)² - 1 is formed directly: subtracting the two lengths would lose the strain's digits.
        growth = x * (c + c + ends.x * per_length) + y * (s + s + ends.y * per_length)
        shrinkage = _shrinkage(growth)
        rotation = _small_angle(across, shrinkage)
        has_turned = maximum(abs(x), abs(y)) > _SMALL_MOVEMENT
        if any_lane(has_turned | (abs(growth) > _SMALL_GROWTH)):
            ratio, has_grown = sqrt(1.0 + growth), abs(growth) > _SMALL_GROWTH
            shrinkage = select(has_grown, -growth / (ratio + ratio * ratio), shrinkage)
            rotation = select(has_grown, _small_angle(across / ratio, broadcast(0.0)), rotation)
            if any_lane(has_turned):
                angle = _any_angle(across, 1.0 + c * x + s * y, 0.5 * (ends.first + ends.second))
                rotation = select(has_turned, angle, rotation)
        self.cos, self.sin = _shrunk(c + x, shrinkage), _shrunk(s + y, shrinkage)
        self.per_length, self.rotation = _shrunk(per_length, shrinkage), rotation
        self.elongation = self.initial_length * (growth + (1.0 + growth) * shrinkage)

    @inlined
    def deformation(self, first: Lanes, second: Lanes) -> Basic:
        """Measures the deformations from the chord, given the rotations of the two ends."""
        return Basic(self.elongation, first - self.rotation, second - self.rotation)

    @inlined
    def deformation_rate(self, velocity: EndMotion) -> Basic:
        """Returns B v along the chord as it lies now, so a member that merely turns has no rate."""
        turning = (self.cos * velocity.y - self.sin * velocity.x) * self.per_length
        return Basic(
            self.cos * velocity.x + self.sin * velocity.y, velocity.first - turning, velocity.second - turning
        )

    @inlined
    def end_force(self, forces: Basic) -> tuple[Lanes, Lanes]:
        """Returns Bᵀ q, the force on the second end in x and y. The first end takes its opposite."""
        shear = (forces.first + forces.second) * self.per_length
        if self.geometry == P_DELTA:
            shear -= forces.axial * self.rotation
        return self.cos * forces.axial + self.sin * shear, self.sin * forces.axial - self.cos * shear

    @inlined
    def turning(self, forces: Basic) -> Basic:
        """Returns those of the forces that turn with the chord, and so give it geometric stiffness."""
        zero = broadcast(0.0)
        if self.geometry == COROTATIONAL:
            return forces
        return Basic(forces.axial if self.geometry == P_DELTA else zero, zero, zero)

    @inlined
    def p_delta_energy(self, axial: Lanes) -> Lanes:
        """Returns ½ N L ρ², which a corotational chord has in its elongation and a linear one lacks."""
        if self.geometry != P_DELTA:
            return broadcast(0.0)
        return 0.5 * axial * self.initial_length * self.rotation * self.rotation

    @inlined
    def to_ends(self, k: BasicMatrix, forces: Basic) -> EndMatrix:
        """Returns Bᵀ k B, plus the geometric stiffness of `forces` turning with the chord."""
        c, s, per_length = self.cos, self.sin, self.per_length
        # First in the chord's own axes: a along it, t across it.
        t1 = -(k.m11 + k.m12) * per_length
        t2 = -(k.m12 + k.m22) * per_length
        tt = (forces.axial - t1 - t2) * per_length
        at = ((forces.first + forces.second) * per_length - k.n1 - k.n2) * per_length
        return EndMatrix(
            c * c * k.nn - 2.0 * c * s * at + s * s * tt,
            c * s * (k.nn - tt) + (c * c - s * s) * at,
            s * s * k.nn + 2.0 * c * s * at + c * c * tt,
            c * k.n1 - s * t1,
            s * k.n1 + c * t1,
            c * k.n2 - s * t2,
            s * k.n2 + c * t2,
            k.m11,
            k.m12,
            k.m22,
        )


@inlined
def _shrinkage(growth: Lanes) -> Lanes:
    """Returns L/L' - 1 = 1/√(1 + growth) - 1 by a series, which is quicker than a root and a quotient."""
    return growth * growth * (3 / 8 - 5 / 16 * growth) - 1 / 2 * growth


@inlined
def _shrunk(value: Lanes, shrinkage: Lanes) -> Lanes:
    return value + value * shrinkage


@inlined
def _small_angle(across: Lanes, shrinkage: Lanes) -> Lanes:
    """Returns arcsin(across (1 + shrinkage)), to first order in the shrinkage."""
    a2 = across * across
    a3 = across * a2
    arcsine = across + a3 * (1 / 6 + a2 * (3 / 40 + 5 / 112 * a2))
    return arcsine + shrinkage * (across + 1 / 2 * a3)


@compiled
def _any_angle(sine: Lanes, cosine: Lanes, near: Lanes) -> Lanes:
    """Returns the angle, with the number of whole turns that brings it nearest to `near`."""
    angle = atan2(sine, cosine)
    return angle + math.tau * rint((near - angle) / math.tau)


def chord_values(length: Floats, cos: Floats, sin: Floats) -> dict[str, Floats]:
    """Gives the fields of an element's `chord` at rest."""
    fields = {"initial_cos": cos, "initial_sin": sin, "initial_length": length}
    fields |= {"cos": cos, "sin": sin, "per_length": 1.0 / length, "per_initial_length": 1.0 / length}
    return {f"chord.{name}": values for name, values in fields.items()}

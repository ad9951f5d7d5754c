"""Between an element's ends and its chord, which carries the rigid-body motion."""

import math

from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes, Mask, atan2, rint, select, sqrt
from rsdra.dynamics.kernel.layout import Basic, BasicStiffness, Chord, Element, Frame, Stiffness

# Up to this angle, its series in the sine is exact to rounding.
_SMALL_ANGLE = 0.1


@inlined
def deform(frame: Frame, element: Element) -> Basic:
    """Moves the chord, and returns the deformations measured from it, if it turned only a little."""
    freedoms, ends, initial, length = frame.freedoms, element.ends, element.initial, element.length
    dx = freedoms[ends.x2].displacement - freedoms[ends.x1].displacement
    dy = freedoms[ends.y2].displacement - freedoms[ends.y1].displacement
    along = initial.cos * dx + initial.sin * dy
    across = initial.cos * dy - initial.sin * dx
    if frame.run.corotational:
        # L'² - L² is formed directly: subtracting the two lengths would lose the strain's digits.
        growth = along * (2.0 * length + along) + across * across
        stretched = sqrt(length * length + growth)
        per_length = 1.0 / stretched
        cos, sin = initial.cos * length + dx, initial.sin * length + dy
        element.chord = Chord(cos * per_length, sin * per_length, per_length)
        elongation = growth / (stretched + length)
        # Past a right angle the sine is small again; a whole radian marks the chord as turned far.
        rotation = select(length + along > 0.0, _small_angle(across * per_length), 1.0)
    else:
        element.chord, elongation, rotation = initial, along, across * initial.per_length
    element.chord_rotation = rotation
    first, second = freedoms[ends.r1].displacement, freedoms[ends.r2].displacement
    return Basic(elongation, first - rotation, second - rotation)


@inlined
def turned_far(element: Element) -> Mask:
    return abs(element.chord_rotation) > _SMALL_ANGLE


@inlined
def _small_angle(sine: Lanes) -> Lanes:
    s2 = sine * sine
    s4 = s2 * s2
    tail = (5 / 112 + 35 / 1152 * s2) + s4 * (63 / 2816 + 231 / 13312 * s2)
    return sine + sine * s2 * ((1 / 6 + 3 / 40 * s2) + s4 * tail)


@inlined
def exact_rotation(frame: Frame, element: Element) -> Lanes:
    """Of any size: whole turns are counted from the rotations of the ends."""
    initial, chord, ends = element.initial, element.chord, element.ends
    angle = atan2(
        initial.cos * chord.sin - initial.sin * chord.cos,
        initial.cos * chord.cos + initial.sin * chord.sin,
    )
    near = 0.5 * (frame.freedoms[ends.r1].displacement + frame.freedoms[ends.r2].displacement)
    return angle + math.tau * rint((near - angle) / math.tau)


@inlined
def end_force(chord: Chord, forces: Basic) -> tuple[Lanes, Lanes]:
    """The force on the second end, in x and y. The first end takes its opposite."""
    shear = (forces.first + forces.second) * chord.per_length
    return (
        chord.cos * forces.axial + chord.sin * shear,
        chord.sin * forces.axial - chord.cos * shear,
    )


@inlined
def to_ends(chord: Chord, k: BasicStiffness, forces: Basic) -> Stiffness:
    """Bᵀ k B, plus the geometric stiffness of `forces` turning with the chord."""
    c, s, per_length = chord
    # First in the chord's own axes: a along it, t across it.
    t1 = -(k.m11 + k.m12) * per_length
    t2 = -(k.m12 + k.m22) * per_length
    tt = (forces.axial - t1 - t2) * per_length
    at = ((forces.first + forces.second) * per_length - k.n1 - k.n2) * per_length
    return Stiffness(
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

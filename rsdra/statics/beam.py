"""This module gives the first-order plane beam-column.

Its freedoms are (x, y, rz) at each end, and the rotations of any rigid arms.
"""

from functools import cached_property

import numpy as np

from rsdra.core.jets import Values
from rsdra.statics.elements import Parameters, dot, outer, scaled, vector
from rsdra.structures.parts import line_of
from rsdra.structures.sections import end_stiffnesses


class Beam:
    """This holds a group's beam-columns.

    `bends` is 0 for a bar of a truss, and `has_mass` is 0 where the floors' masses stand for the members'.
    """

    def __init__(self, p: Parameters) -> None:
        self.line = line_of(p["x2"] - p["x1"], p["y2"] - p["y1"], p)
        self.length, self.cos, self.sin = self.line[:3]
        self.arms = (p["first_arm"], p["second_arm"]) if "has_arms" in p else ()
        self.axial = p["E"] * p["A"] / self.length
        self.near, self.far = end_stiffnesses(p["E"] * p["I"], 1.0 / p["G"] / p["As"], self.length)
        self.load_x = p["load_x"]
        self._p = p

    def padded(self, *entries: Values) -> Values:
        """Returns the vector of these entries, with a zero added for each rigid arm."""
        return vector(*entries, *[0.0] * len(self.arms))

    def reaches(self) -> list[Values]:
        """Returns the length whose load and lumped mass go to each end."""
        return [0.5 * self.length + arm for arm in self.arms or (0.0, 0.0)]

    @cached_property
    def mass(self) -> Values:
        """Returns the mass per unit length."""
        return self._p["density"] * self._p["A"] + self._p["weight"] / self._p["gravity"]

    @cached_property
    def load_y(self) -> Values:
        return self._p["load_y"] - self.mass * self._p["gravity"]

    @property
    def load_along(self) -> Values:
        return self.cos * self.load_x + self.sin * self.load_y

    @property
    def load_across(self) -> Values:
        return (self.cos * self.load_y - self.sin * self.load_x) * self._p["bends"]

    @property
    def fixed_end_moment(self) -> Values:
        """Returns the fixed-end moment at the first end. The second end has its opposite."""
        return -self.load_across * self.length**2 / 12.0

    def deformations(self) -> tuple[Values, Values, Values]:
        """Returns the elongation, and each end's rotation from the chord, per unit of each freedom."""
        c, s = self.cos / self.length, self.sin / self.length
        # A cambered member's elements lie at an angle to its arms.
        stretch = [
            arm * (self.cos * self.line.member_sin - self.sin * self.line.member_cos) for arm in self.arms
        ]
        turn = [arm * (c * self.line.member_cos + s * self.line.member_sin) for arm in self.arms]
        return (
            vector(-self.cos, -self.sin, 0.0, self.cos, self.sin, 0.0, *stretch),
            vector(-s, c, 1.0, s, -c, 0.0, *turn),
            vector(-s, c, 0.0, s, -c, 1.0, *turn),
        )

    def moments_per_freedom(self) -> tuple[Values, Values]:
        _, first, second = self.deformations()
        near, far = self.near[:, None], self.far[:, None]
        return near * first + far * second, far * first + near * second

    def forces(self, displacements: Values) -> tuple[Values, Values, Values]:
        """Returns the axial force at the middle, and the two end moments."""
        first, second = (dot(row, displacements) for row in self.moments_per_freedom())
        tension = self.axial * dot(self.deformations()[0], displacements)
        return tension, first + self.fixed_end_moment, second - self.fixed_end_moment


def stiffness(p: Parameters) -> Values:
    beam = Beam(p)
    stretch, first, second = beam.deformations()
    return (
        scaled(beam.axial, outer(stretch, stretch))
        + scaled(beam.near, outer(first, first) + outer(second, second))
        + scaled(beam.far, outer(first, second) + outer(second, first))
    )


def load(p: Parameters) -> Values:
    beam = Beam(p)
    (first, second), x, y, moment = beam.reaches(), beam.load_x, beam.load_y, beam.fixed_end_moment
    on_arms = [
        0.5 * sign * arm * (beam.length + arm) * (beam.line.member_cos * y - beam.line.member_sin * x)
        for sign, arm in zip((1.0, -1.0), beam.arms, strict=False)
    ]
    return vector(first * x, first * y, -moment, second * x, second * y, moment, *on_arms)


def geometric_stiffness(p: Parameters, displacements: Values) -> Values:
    """Returns the matrix of N ∫ w′² dx for a cubic w, from the chord, the bending and the arms."""
    beam = Beam(p)
    _, first, second = beam.deformations()
    chord = beam.padded(0.0, 0.0, 1.0 + 0.0 * beam.length, 0.0, 0.0, 0.0) - first
    bending = outer(first, 4.0 * first - second) + outer(second, 4.0 * second - first)
    slopes = scaled(beam.length, outer(chord, chord) + scaled(p["bends"] / 30.0, bending))
    for index, arm in enumerate(beam.arms):
        slopes = slopes + scaled(arm, np.diag(np.eye(8)[6 + index])[:, :, None])
    return scaled(beam.forces(displacements)[0], slopes)


def lumped_mass(p: Parameters) -> Values:
    beam = Beam(p)
    first, second = (reach * beam.mass * p["has_mass"] for reach in beam.reaches())
    diagonal = beam.padded(first, first, 0.0, second, second, 0.0)
    return diagonal[:, :, None] * np.eye(6 + len(beam.arms))[:, :, None]


def consistent_mass(p: Parameters) -> Values:
    """Returns the mass matrix for motion that is linear along the element and cubic across it.

    Four Gauss points integrate both exactly.
    """
    beam = Beam(p)
    c, s, length = beam.cos, beam.sin, sum(beam.reaches())
    total: Values = 0.0
    for point, weight in zip(*np.polynomial.legendre.leggauss(4), strict=True):
        b = 0.5 * (1.0 + point)
        a = 1.0 - b
        shift_a, shift_b = a * a * (1.0 + 2.0 * b), b * b * (1.0 + 2.0 * a)
        along = beam.padded(a * c, a * s, 0.0, b * c, b * s, 0.0)
        across = beam.padded(
            -shift_a * s, shift_a * c, a * a * b * length, -shift_b * s, shift_b * c, -a * b * b * length
        )
        total = total + 0.5 * weight * (outer(along, along) + outer(across, across))
    return scaled(beam.mass * length * p["has_mass"] * p["bends"], total) + scaled(
        1.0 - p["bends"], lumped_mass(p)
    )

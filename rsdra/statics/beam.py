"""The plane beam-column to first order, on (x, y, rz) at each end."""

from functools import cached_property

import numpy as np

from rsdra.core.jets import Values
from rsdra.statics.elements import Parameters, dot, outer, scaled, vector
from rsdra.structures.sections import end_stiffnesses


class Beam:
    def __init__(self, p: Parameters) -> None:
        dx, dy = (p["x2"] - p["x1"]) / p["divisions"], (p["y2"] - p["y1"]) / p["divisions"]
        self.length = np.sqrt(dx * dx + dy * dy)
        self.cos, self.sin = dx / self.length, dy / self.length
        self.axial = p["E"] * p["A"] / self.length
        self.near, self.far = end_stiffnesses(p["E"] * p["I"], 1.0 / p["G"] / p["As"], self.length)
        self.load_x, self._p = p["load_x"], p

    @cached_property
    def mass(self) -> Values:
        """Per length, as are the loads."""
        return self._p["density"] * self._p["A"] + self._p["weight"] / self._p["gravity"]

    @cached_property
    def load_y(self) -> Values:
        return self._p["load_y"] - self.mass * self._p["gravity"]

    @property
    def load_along(self) -> Values:
        return self.cos * self.load_x + self.sin * self.load_y

    @property
    def load_across(self) -> Values:
        return self.cos * self.load_y - self.sin * self.load_x

    @property
    def fixed_end_moment(self) -> Values:
        """At the first end; the second has its opposite."""
        return -self.load_across * self.length**2 / 12.0

    def deformations(self) -> tuple[Values, Values, Values]:
        """Per unit of each freedom: the elongation, and each end's rotation from the chord."""
        c, s = self.cos / self.length, self.sin / self.length
        return (
            vector(-self.cos, -self.sin, 0.0, self.cos, self.sin, 0.0),
            vector(-s, c, 1.0, s, -c, 0.0),
            vector(-s, c, 0.0, s, -c, 1.0),
        )

    def moments_per_freedom(self) -> tuple[Values, Values]:
        _, first, second = self.deformations()
        near, far = self.near[:, None], self.far[:, None]
        return near * first + far * second, far * first + near * second

    def forces(self, displacements: Values) -> tuple[Values, Values, Values]:
        """The axial force at the middle, and the two end moments."""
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
    x, y, moment = 0.5 * beam.length * beam.load_x, 0.5 * beam.length * beam.load_y, beam.fixed_end_moment
    return vector(x, y, -moment, x, y, moment)


def geometric_stiffness(p: Parameters, displacements: Values) -> Values:
    """N ∫ w′² dx for a cubic w: the chord's share, and that of the bending from it."""
    beam = Beam(p)
    _, first, second = beam.deformations()
    chord = vector(0.0, 0.0, 1.0 + 0.0 * beam.length, 0.0, 0.0, 0.0) - first
    bending = outer(first, 4.0 * first - second) + outer(second, 4.0 * second - first)
    return scaled(beam.forces(displacements)[0] * beam.length, outer(chord, chord) + bending / 30.0)


def lumped_mass(p: Parameters) -> Values:
    beam = Beam(p)
    return scaled(0.5 * beam.mass * beam.length, np.diag([1.0, 1, 0, 1, 1, 0])[:, :, None])


def consistent_mass(p: Parameters) -> Values:
    """Linear along the element and cubic across it; four Gauss points integrate both exactly."""
    beam = Beam(p)
    c, s, length = beam.cos, beam.sin, beam.length
    total: Values = 0.0
    for point, weight in zip(*np.polynomial.legendre.leggauss(4), strict=True):
        b = 0.5 * (1.0 + point)
        a = 1.0 - b
        shift_a, shift_b = a * a * (1.0 + 2.0 * b), b * b * (1.0 + 2.0 * a)
        along = vector(a * c, a * s, 0.0, b * c, b * s, 0.0)
        across = vector(
            -shift_a * s, shift_a * c, a * a * b * length, -shift_b * s, shift_b * c, -a * b * b * length
        )
        total = total + 0.5 * weight * (outer(along, along) + outer(across, across))
    return scaled(beam.mass * length, total)

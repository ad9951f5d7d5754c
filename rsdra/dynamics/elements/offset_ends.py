"""The ends of an element that is joined to its nodes by rigid arms, which lie along its member."""

import math
from typing import NamedTuple

from rsdra.dynamics.elements.chord import COROTATIONAL, P_DELTA, Chord, EndMatrix, EndMotion
from rsdra.dynamics.elements.ends import Ends
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.families import Element
from rsdra.dynamics.kernel.lanes import Lanes, any_lane, broadcast, cos, select
from rsdra.dynamics.kernel.rows import Ref, Row
from rsdra.dynamics.kernel.state import FrameState, Freedom

_SMALL_TURN = 0.2  # up to here the series are good to nine digits


class _Vector(NamedTuple):
    x: Lanes
    y: Lanes


class Arm(Row):
    """It points from the member's first node towards its second, and turns with a freedom of its own."""

    turn: Ref[Freedom]
    geometry: int
    at_rest: _Vector
    now: _Vector

    @inlined
    def follow(self) -> _Vector:
        """Turns it to the trial state, and returns how far that moves its tip from its root."""
        angle, (x, y) = self.turn.displacement, self.at_rest
        if self.geometry != COROTATIONAL:
            self.now = self.at_rest
            return _Vector(-angle * y, angle * x)
        squared = angle * angle
        sine = angle + angle * squared * (squared * (1 / 120 - 1 / 5040 * squared) - 1 / 6)
        versine = squared * (1 / 2 - squared * (1 / 24 - 1 / 720 * squared))
        is_large = abs(angle) > _SMALL_TURN
        if any_lane(is_large):
            sine = select(is_large, cos(angle - 0.5 * math.pi), sine)
            versine = select(is_large, 1.0 - cos(angle), versine)
        moved = _Vector(-sine * y - versine * x, sine * x - versine * y)
        self.now = _Vector(x + moved.x, y + moved.y)
        return moved

    @inlined
    def lever(self) -> _Vector:
        """Returns how the element's second end moves from its first, as the arm turns."""
        return _Vector(self.now.y, -self.now.x)

    @inlined
    def p_delta_moment(self, force: _Vector) -> Lanes:
        """Returns the moment that the force along the arm gains as the arm turns."""
        if self.geometry != P_DELTA:
            return broadcast(0.0)
        return _dot(self.at_rest, force) * self.turn.displacement


class OffsetEnds(Ends):
    """It adds the two arms' rotations to the freedoms of `Ends`, whose rotations are those of the faces."""

    first_arm: Arm
    second_arm: Arm

    @inlined
    def displacement(self) -> EndMotion:
        a, b = self.first_arm.follow(), self.second_arm.follow()
        x, y = self.x2.displacement - self.x1.displacement, self.y2.displacement - self.y1.displacement
        return EndMotion(x - a.x - b.x, y - a.y - b.y, self.r1.displacement, self.r2.displacement)

    @inlined
    def velocity(self) -> EndMotion:
        a, b = self.first_arm.lever(), self.second_arm.lever()
        first, second = self.first_arm.turn.velocity, self.second_arm.turn.velocity
        x = self.x2.velocity - self.x1.velocity + a.x * first + b.x * second
        y = self.y2.velocity - self.y1.velocity + a.y * first + b.y * second
        return EndMotion(x, y, self.r1.velocity, self.r2.velocity)

    @inlined
    def subtract(self, x: Lanes, y: Lanes, first: Lanes, second: Lanes) -> None:
        self.subtract_at_nodes(x, y, first, second)
        for arm in (self.first_arm, self.second_arm):
            arm.turn.unbalance -= _dot(arm.lever(), _Vector(x, y)) + arm.p_delta_moment(_Vector(x, y))

    @inlined
    def add_matrix(self, frame: FrameState, element: Element, k: EndMatrix, x: Lanes, y: Lanes) -> None:
        a, b, force = self.first_arm.lever(), self.second_arm.lever(), _Vector(x, y)
        ka, kb = _translated(k, a), _translated(k, b)
        first, second = _Vector(k.x1, k.y1), _Vector(k.x2, k.y2)
        done = element.add_entries(frame, 0, (k.xx, k.xy, -k.x1, -k.xx, -k.xy, -k.x2, -ka.x, -kb.x))
        done = element.add_entries(frame, done, (k.yy, -k.y1, -k.xy, -k.yy, -k.y2, -ka.y, -kb.y))
        done = element.add_entries(frame, done, (k.r11, k.x1, k.y1, k.r12, _dot(first, a), _dot(first, b)))
        done = element.add_entries(frame, done, (k.xx, k.xy, k.x2, ka.x, kb.x, k.yy, k.y2, ka.y, kb.y))
        done = element.add_entries(frame, done, (k.r22, _dot(second, a), _dot(second, b)))
        aa, bb = _dot(ka, a) + _dot(force, self.first_arm.now), _dot(kb, b) + _dot(force, self.second_arm.now)
        element.add_entries(frame, done, (aa, _dot(ka, b), bb))

    @inlined
    def p_delta_energy(self, chord: Chord, axial: Lanes) -> Lanes:
        force, energy = _Vector(chord.cos * axial, chord.sin * axial), broadcast(0.0)
        for arm in (self.first_arm, self.second_arm):
            energy += 0.5 * arm.p_delta_moment(force) * arm.turn.displacement
        return energy


@inlined
def _dot(a: _Vector, b: _Vector) -> Lanes:
    return a.x * b.x + a.y * b.y


@inlined
def _translated(k: EndMatrix, by: _Vector) -> _Vector:
    return _Vector(k.xx * by.x + k.xy * by.y, k.xy * by.x + k.yy * by.y)

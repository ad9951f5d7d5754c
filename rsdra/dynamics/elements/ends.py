"""The ends of an element that runs from node to node."""

from rsdra.dynamics.elements.chord import Chord, EndMatrix, EndMotion
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.families import Element
from rsdra.dynamics.kernel.lanes import Lanes, broadcast
from rsdra.dynamics.kernel.rows import Ref, Row
from rsdra.dynamics.kernel.state import FrameState, Freedom

END_FREEDOMS = ("x1", "y1", "r1", "x2", "y2", "r2")


class Ends(Row):
    """It holds the six freedoms of an element's two nodes."""

    x1: Ref[Freedom]
    y1: Ref[Freedom]
    r1: Ref[Freedom]
    x2: Ref[Freedom]
    y2: Ref[Freedom]
    r2: Ref[Freedom]

    @inlined
    def displacement(self) -> EndMotion:
        """Returns the ends' motion in the trial state."""
        x, y = self.x2.displacement - self.x1.displacement, self.y2.displacement - self.y1.displacement
        return EndMotion(x, y, self.r1.displacement, self.r2.displacement)

    @inlined
    def velocity(self) -> EndMotion:
        """Returns the ends' velocities in the trial state."""
        x, y = self.x2.velocity - self.x1.velocity, self.y2.velocity - self.y1.velocity
        return EndMotion(x, y, self.r1.velocity, self.r2.velocity)

    @inlined
    def subtract(self, x: Lanes, y: Lanes, first: Lanes, second: Lanes) -> None:
        """Subtracts the ends' forces from the unbalance. `x` and `y` act on the second end."""
        self.subtract_at_nodes(x, y, first, second)

    @inlined
    def subtract_at_nodes(self, x: Lanes, y: Lanes, first: Lanes, second: Lanes) -> None:
        """Does the part of `subtract` that falls on the six freedoms of the nodes."""
        self.x1.unbalance += x
        self.y1.unbalance += y
        self.r1.unbalance -= first
        self.x2.unbalance -= x
        self.y2.unbalance -= y
        self.r2.unbalance -= second

    @inlined
    def add_matrix(self, frame: FrameState, element: Element, k: EndMatrix, x: Lanes, y: Lanes) -> None:
        """Spreads it over the freedoms. `x` and `y` are the force on the second end."""
        done = element.add_entries(frame, 0, (k.xx, k.xy, -k.x1, -k.xx, -k.xy, -k.x2))
        done = element.add_entries(frame, done, (k.yy, -k.y1, -k.xy, -k.yy, -k.y2))
        done = element.add_entries(frame, done, (k.r11, k.x1, k.y1, k.r12))
        element.add_entries(frame, done, (k.xx, k.xy, k.x2, k.yy, k.y2, k.r22))

    @inlined
    def p_delta_energy(self, chord: Chord, axial: Lanes) -> Lanes:
        """Returns what rigid arms add to `Chord.p_delta_energy`."""
        return broadcast(0.0)

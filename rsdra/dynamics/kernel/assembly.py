"""Builds the frame's matrix from its elements, springs and masses."""

from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.element import consistent_inertia
from rsdra.dynamics.kernel.lanes import Lanes, broadcast
from rsdra.dynamics.kernel.layout import Element, Frame
from rsdra.dynamics.kernel.skyline import add


@compiled
def assemble_mass(frame: Frame, weight: Lanes) -> None:
    """Starts the matrix afresh, as `weight` times M."""
    for entry in frame.entries:
        entry.value = broadcast(0.0)
    for i in range(frame.run.equations):
        add(frame, i, i, weight * frame.freedoms[i].mass)
    if frame.run.consistent_mass:
        for element in frame.elements:
            _add_consistent_mass(frame, element, weight)


@inlined
def _add_consistent_mass(frame: Frame, element: Element, weight: Lanes) -> None:
    zero = broadcast(0.0)
    for j in range(6):
        unit = (
            weight if j == 0 else zero,
            weight if j == 1 else zero,
            weight if j == 2 else zero,
            weight if j == 3 else zero,
            weight if j == 4 else zero,
            weight if j == 5 else zero,
        )
        column = consistent_inertia(element, unit)
        for i in range(j + 1):
            add(frame, element.ends[i], element.ends[j], column[i])


@compiled
def add_stiffness(frame: Frame, spring_weight: Lanes) -> None:
    """Adds each element's effective stiffness, and `spring_weight` times each spring's."""
    for element in frame.elements:
        ends, k = element.ends, element.effective
        for x, y, sign in ((ends.x1, ends.y1, -1.0), (ends.x2, ends.y2, 1.0)):
            add(frame, x, x, k.xx)
            add(frame, x, y, k.xy)
            add(frame, y, y, k.yy)
            add(frame, x, ends.r1, sign * k.x1)
            add(frame, y, ends.r1, sign * k.y1)
            add(frame, x, ends.r2, sign * k.x2)
            add(frame, y, ends.r2, sign * k.y2)
        add(frame, ends.x1, ends.x2, -k.xx)
        add(frame, ends.x1, ends.y2, -k.xy)
        add(frame, ends.y1, ends.x2, -k.xy)
        add(frame, ends.y1, ends.y2, -k.yy)
        add(frame, ends.r1, ends.r1, k.r11)
        add(frame, ends.r1, ends.r2, k.r12)
        add(frame, ends.r2, ends.r2, k.r22)
    for spring in frame.springs:
        stiffness = spring_weight * spring.stiffness
        add(frame, spring.first, spring.first, stiffness)
        add(frame, spring.first, spring.second, -stiffness)
        add(frame, spring.second, spring.second, stiffness)

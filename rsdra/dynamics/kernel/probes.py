"""Measures the responses at each converged step, and keeps their extremes."""

from rsdra.dynamics.kernel.checks import place_of_extreme_moment, utilisation_at
from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.corotational import end_force
from rsdra.dynamics.kernel.lanes import Lanes, Mask, broadcast, maximum, minimum, select
from rsdra.dynamics.kernel.layout import (
    ACCELERATION,
    AXIAL,
    END_ROTATION,
    ENERGY,
    HINGE,
    MOMENT,
    MOTION,
    REACTION,
    SHEAR,
    Frame,
    Probe,
)
from rsdra.dynamics.kernel.loads import ground_acceleration


@compiled
def track_responses(frame: Frame, lanes: Mask) -> None:
    """Extremes start from the frame at rest under its full static loads."""
    for probe in frame.probes:
        if probe.kind == MOTION:
            first, second = frame.freedoms[probe.first], frame.freedoms[probe.second]
            measured = second.displacement - first.displacement
        else:
            measured = _measure(frame, probe)
        value = probe.factor * measured + probe.offset
        probe.final = select(lanes, value, probe.final)
        if frame.run.moving:
            probe.highest = maximum(probe.final, probe.highest)
            probe.lowest = minimum(probe.final, probe.lowest)
        else:
            probe.highest = probe.lowest = probe.final


@compiled
def _measure(frame: Frame, probe: Probe) -> Lanes:
    """`first` is a freedom or an element; `second` an end, or the last element of a member."""
    if probe.kind == ACCELERATION:
        freedom = frame.freedoms[probe.first]
        return freedom.acceleration + ground_acceleration(frame, freedom)
    if probe.kind == REACTION:
        return _force_from_members(frame, probe.first)
    if probe.kind == ENERGY:
        return frame.run.energies[probe.first]
    element = frame.elements[probe.first]
    if probe.kind == AXIAL:
        return element.forces.axial
    if probe.kind == SHEAR:
        return (element.forces.first + element.forces.second) * element.chord.per_length
    if probe.kind == MOMENT:
        return element.forces[probe.second]
    if probe.kind == HINGE:
        return element.plastic[probe.second]
    if probe.kind == END_ROTATION:
        return _plastic_rotation_at_end(frame, probe.first, probe.second)
    highest = broadcast(0.0)
    for index in range(probe.first, probe.second + 1):
        element = frame.elements[index]
        for place in (broadcast(0.0), place_of_extreme_moment(element), broadcast(1.0)):
            highest = maximum(highest, utilisation_at(element, place))
    return highest


@inlined
def _plastic_rotation_at_end(frame: Frame, outer: int, parts: int) -> Lanes:
    """With the hinges that yielding has spread to, so that dividing a member does not shrink it.

    `parts` counts the member's elements, and is negative from its second end.
    """
    way, near = (1, 1) if parts > 0 else (-1, 2)
    total = frame.elements[outer].plastic[near]
    for joint in range(1, (abs(parts) + 1) // 2):
        before, after = frame.elements[outer + way * (joint - 1)], frame.elements[outer + way * joint]
        kink = after.plastic[near] - before.plastic[3 - near]
        total += select(kink * total > 0.0, kink, 0.0)
    return total


@inlined
def _force_from_members(frame: Frame, index: int) -> Lanes:
    """What it takes to hold a freedom against the elements and connections that meet it."""
    total = broadcast(0.0)
    for element in frame.elements:
        for place in range(6):
            if element.ends[place] == index:
                x, y = end_force(element.chord, element.forces)
                total += (-x, -y, element.forces.first, x, y, element.forces.second)[place]
    for spring in frame.springs:
        if spring.first == index:
            total -= spring.stiffness * frame.freedoms[spring.second].displacement
    return total


@inlined
def record_history(frame: Frame, step: int) -> None:
    if len(frame.history) > 0:
        for index in range(len(frame.probes)):
            frame.history[step * len(frame.probes) + index].value = frame.probes[index].final

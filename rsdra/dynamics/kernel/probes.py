"""Measures the responses at each converged step, and keeps their extremes."""

from typing import Any

from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.families import REACT, ask_elements
from rsdra.dynamics.kernel.lanes import Lanes, broadcast, in_lane, maximum, minimum, select
from rsdra.dynamics.kernel.llvm.rows import call_routine
from rsdra.dynamics.kernel.rows import Row
from rsdra.dynamics.kernel.state import Family, Frame


class Probe(Row):
    """The base of every probe. The response is `factor` times its `measure(frame)`, plus `offset`."""

    factor: Lanes
    offset: Lanes
    final: Lanes
    highest: Lanes
    lowest: Lanes


def serve_probes(frame: Frame, family: Family[Any], _: int) -> None:
    """The routine of every family. Extremes start from the frame at rest under its full static loads."""
    for probe in family.members:
        final = select(frame.lanes, probe.factor * probe.measure(frame) + probe.offset, probe.final)
        probe.final = final
        probe.highest = maximum(final, probe.highest) if frame.moving else final
        probe.lowest = minimum(final, probe.lowest) if frame.moving else final


@compiled
def track_responses(frame: Frame) -> None:
    """In `frame.lanes`. A probe finds the opposite of a reaction in its held freedom's `unbalance`."""
    if frame.tracks_reactions:
        for freedom in frame.held:
            freedom.unbalance = broadcast(0.0)
        ask_elements(frame, REACT)
    for family in frame.probes:
        call_routine(family.routine, frame, family, 0)


@inlined
def record_history(frame: Frame) -> None:
    """Of the first lane, at the end of the step that it has reached."""
    count = len(frame.recorded)
    for index in range(count):
        frame.history[int(in_lane(frame.step, 0)) * count + index] = in_lane(frame.recorded[index].value, 0)

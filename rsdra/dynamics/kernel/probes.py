"""Measures the responses at each converged step, and keeps their extremes."""

from typing import Any, NamedTuple

from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.families import REACT, ask_elements
from rsdra.dynamics.kernel.lanes import Lanes, Mask, broadcast, in_lane, maximum, minimum, select
from rsdra.dynamics.kernel.llvm.rows import call_routine
from rsdra.dynamics.kernel.rows import Row
from rsdra.dynamics.kernel.state import Family, FrameState

_MEASURE, _END_HISTORY = range(2)


class Measured(NamedTuple):
    """It holds what a probe has found up to some step."""

    final: Lanes
    highest: Lanes
    lowest: Lanes


class Probe(Row):
    """This is the base of every probe. The response is `factor` times its `measure(frame)`, plus `offset`."""

    factor: Lanes
    offset: Lanes
    final: Lanes
    highest: Lanes
    lowest: Lanes
    in_history: Measured  # those three as the time history ended, where the frame then goes on to rest


def serve_probes(frame: FrameState, family: Family[Any], task: int) -> None:
    """Has each probe of a family do the task.

    Extremes start from the frame at rest under its full static loads.
    """
    if task == _END_HISTORY:
        for probe in family.members:
            so_far = Measured(probe.final, probe.highest, probe.lowest)
            probe.in_history = select(frame.lanes, so_far, probe.in_history)
            probe.highest = select(frame.lanes, probe.final, probe.highest)
            probe.lowest = select(frame.lanes, probe.final, probe.lowest)
        return
    for probe in family.members:
        final = select(frame.lanes, probe.factor * probe.measure(frame) + probe.offset, probe.final)
        probe.final = final
        probe.highest = maximum(final, probe.highest) if frame.moving else final
        probe.lowest = minimum(final, probe.lowest) if frame.moving else final


@compiled
def track_responses(frame: FrameState) -> None:
    """Measures every probe in `frame.lanes`.

    A probe finds the opposite of a reaction in its held freedom's `unbalance`.
    """
    if frame.tracks_reactions:
        for freedom in frame.held:
            freedom.unbalance = broadcast(0.0)
        ask_elements(frame, REACT)
    for family in frame.probes:
        call_routine(family.routine, frame, family, _MEASURE)


@inlined
def end_histories(frame: FrameState, lanes: Mask) -> None:
    """Sets aside what each probe has found in these lanes, and starts its extremes afresh."""
    frame.lanes = lanes
    for family in frame.probes:
        call_routine(family.routine, frame, family, _END_HISTORY)


@inlined
def record_history(frame: FrameState) -> None:
    """Records the first lane's readings, at the end of the step that it has reached."""
    count = len(frame.recorded)
    for index in range(count):
        frame.history[int(in_lane(frame.step, 0)) * count + index] = in_lane(frame.recorded[index].value, 0)

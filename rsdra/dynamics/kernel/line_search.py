"""Finds where, along a correction that overshot or fell short, the unbalance no longer works along it.

Yielding makes that work nearly flat at first and then steep, so the search keeps a bracket.
"""

from typing import NamedTuple

from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.lanes import Lanes, Mask, broadcast, select, sqrt


class Bracket(NamedTuple):
    """Its places are shares of the correction.

    `high_work` is the work at `high`, or zero before anything has overshot.
    """

    at: Lanes
    low: Lanes
    high: Lanes
    high_work: Lanes


@inlined
def whole_correction() -> Bracket:
    """Returns the bracket as it is before any search."""
    zero, one = broadcast(0.0), broadcast(1.0)
    return Bracket(one, zero, one, zero)


@compiled
def narrowed(bracket: Bracket, lanes: Mask, work: Lanes, first_work: Lanes) -> Bracket:
    """Finds the next place to try, given the work at the present one and at the start."""
    at, is_past = bracket.at, work < 0.0
    low, high = select(is_past, bracket.low, at), select(is_past, at, bracket.high)
    from_start = at * first_work / (first_work - work)
    place = select(low > 0.0, sqrt(low * high), from_start)
    # Two points on the steep part lead straight to its root.
    along_slope = at - work * (at - bracket.high) / (work - bracket.high_work)
    place = select(is_past & (along_slope > low) & (along_slope < high), along_slope, place)
    is_open = ~is_past & (bracket.high_work == 0.0)
    place = select(is_open, 2.0 * at, place)
    high = select(is_open, place, high)
    return select(lanes, Bracket(place, low, high, select(is_past, work, bracket.high_work)), bracket)

"""This module finds, hinge by hinge, the load factor at which each sample's frame becomes a mechanism.

All loads rise in proportion. A hinge that forms sheds its moment down to its residual strength at
constant load, which may break others. A hinge whose rotation would reverse locks again.
"""

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.ties import first_lowest
from rsdra.statics.hinges import NO_PIVOT, NO_WORK, Hinges, exchanged

_EVENTS_A_HINGE = 8
_NO_RATE = 1e-9


def collapse_factor(hinges: Hinges) -> Floats:
    """Returns each sample's collapse factor.

    It is infinite if bending never brings the frame down, and NaN if the events do not end.
    """
    tableau, capacity, residual = hinges.tableau, hinges.strength.copy(), hinges.residual
    samples, count = capacity.shape
    result = np.full(samples, np.nan)
    running = np.arange(samples)
    factor = np.zeros(samples)
    moment, turning, to_shed = np.zeros((3, samples, count))  # `turning` is an open hinge's sign, else 0
    for _ in range(_EVENTS_A_HINGE * count):
        each = np.arange(len(running))
        is_open = turning != 0
        is_shedding = to_shed.any(axis=1)
        drive: Floats = np.column_stack([to_shed, ~is_shedding])
        # This is the rate of an open hinge's rotation, or of a shut one's moment.
        rate = np.einsum("sij,sj->si", tableau, drive)
        rate[np.abs(rate) <= _NO_RATE * np.abs(rate).max(axis=1, keepdims=True)] = 0.0

        reversal = np.where(to_shed == 0, turning * rate, 0.0)
        locks = reversal.min(axis=1) < 0
        locking = first_lowest(reversal)
        with np.errstate(divide="ignore", invalid="ignore"):
            room = np.where(is_open | (rate == 0), np.inf, (np.sign(rate) * capacity - moment) / rate)
        # Hinges that reach their strength together open in the order of their numbers.
        reached = np.where(is_shedding, 1.0, factor)[:, None] + np.maximum(room, 0.0)
        next_hinge = first_lowest(reached)
        distance = np.maximum(room.min(axis=1), 0.0)
        never_fails = ~locks & ~is_shedding & np.isinf(distance)
        opens = ~locks & ~never_fails & (~is_shedding | (distance < 1 - _NO_RATE))
        step = np.where(opens, distance, is_shedding & ~locks)[:, None]
        moment += step * np.where(is_open, to_shed, rate)
        to_shed *= 1.0 - step
        factor += step[:, 0] * ~is_shedding

        # A mechanism is real only if every hinge in it turns with its moment. Else one of them locks.
        sign = np.sign(rate[each, next_hinge])
        is_mechanism = opens & (np.abs(tableau[each, next_hinge, next_hinge]) < NO_PIVOT)
        work = turning * tableau[each, :, next_hinge] * sign[:, None]
        collapses = is_mechanism & (work.min(axis=1) > -NO_WORK)
        locking = np.where(is_mechanism, first_lowest(work), locking)
        locks, opens = locks | (is_mechanism & ~collapses), opens & ~collapses

        at = (each[locks], locking[locks])
        tableau[locks] = exchanged(tableau[locks], locking[locks])
        turning[at] = to_shed[at] = 0.0
        capacity[at] = np.maximum(np.abs(moment[at]), residual[at])
        at = (each[opens], next_hinge[opens])
        tableau[opens] = exchanged(tableau[opens], next_hinge[opens])
        turning[at], to_shed[at] = sign[opens], sign[opens] * np.minimum(residual[at] - capacity[at], 0.0)
        to_shed[np.abs(to_shed) < 1e-12 * capacity] = 0.0

        result[running[collapses]], result[running[never_fails]] = factor[collapses], np.inf
        left = ~(collapses | never_fails)
        if not left.any():
            break
        if not left.all():
            running, factor, tableau, capacity, residual, moment, turning, to_shed = (
                array[left]
                for array in (running, factor, tableau, capacity, residual, moment, turning, to_shed)
            )
    return result

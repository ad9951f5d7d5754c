"""Takes a frame from the end of its time history to where it comes to rest.

The frame first swings freely, a period at a time, for as long as it yields. Once it swings elastically, its
place of rest no longer depends on its damping: that is the static equilibrium of its plastic state. Ever
longer steps, each from a standstill, then lead there. They also follow a damper that creeps.
"""

import math

from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.lanes import Mask, any_lane, broadcast, maximum, select
from rsdra.dynamics.kernel.probes import end_histories
from rsdra.dynamics.kernel.state import RUNNING, Energies, FrameState, Motion

# A period is elastic if its plastic work is below this share of its highest kinetic energy.
_ELASTIC = 1e-3
_ROUNDING = 1e-12  # of the strain energy
# So many in a row end the swinging. Modes beat, so one is not enough.
_ELASTIC_PERIODS = 4
# An undamped frame, or one on a smooth law, may never stop yielding. After so many periods each further one
# adds this ratio of damping. It comes on slowly, so that the swing dies away about its own centre.
_UNAIDED_PERIODS, _ADDED_RATIO = 12, 0.003
# The added damping alone has by then left a millionth of the swing, so whatever still yields only creeps.
_MOST_PERIODS = 50
# The steps grow from an eighth of a period to over 10⁸ periods.
_FIRST_RELAXATION, _GROWTH, _RELAXATIONS = 0.125, 4.0, 16


@compiled
def approach_rest(frame: FrameState, stepped: Mask) -> None:
    """Decides how each lane that has just made a step goes on, if its time history is over."""
    rest = frame.rest
    lanes = stepped & (frame.status == RUNNING) & (frame.step >= frame.steps)
    if not any_lane(lanes):
        return
    has_just_ended = lanes & (frame.step == frame.steps)
    if any_lane(has_just_ended):
        end_histories(frame, has_just_ended)
    _measure_swing(frame, lanes, has_just_ended)

    is_due = lanes & (frame.step == frame.steps + rest.more_steps)
    if any_lane(is_due):
        swings = has_just_ended | _still_yields(frame, is_due & ~has_just_ended & (rest.relaxations == 0.0))
        _swing_again(frame, swings)
        _relax(frame, is_due & ~swings & (rest.relaxations < _RELAXATIONS))


@inlined
def _measure_swing(frame: FrameState, lanes: Mask, has_just_ended: Mask) -> None:
    """Takes each step's plastic work by its size, since a hardened hinge gives some back as it returns."""
    rest, found = frame.rest, frame.energies
    swinging = lanes & ~has_just_ended
    rest.plastic_work += select(swinging, abs(found.plastic), 0.0)
    rest.kinetic_energy = maximum(rest.kinetic_energy, select(swinging, found.kinetic, 0.0))
    frame.energies = Energies(
        found.input, found.kinetic, found.strain, found.damping, select(lanes, 0.0, found.plastic)
    )


@inlined
def _still_yields(frame: FrameState, lanes: Mask) -> Mask:
    """Judges the period that these lanes have just swung through."""
    rest = frame.rest
    noise = frame.allowed_error + _ROUNDING * abs(frame.energies.strain + frame.strain_at_rest)
    is_elastic = rest.plastic_work <= _ELASTIC * rest.kinetic_energy + noise
    rest.elastic_periods = select(
        lanes, select(is_elastic, rest.elastic_periods + 1.0, 0.0), rest.elastic_periods
    )
    return lanes & (rest.elastic_periods < _ELASTIC_PERIODS) & (rest.periods < _MOST_PERIODS)


@inlined
def _swing_again(frame: FrameState, lanes: Mask) -> None:
    rest = frame.rest
    rest.more_steps += select(lanes, rest.steps_per_period, 0.0)
    rest.periods += select(lanes, 1.0, 0.0)
    rest.plastic_work = select(lanes, 0.0, rest.plastic_work)
    rest.kinetic_energy = select(lanes, 0.0, rest.kinetic_energy)

    aided = lanes & (rest.periods > _UNAIDED_PERIODS)
    frequency = math.tau / (rest.steps_per_period * frame.time_step)
    frame.mass_damping += select(aided, 2.0 * _ADDED_RATIO * frequency, 0.0)
    _ask_for_new_matrix(frame, aided)


@inlined
def _relax(frame: FrameState, lanes: Mask) -> None:
    """Stops these lanes dead before a longer step, so that no mode can overshoot its place of rest."""
    rest, zero = frame.rest, broadcast(0.0)
    growth = select(rest.relaxations == 0.0, _FIRST_RELAXATION * rest.steps_per_period, _GROWTH)
    frame.time_step = select(lanes, growth * frame.time_step, frame.time_step)
    rest.relaxations += select(lanes, 1.0, 0.0)
    rest.more_steps += select(lanes, 1.0, 0.0)
    for freedom in frame.free:
        standing = Motion(freedom.committed.displacement, zero, zero)
        freedom.committed = select(lanes, standing, freedom.committed)
        freedom.pace = select(lanes, 0.0, freedom.pace)
        freedom.trend = select(lanes, 0.0, freedom.trend)
        freedom.bend = select(lanes, 0.0, freedom.bend)
    _ask_for_new_matrix(frame, lanes)


@inlined
def _ask_for_new_matrix(frame: FrameState, lanes: Mask) -> None:
    """No step has this size, so the next one factorises afresh."""
    frame.step_fraction = select(lanes, 0.0, frame.step_fraction)

"""Hands the dynamic loads to the kernel. Each job brings the tables of its own samples' motions."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Floats, Ints
from rsdra.dynamics.kernel import state
from rsdra.dynamics.kernel.block import Place
from rsdra.dynamics.loading import Excitation, Loading
from rsdra.dynamics.packing import PackedFrame
from rsdra.dynamics.running import Inputs
from rsdra.dynamics.samples import Samples
from rsdra.dynamics.schedule import Schedule

_SHAPES = {
    None: state.TABULATED,
    "rectangular": state.RECTANGULAR,
    "triangular": state.TRIANGULAR,
    "decaying": state.DECAYING,
    "half-sine": state.HALF_SINE,
}
# A step's time is a product, so it may miss a table's first or last time by a rounding error.
_TIME_SLACK = 1.0 + 1e-12


class Motions(NamedTuple):
    """Each sample has the number of its `loading`, and an `intensity` that scales the ground's motion."""

    loading: Ints
    intensity: Floats

    @classmethod
    def as_given(cls, samples: int) -> "Motions":
        """Gives so many samples the first loading, unscaled."""
        return cls(np.zeros(samples, np.int64), np.ones(samples))


@dataclass(frozen=True, eq=False)
class ScheduledLoading:
    """It pairs a loading with its time steps, and tabulates it when a job first needs it."""

    loading: Loading
    schedule: Schedule

    @cached_property
    def levels(self) -> list[Floats]:
        """Gives each excitation's value at the start and after each step. A pulse has no table."""
        return [_levels(excitation, self.schedule) for excitation in self.loading.excitations]

    @cached_property
    def peaks(self) -> list[float]:
        """Gives each excitation's largest magnitude, before its amplitude."""
        return [1.0 if each.pulse else np.abs(each.points[:, 1]).max() for each in self.loading.excitations]


def pack_excitations(packed: PackedFrame, excitations: Sequence[Excitation]) -> Place:
    """Makes a row for each excitation, which says where it acts and what shape it has."""
    rows = packed.table(state.AppliedExcitation, [_fields(packed, each) for each in excitations])
    packed.block.set(packed.frame, {"excitations": rows})
    return rows


def excitation_inputs(
    frame: Place, rows: Place, loadings: Sequence[ScheduledLoading], samples: Samples, motions: Motions
) -> tuple[Inputs, Floats]:
    """Returns what each sample needs, and the tables of the loadings that these samples take, end to end.

    The loadings differ only in their records.
    """
    numbers, own = np.unique(motions.loading, return_inverse=True)
    taken, excitations = [loadings[number] for number in numbers], loadings[0].loading.excitations
    tables = [table for each in taken for table in each.levels]
    first_level = np.cumsum([0, *map(len, tables)])[:-1].reshape(len(taken), len(excitations))
    time_step, steps, fading_steps = np.array([each.schedule for each in taken], np.float64)[own].T
    inputs: Inputs = [
        (frame["time_step"], time_step),
        (frame["steps"], steps),
        (frame["loaded_steps"], steps + fading_steps),
        (rows["first_level"], first_level[own].T),
        (rows["peak"], np.array([each.peaks for each in taken])[own].T),
        (rows["amplitude"], amplitudes_of(excitations, samples, motions)),
        (rows["start"], samples.evaluate([each.start for each in excitations])),
        (rows["duration"], samples.evaluate([each.duration for each in excitations])),
    ]
    return inputs, np.concatenate([[], *tables])


def amplitudes_of(excitations: Sequence[Excitation], samples: Samples, motions: Motions) -> Floats:
    """Returns a row for each excitation. The intensity scales those of the ground, and not the forces."""
    amplitudes = samples.evaluate([each.amplitude for each in excitations])
    amplitudes[np.array([each.freedom is None for each in excitations], bool)] *= motions.intensity
    return amplitudes


def _fields(packed: PackedFrame, excitation: Excitation) -> dict[str, object]:
    if excitation.freedom is None:
        target, base = packed.frame[("ground_x", "ground_y")[excitation.direction]], packed.frame["zero"]
    else:
        target, base = (packed.freedoms[excitation.freedom][name] for name in ("load", "static_load"))
    return {"target": target, "base": base, "shape": _SHAPES[excitation.pulse]}


def _levels(excitation: Excitation, schedule: Schedule) -> Floats:
    """Returns a table's value at the start and after each step.

    A table is linear between its points, and zero outside them.
    """
    if excitation.pulse:
        return np.empty(0)
    time = schedule.time_step * np.arange(schedule.steps + schedule.fading_steps + 1)
    times, values = excitation.points.T
    is_outside = (time * _TIME_SLACK < times[0]) | (time > times[-1] * _TIME_SLACK)
    if excitation.freedom is None:  # the ground comes to rest, even where `duration` cuts its record short
        is_outside[-1] = True
    return np.where(is_outside, 0.0, np.interp(time, times, values))

"""Lays the dynamic loads out for the kernel. A sample may take any one of several loadings."""

from collections.abc import Sequence

import numpy as np

from rsdra.core.arrays import Floats, Ints
from rsdra.dynamics.kernel import state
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


class PackedExcitations:
    """It holds the excitations of several loadings, which differ only in their records."""

    def __init__(
        self, packed: PackedFrame, loadings: Sequence[Loading], schedules: Sequence[Schedule]
    ) -> None:
        self._frame, self._excitations = packed.frame, loadings[0].excitations
        self._time_step, self._steps, self._fading_steps = np.array(schedules, np.float64).T
        self._rows = packed.table(state.Excitation, [_fields(packed, each) for each in self._excitations])
        each = [
            (e, schedule)
            for loading, schedule in zip(loadings, schedules, strict=True)
            for e in loading.excitations
        ]
        levels = [_levels(*pair) for pair in each]
        shape = (len(loadings), len(self._excitations))
        self._first_level = np.cumsum([0, *map(len, levels)])[:-1].reshape(shape).T
        self._peak = np.reshape([1.0 if e.pulse else np.abs(e.points[:, 1]).max() for e, _ in each], shape).T
        packed.block.set(packed.frame, {"excitations": self._rows, "levels": np.concatenate([[], *levels])})

    def inputs(self, samples: Samples, motions: Ints) -> Inputs:
        """Lists what each sample needs. `motions` has the number of each one's loading."""
        return [
            (self._frame["time_step"], self._time_step[motions]),
            (self._frame["steps"], self._steps[motions]),
            (self._frame["loaded_steps"], (self._steps + self._fading_steps)[motions]),
            (self._rows["first_level"], self._first_level[:, motions]),
            (self._rows["peak"], self._peak[:, motions]),
            *(
                (self._rows[key], samples.evaluate([getattr(each, key) for each in self._excitations]))
                for key in ("amplitude", "start", "duration")
            ),
        ]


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

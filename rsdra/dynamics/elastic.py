"""What a nonlinear analysis must first know of its elastic frame: frequencies and gravity forces."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.dynamics.kernel import state
from rsdra.dynamics.kernel.driver import ANALYSE, FIND_MODES, run_job
from rsdra.dynamics.model import PERIODS_REPORTED, DiscreteModel
from rsdra.dynamics.packing import PackedFrame
from rsdra.dynamics.running import Inputs
from rsdra.dynamics.samples import Samples


class ElasticFrame:
    """It finds frequencies and gravity forces.

    `nominal` is the one sample at the means, ready to be analysed, and `periods` are its own, in seconds.
    """

    def __init__(self, model: DiscreteModel) -> None:
        self._columns = model.gravity_columns
        self._packed = PackedFrame(model, [])
        self._modes = self._packed.block.reserve(state.SoughtMode, PERIODS_REPORTED)
        self._packed.block.set(self._packed.frame, {"modes": self._modes})
        self.nominal, _ = self.under_gravity(model.nominal)
        self.warnings = list(model.warnings(self.nominal))
        reported = range(1, min(model.mode_count, PERIODS_REPORTED) + 1)
        self.periods = [math.tau / omega.item() for omega in self.frequencies(self.nominal, reported)]

    def frequencies(self, samples: Samples, modes: Sequence[int]) -> Floats:
        """Returns circular frequencies in rad/s, with a row for each mode and a column for each sample."""
        rows = self._modes[: len(modes)]
        inputs: Inputs = [*self._packed.inputs(samples), (rows["number"], np.array(modes)[:, None])]
        return np.sqrt(
            self._packed.runner.run(run_job, FIND_MODES, samples.count, inputs, [rows["eigenvalue"]])
        )

    def under_gravity(self, samples: Samples) -> tuple[Samples, Floats]:
        """Returns the samples with their columns' compression, and the kernel's status after that alone."""
        compression = np.empty((0, samples.count))
        is_crushed: Any = np.zeros(samples.count, bool)
        if columns := self._columns:
            forces = [self._packed.element(name)["forces.axial"] for name in columns.names]
            inputs = self._packed.inputs(samples)
            compression = -self._packed.runner.run(run_job, ANALYSE, samples.count, inputs, forces)
            is_crushed = (compression >= columns.squash_loads(samples)).any(axis=0)
        status = np.where(is_crushed, state.COLLAPSED, state.RUNNING).astype(np.float64)
        return replace(samples, compression=np.nan_to_num(compression)), status

"""What a nonlinear analysis must first know of its elastic frame: frequencies and gravity forces."""

import math
from collections.abc import Sequence
from copy import copy

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.dynamics.elements.group import Samples
from rsdra.dynamics.kernel import state
from rsdra.dynamics.kernel.driver import ANALYSE, FIND_MODES, run_job
from rsdra.dynamics.packing import Inputs, PackedFrame
from rsdra.structures.backbones import gravity_columns, regression_warnings
from rsdra.structures.responses import PERIODS_REPORTED
from rsdra.structures.structure import Structure


class ElasticFrame:
    """`nominal` is the one sample at the means, ready to be analysed; `periods` are its own, in seconds."""

    def __init__(self, structure: Structure) -> None:
        self.structure, self._packed = structure, PackedFrame(structure, [])
        self._modes = self._packed.block.reserve(state.Mode, PERIODS_REPORTED)
        self._packed.block.set(self._packed.frame, {"modes": self._modes})
        self._columns = gravity_columns(structure)
        self.nominal, _ = self.under_gravity(Samples(structure, structure.nominal_values, 1))
        assert self.nominal.compression is not None
        self.warnings = [*structure.warnings(), *regression_warnings(structure, self.nominal.compression)]
        reported = range(1, min(structure.mode_count, PERIODS_REPORTED) + 1)
        self.periods = [math.tau / omega.item() for omega in self.frequencies(self.nominal, reported)]

    def frequencies(self, samples: Samples, modes: Sequence[int]) -> Floats:
        """Circular frequencies, as (modes, samples)."""
        rows = self._modes[: len(modes)]
        inputs: Inputs = [*self._packed.inputs(samples), (rows["number"], np.array(modes)[:, None])]
        return np.sqrt(self._packed.run(run_job, FIND_MODES, samples.count, inputs, [rows["eigenvalue"]]))

    def under_gravity(self, samples: Samples) -> tuple[Samples, Floats]:
        """The samples with their columns' compression, and the kernel's status after that alone."""
        compression, columns = np.zeros_like(samples.at.load_along), self._columns
        if columns:
            forces = [self._packed.element(column)["forces.axial"] for column in columns]
            compression[columns] = -self._packed.run(
                run_job, ANALYSE, samples.count, self._packed.inputs(samples), forces
            )
        loaded = copy(samples)
        loaded.compression = np.nan_to_num(compression)
        is_crushed = (compression[columns] >= samples.at.section.squash_load[columns]).any(axis=0)
        return loaded, np.where(is_crushed, state.COLLAPSED, state.RUNNING).astype(np.float64)

"""The model of a linear frame or plate, perhaps with the load factor at which the frame collapses."""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from rsdra.core.arrays import Bools, Columns, Floats, Ints
from rsdra.core.jets import Jet
from rsdra.core.model import Model, Outcomes
from rsdra.core.warnings import CodedWarning
from rsdra.models.formula import FormulaModel
from rsdra.statics.hinges import HingeLayout
from rsdra.statics.linear import LinearStatics
from rsdra.study.failure_paths import COLLAPSE_FACTOR
from rsdra.study.tables import StudyTables

_HINGE_VALUES_A_BATCH = 2**20
_BATCHES_TO_SHARE = 8


class LinearModel(FormulaModel):
    """It analyses a linear frame or a plate. `hinges` are those of the failure paths, if any."""

    def __init__(
        self,
        study: StudyTables,
        recipe: Callable[[], Model],
        statics: LinearStatics,
        hinges: HingeLayout | None = None,
    ) -> None:
        super().__init__(study)
        self.statics, self.hinges, self._recipe = statics, hinges, recipe
        self.periods, self.freedoms = statics.periods, statics.system.equations

    @property
    def warnings(self) -> list[CodedWarning]:
        """Lists the warnings about the model that hold at any point."""
        return self.statics.warnings

    def _keeps_shape(self, variables: Columns, samples: int) -> Bools:
        return self.statics.keeps_shape(variables, samples)

    def split(self, points: Floats, workers: int) -> list[Ints]:
        """Ignores the workers, since a banded solver's rounding may depend on a sample's neighbours."""
        largest = self.statics.batch_size
        if self.hinges:
            largest = min(largest, max(_HINGE_VALUES_A_BATCH // self.hinges.values_a_sample, 1))
        size = min(math.ceil(max(largest / 4, len(points) / _BATCHES_TO_SHARE)), largest)
        return np.split(np.arange(len(points)), range(size, len(points), size))

    def analyse(self, points: Floats) -> Outcomes:
        """See `Model`."""
        return self.statics.analyse(self.columns(points), len(points))

    def recipe(self) -> Callable[[], Model]:
        """See `Model`."""
        return self._recipe

    def derivatives(self, point: Columns, names: Sequence[str], order: int) -> Mapping[str, Jet] | None:
        """Gives the named responses' exact derivatives by the variables of `point`, if it has any."""
        return None if COLLAPSE_FACTOR in names else self.statics.derivatives(point, names, order)

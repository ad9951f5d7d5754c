"""The model of a frame under any of its records at any intensity, so that lanes fill across them."""

from collections.abc import Callable
from functools import partial

import numpy as np

from rsdra.core.arrays import Columns, Floats
from rsdra.dynamics.excitations import Motions
from rsdra.models.nonlinear import NonlinearModel


class SuiteModel(NonlinearModel):
    """A point is the number of a record, then the study's variables, and then the intensity in g."""

    def __init__(self, model: NonlinearModel) -> None:
        recipe = partial(_rebuilt, model.recipe())
        super().__init__(model.study, recipe, model.frame, model.linear, model.pushed, model.shape_check)
        # A result's incidents name the two columns so.
        self.variables = ["_record", *self.variables, "_intensity_in_g"]

    def _motions(self, points: Floats) -> Motions:
        return Motions(points[:, 0].astype(np.int64), points[:, -1])

    def _structures(self, points: Floats) -> Floats:
        return points[:, 1:-1]

    def _row(self, point: Columns) -> Floats:
        return np.array([[0.0, *(point[name].item() for name in self.study.variables), 1.0]])


def _rebuilt(recipe: Callable[[], NonlinearModel]) -> SuiteModel:
    return SuiteModel(recipe())

"""The model of a frame that needs the compiled kernel: a time history, or nonlinear statics."""

from collections.abc import Callable, Sequence

import numpy as np

from rsdra.core.arrays import Bools, Columns, Floats, Ints
from rsdra.core.model import Model, Outcomes, Status
from rsdra.dynamics.frame import Analysed, NonlinearFrame
from rsdra.dynamics.inspection import inspect_analysis
from rsdra.models.formula import FormulaModel, SingleAnalysis
from rsdra.study.tables import StudyTables

_NONLINEAR_STATICS = (
    "The frame is corotational or can yield, so its static responses come from the nonlinear element, and "
    'their derivatives from finite differences. With `geometry = "linear"` and no strengths they are exact.'
)


class NonlinearModel(FormulaModel):
    """`linear` has the responses that belong to the linear frame, such as buckling loads."""

    def __init__(
        self,
        study: StudyTables,
        recipe: Callable[[], Model],
        frame: NonlinearFrame,
        linear: FormulaModel | None,
    ) -> None:
        super().__init__(study)
        self.frame, self.linear, self._recipe = frame, linear, recipe
        self.is_dynamic = frame.is_dynamic
        self.periods, self.freedoms = frame.periods, frame.structure.mesh.equations
        self.time_step, self.steps = frame.schedules[0].time_step or None, frame.schedules[0].steps

    @property
    def warnings(self) -> list[str]:
        """About the model, whatever the point."""
        of_linear = self.linear.warnings if self.linear else []
        return [*[_NONLINEAR_STATICS] * (not self.is_dynamic), *self.frame.warnings, *of_linear]

    def _keeps_shape(self, variables: Columns, samples: int) -> Bools:
        return self.frame.structure.keeps_shape(variables, samples)

    def split(self, points: Floats, workers: int) -> list[Ints]:
        """See `Model`."""
        batches = self.frame.split(self.columns(points), len(points), workers)
        if linear := self.linear:  # its batches may have to be smaller
            return [rows[some] for rows in batches for some in linear.split(points[rows], workers)]
        return batches

    def analyse(self, points: Floats) -> Outcomes:
        """See `Model`."""
        return self._with_linear(points, self.frame.analyse(self.columns(points), len(points)))

    def _with_linear(self, points: Floats, analysed: Analysed) -> Outcomes:
        if self.linear is None:
            return Outcomes(analysed.status, analysed.responses, {})
        status, responses, _ = self.linear.analyse(points)
        return Outcomes(np.maximum(analysed.status, status), {**analysed.responses, **responses}, {})

    def recipe(self) -> Callable[[], Model]:
        """See `Model`."""
        return self._recipe

    def analyse_one(self, point: Columns, with_histories: bool = False) -> SingleAnalysis:
        """One point, with its warnings and, in a time history, what happened at each step."""
        analysed, histories, warnings = inspect_analysis(self.frame, point, with_histories)
        row = np.array([[point[name].item() for name in self.variables]])
        status, responses, _ = self._with_linear(row, analysed)
        return SingleAnalysis(Status(status.item()), responses, analysed.end_time.item(), histories, warnings)

    def warnings_at(self, point: Columns) -> Sequence[str]:
        """Where the model does not hold at this point. It costs an analysis."""
        return self.analyse_one(point).warnings

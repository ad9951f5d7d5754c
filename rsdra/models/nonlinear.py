"""The model of a frame that needs the compiled kernel: a time history, or nonlinear statics."""

import math
from collections.abc import Callable, Sequence
from copy import copy
from typing import Any

import numpy as np

from rsdra.core.arrays import Bools, Columns, Floats, Ints
from rsdra.core.model import Model, Outcomes, Status
from rsdra.core.warnings import CodedWarning, note
from rsdra.dynamics.excitations import Motions
from rsdra.dynamics.history import NonlinearFrame
from rsdra.dynamics.inspection import inspect_analysis
from rsdra.dynamics.outcomes import Analysed, drift_warnings
from rsdra.dynamics.pushover import PushedFrame
from rsdra.models.formula import FormulaModel, SingleAnalysis
from rsdra.models.trial import Trial
from rsdra.study.tables import StudyTables

_STEPS_PER_PUSH = 3  # a pushover's step costs about this many time steps
_NONLINEAR_STATICS = note(
    "nonlinear-statics",
    "The frame is corotational or can yield, so its static responses come from the nonlinear element, and "
    'their derivatives from finite differences. With `geometry = "linear"` and no strengths they are exact.',
)


class NonlinearModel(FormulaModel):
    """`linear` has the linear frame's responses, such as buckling loads; `pushed` has the pushover's."""

    def __init__(
        self,
        study: StudyTables,
        recipe: Callable[[], Model],
        frame: NonlinearFrame,
        linear: FormulaModel | None,
        pushed: PushedFrame | None,
        keeps_shape: Callable[[Columns, int], Bools],
    ) -> None:
        super().__init__(study)
        self._adopt(frame)
        self.linear = linear
        self.pushed = pushed
        self.shape_check = keeps_shape
        self._recipe = recipe
        self.is_dynamic = frame.is_dynamic
        self.is_nonsmooth = frame.is_dynamic or bool(pushed)
        self.periods = frame.periods
        self.freedoms = frame.model.equations

    @property
    def warnings(self) -> list[CodedWarning]:
        """Lists the warnings about the model that hold at any point."""
        of_statics = [] if self.is_nonsmooth else [_NONLINEAR_STATICS]
        of_linear = self.linear.warnings if self.linear else []
        return [*of_statics, *self.frame.warnings[0], *of_linear]

    def _keeps_shape(self, variables: Columns, samples: int) -> Bools:
        return self.shape_check(variables, samples)

    def split(self, points: Floats, workers: int) -> list[Ints]:
        """See `Model`."""
        pushed = self.pushed
        batches = self.frame.split(
            self.columns(points),
            self._motions(points),
            workers,
            _STEPS_PER_PUSH * pushed.settings.steps if pushed else 0,
        )
        if pushed:
            batches = [
                some
                for rows in batches
                for some in np.array_split(rows, math.ceil(len(rows) / pushed.batch_size))
            ]
        if linear := self.linear:  # its batches may have to be smaller
            return [
                rows[some]
                for rows in batches
                for some in linear.split(self._structures(points)[rows], workers)
            ]
        return batches

    def analyse(self, points: Floats) -> Outcomes:
        """See `Model`."""
        analysed = self.frame.analyse(self.columns(points), len(points), self._motions(points))
        return self._joined(points, analysed)

    def _motions(self, points: Floats) -> Motions:
        return Motions.as_given(len(points))

    def _structures(self, points: Floats) -> Floats:
        """Gives the columns of the points that are the study's variables."""
        return points

    def _row(self, point: Columns) -> Floats:
        return np.array([[point[name].item() for name in self.variables]])

    def _analysed(self, points: Floats) -> Analysed:
        """Analyses the points, unless they are the one that `analyse_one` has just had."""
        if (last := self._last_single) and np.array_equal(last[0], points):
            return last[1]
        return self.frame.analyse(self.columns(points), len(points), self._motions(points))

    def _joined(self, points: Floats, analysed: Analysed) -> Outcomes:
        """Adds the responses of the linear frame and of the pushover to those of the kernel."""
        status, responses = analysed.status, analysed.responses
        if self.linear:
            outcomes = self.linear.analyse(self._structures(points))
            status, responses = np.maximum(status, outcomes.status), {**responses, **outcomes.responses}
        if self.pushed:
            curves = self.pushed.analyse(self.columns(points), len(points))
            status = np.maximum(status, curves.status)
            responses = responses | {
                name: np.where(curves.status == Status.COMPLETED, getattr(curves, each.pushover), np.nan)
                for name, each in self.study.responses.items()
                if each.pushover
            }
        return Outcomes(status, responses, {})

    def refined(self, parts: int) -> "NonlinearModel":
        """See `HistoryModel`."""
        return self._with(self.frame.refined(parts))

    def brought_to_rest(self) -> "NonlinearModel":
        """See `HistoryModel`."""
        return self._with(self.frame.brought_to_rest())

    def under(self, number: int, study: StudyTables, recipe: Callable[[], Model]) -> "NonlinearModel":
        """Makes the model of one of the frame's records. `study` has that record alone."""
        model = self._with(self.frame.under(number))
        model.study, model._recipe = study, recipe
        return model

    def _with(self, frame: NonlinearFrame) -> "NonlinearModel":
        model = copy(self)
        model._adopt(frame)
        return model

    def _adopt(self, frame: NonlinearFrame) -> None:
        self.frame = frame
        self._last_single: tuple[Floats, Analysed] | None = None
        self.time_step = frame.schedules[0].time_step or None
        self.steps = frame.schedules[0].steps

    def trial(self, points: Floats) -> Trial:
        """See `HistoryModel`."""
        outcomes, is_admissible = Outcomes.unknown(self, len(points)), self.admissible(points)
        peaks, swings = ({name: np.full(len(points), np.nan) for name in self.frame.probes} for _ in range(2))
        if len(some := points[is_admissible]):
            analysed = self._analysed(some)
            outcomes.put(is_admissible, self.score(some, self._joined(some, analysed)))
            for name in self.frame.probes:
                peaks[name][is_admissible] = analysed.peaks[name]
                swings[name][is_admissible] = analysed.swings[name]
        time_step = np.array([each.time_step for each in self.frame.schedules])[self._motions(points).loading]
        return Trial(outcomes.status, outcomes.responses, outcomes.margins, time_step, peaks, swings)

    def recipe(self) -> Callable[[], Any]:
        """See `Model`."""
        return self._recipe

    def analyse_one(self, point: Columns, with_histories: bool = False) -> SingleAnalysis:
        """Analyses one point, with its warnings and, in a time history, what happened at each step."""
        analysed, histories, warnings = inspect_analysis(self.frame, point, with_histories)
        row = self._row(point)
        self._last_single = (row, analysed)
        status, responses, *_ = self._joined(row, analysed)
        warnings += self._pushover_warnings(row)
        warnings += self._drift_warnings(row, analysed)
        return SingleAnalysis(
            Status(status.item()),
            responses,
            analysed.end_time.item(),
            histories,
            warnings,
            analysed.has_gone_on.item(),
        )

    def warnings_at(self, point: Columns) -> Sequence[CodedWarning]:
        """Warns where the model does not hold at this point. That costs an analysis."""
        row = self._row(point)
        return [*inspect_analysis(self.frame, point, False)[2], *self._pushover_warnings(row)]

    def drift_warnings(self, points: Floats) -> list[CodedWarning]:
        """See `FormulaModel`."""
        if not (len(points) and self.frame.model.lasting_sections):
            return []
        return self._drift_warnings(points, self._analysed(points))

    def _drift_warnings(self, points: Floats, analysed: Analysed) -> list[CodedWarning]:
        pushed = [self.pushed.analyse(self.columns(points), len(points)).peak_rotation] if self.pushed else []
        return drift_warnings(self.frame.model, np.concatenate([analysed.peak_rotation, *pushed]))

    def _pushover_warnings(self, row: Floats) -> list[CodedWarning]:
        return self.pushed.warnings_of(self.pushed.analyse(self.columns(row), 1)) if self.pushed else []

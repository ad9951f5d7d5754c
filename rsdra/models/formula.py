"""The model of a study without a structure, which the other models extend with their mechanics."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from rsdra.core.arrays import Bools, Columns, Floats, Ints
from rsdra.core.jets import Jet
from rsdra.core.model import Model, Outcomes, Status
from rsdra.core.warnings import CodedWarning, critical
from rsdra.models.margins import margins_at
from rsdra.study.tables import StudyTables, limit_state_names, nominal_point, ranges_of


@dataclass(frozen=True)
class SingleAnalysis:
    """It holds one point's outcome, with what a batch leaves out.

    The responses are those up to `end_time`, in seconds.
    """

    status: Status
    responses: Columns
    end_time: float = 0.0
    histories: Columns = field(default_factory=dict)
    warnings: Sequence[CodedWarning] = ()
    has_gone_on: bool = False  # past `end_time`, towards rest


class FormulaModel:
    """Its limit states read the variables alone. It implements `Model`, and adds single analyses."""

    def __init__(self, study: StudyTables) -> None:
        self.study = study  # with its constants resolved
        self.variables: Sequence[str] = list(study.variables)
        self.responses: Sequence[str] = list(study.responses)
        self.limit_states: Sequence[str] = limit_state_names(study)
        self.is_slow_to_score = any(map(callable, study.limit_states.values()))
        self.is_dynamic = self.is_nonsmooth = False
        self._works_at_means = False
        self.periods: Sequence[float] = ()
        self.keeps_collapsed = False  # whether an unfinished sample keeps its responses, as they stood
        self.time_step: float | None = None
        self.steps = self.freedoms = 0

    @property
    def warnings(self) -> list[CodedWarning]:
        """Lists the warnings about the model that hold at any point."""
        return []

    def columns(self, points: Floats) -> dict[str, Floats]:
        """Gives the points' variables, by name."""
        return dict(zip(self.variables, np.ascontiguousarray(points.T), strict=True))

    def admissible(self, points: Floats) -> Bools:
        """See `Model`."""
        variables = self.columns(points)
        with np.errstate(all="ignore"):
            keeps_shape = self._keeps_shape(variables, len(points))
        return (
            np.isfinite(points).all(axis=1) & ranges_of(self.study).hold(variables, len(points)) & keeps_shape
        )

    def _keeps_shape(self, variables: Columns, samples: int) -> Bools:
        return np.ones(samples, bool)

    def split(self, points: Floats, workers: int) -> list[Ints]:
        """See `Model`."""
        return [np.arange(len(points))]

    def analyse(self, points: Floats) -> Outcomes:
        """See `Model`."""
        return Outcomes(np.full(len(points), Status.COMPLETED), {}, {})

    def score(self, points: Floats, analysed: Outcomes) -> Outcomes:
        """See `Model`."""
        scored, completed = Outcomes.unknown(self, len(points)), analysed.status == Status.COMPLETED
        scored.status[:] = analysed.status
        if not completed.all():
            has_collapsed = analysed.status[~completed] == Status.COLLAPSED
            responses = {name: np.full(len(has_collapsed), np.nan) for name in self.responses}
            for name, values in analysed.rows(~completed).responses.items():
                if name in responses and (
                    self.keeps_collapsed or getattr(self.study.responses.get(name), "pushover", None)
                ):
                    responses[name] = values
            values_at = {**self.columns(points[~completed]), **responses}
            margins = margins_at(
                self.study,
                values_at,
                len(has_collapsed),
                np.where(has_collapsed, -np.inf, np.nan),
                self._on_error,
            )
            scored.put(~completed, Outcomes(analysed.status[~completed], responses, margins))
        if completed.any():
            responses = dict(analysed.rows(completed).responses)
            margins = margins_at(
                self.study,
                {**self.columns(points[completed]), **responses},
                completed.sum(),
                None,
                self._on_error,
            )
            has_no_value = np.isnan([np.zeros(completed.sum()), *margins.values()]).any(axis=0)
            status = np.where(has_no_value, Status.INVALID, Status.COMPLETED)
            scored.put(completed, Outcomes(status, responses, margins))
        return scored

    def why_invalid(self, point: Floats, outcome: Outcomes) -> str:
        """See `Model`."""
        if not self.admissible(point[None])[0]:
            fault = ranges_of(self.study).first_fault(self.columns(point[None]), is_sample=True)
            return str(fault or "a variable is infinite, or a member is turned end for end")
        name = next(name for name, margin in outcome.margins.items() if np.isnan(margin).any())
        if not callable(self.study.limit_states.get(name)):
            return f"limit state {name!r} is NaN"
        errors: list[Exception] = []
        responses = {key: np.reshape(value, 1) for key, value in outcome.responses.items()}
        margins_at(self.study, {**self.columns(point[None]), **responses}, 1, None, errors.append)
        return f"limit state {name!r} " + (
            f"raised {type(errors[0]).__name__}: {errors[0]}" if errors else "is NaN"
        )

    def _on_error(self, error: Exception) -> None:
        """A sample's exception is its own, but a function that fails at the means stops the run."""
        if not self._works_at_means:
            self._works_at_means, point = True, nominal_point(self.study)
            if (analysed := self.analyse_one(point)).status == Status.COMPLETED:
                margins_at(self.study, {**point, **analysed.responses}, 1)

    def close(self) -> None:
        """See `Model`."""

    def recipe(self) -> Callable[[], Model] | None:
        """See `Model`."""
        return None

    def derivatives(self, point: Columns, names: Sequence[str], order: int) -> Mapping[str, Jet] | None:
        """Gives the named responses' exact derivatives by the variables of `point`, if it has any."""
        return None

    def analyse_one(self, point: Columns, with_histories: bool = False) -> SingleAnalysis:
        """Analyses one point, with its warnings and, in a time history, what happened at each step."""
        status, responses, _, messages = self.analyse(
            np.array([[point[name].item() for name in self.variables]])
        )
        warnings = [critical("unconverged", message) for message in messages.values()]
        return SingleAnalysis(Status(status.item()), responses, warnings=warnings)

    def warnings_at(self, point: Columns) -> Sequence[CodedWarning]:
        """Warns where the model does not hold at this point. That may cost an analysis."""
        return ()

    def drift_warnings(self, points: Floats) -> list[CodedWarning]:
        """Warns if any of these admissible points drifts further than its hinges are true.

        It may cost their analyses.
        """
        return []

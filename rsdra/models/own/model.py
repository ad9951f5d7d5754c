"""This module defines the `Model` of a study whose responses come from the user's function."""

import math
import weakref
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from rsdra.core.arrays import Floats, Ints
from rsdra.core.errors import InputError, located
from rsdra.core.expressions import check_name
from rsdra.core.model import Model, Outcomes, Status
from rsdra.core.warnings import CodedWarning, caution
from rsdra.models.formula import FormulaModel
from rsdra.models.own.processes import Processes
from rsdra.study.limit_states import arguments_of
from rsdra.study.tables import StudyTables, constants_of, nominal_point


class OwnModel(FormulaModel):
    """This model gets its responses by calling the user's function in worker processes.

    Unless `responses` are given, a call at the means finds their names, and must succeed.
    """

    def __init__(self, study: StudyTables, responses: Sequence[str] | None = None) -> None:
        super().__init__(study)
        assert study.model
        self.is_nonsmooth, self._processes = True, Processes(study.model, study.analysis.timeout)
        weakref.finalize(self, self._processes.close)
        self._means = {name: value.item() for name, value in nominal_point(study).items()}
        self._at_means = None if responses is not None else self._processes.call(self._means)
        if self._at_means and self._at_means.responses is None:
            raise InputError(
                f"fails at the means:\n{self._at_means.details or self._at_means.message}", "model"
            )
        self.responses = (
            responses if responses is not None else list((self._at_means and self._at_means.responses) or ())
        )
        for name in self.responses:
            with located("model"):
                if name in study.variables or name in study.constants:
                    raise InputError(f"returns {name!r}, which is also the name of a variable or a constant")
                with located(name):
                    check_name(name)
        read = set(self._at_means.taken if self._at_means else ())
        for name, source in study.limit_states.items():
            with located(f"limit_states.{name}"):
                read.update(arguments_of(source, [*study.variables, *self.responses], constants_of(study)))
        self._unused = [name for name in study.variables if name not in read] if self._at_means else []

    @property
    def warnings(self) -> list[CodedWarning]:
        """These warnings are about the model itself, and hold at every point."""
        if not self._unused:
            return []
        return [
            caution(
                "unused-variable",
                f"variables: Nothing depends on {', '.join(self._unused)}. The model's function has no "
                "parameter of that name.",
            )
        ]

    def split(self, points: Floats, workers: int) -> list[Ints]:
        """Make each point a batch of its own, so that every result is kept as it arrives."""
        return list(np.arange(len(points))[:, None])

    def analyse(self, points: Floats) -> Outcomes:
        """Call the function at each point. A missing or NaN response leaves the sample unconverged."""
        outcomes, messages = Outcomes.unknown(self, len(points)), dict[int, str]()
        for row, point in enumerate(points.tolist()):
            variables = dict(zip(self.variables, point, strict=True))
            found, message, *_ = (variables == self._means and self._at_means) or self._processes.call(
                variables
            )
            if found is not None and (
                missing := [name for name in self.responses if math.isnan(found.get(name, math.nan))]
            ):
                found, message = None, f"the model gave no number for {missing[0]!r}"
            outcomes.status[row] = Status.UNCONVERGED if found is None else Status.COMPLETED
            if message:
                messages[row] = message
            if found:
                for name in self.responses:
                    outcomes.responses[name][row] = found[name]
        return outcomes._replace(messages=messages)

    def recipe(self) -> Callable[[], Model]:
        """Return a function that builds this model again on a cluster's worker, without its limit states."""
        return partial(_rebuilt, self.study.given() | {"limit_states": {}, "systems": {}}, self.responses)

    def close(self) -> None:
        """End the worker processes."""
        self._processes.close()


def _rebuilt(tables: Mapping[str, Any], responses: Sequence[str]) -> Model:
    return OwnModel(StudyTables(**tables), responses)

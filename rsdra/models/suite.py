"""Builds a study's frame once for all its records, as one model or as a model for each record."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from rsdra.core.arrays import Floats, Ints
from rsdra.core.errors import InputError
from rsdra.core.warnings import CodedWarning
from rsdra.models.building import model_of, recipe_of
from rsdra.models.formula import FormulaModel
from rsdra.models.records import by_record, recordings_in
from rsdra.motions.normalise import Normalise
from rsdra.study.tables import StudyTables, resolved

if TYPE_CHECKING:
    from rsdra.models.nonlinear import NonlinearModel


class Suite(NamedTuple):
    """A point of `model` is the record's number, the study's variables, and the intensity in g.

    `recordings` has, for each record, the name of the first record of the same recording.
    """

    records: list[str]
    model: "NonlinearModel"
    recordings: dict[str, str]

    @property
    def recording_numbers(self) -> Ints:
        """Gives each record's recording, as a number."""
        return np.array([self.records.index(self.recordings[name]) for name in self.records])

    @property
    def warnings(self) -> Mapping[str, list[CodedWarning]]:
        """Lists the warnings about the model, by record."""
        own = self.model.frame.warnings
        others = [warning for warning in self.model.warnings if warning not in own[0]]
        return {name: [*warnings, *others] for name, warnings in zip(self.records, own, strict=True)}


def suite_of(study: StudyTables, unit: Normalise) -> Suite:
    """Builds the model of a study that holds its records.

    `unit` is 1 g of the measure, which replaces their `normalise` and `scale`.
    """
    if (ground := resolved(study).ground_motion) is None:
        raise InputError("is required", "ground_motion")
    from rsdra.models.suite_model import SuiteModel  # only such a study needs the kernel

    singles = by_record(study.replace(ground_motion=ground.replace(normalise=unit, scale=1.0)))
    return Suite(list(singles), SuiteModel(_under_all(singles)), recordings_in(study))


def models_by_record(study: StudyTables) -> dict[str, FormulaModel]:
    """Builds a model for each study of `by_record`. Those of a suite all share one packed frame."""
    singles = by_record(study)
    if len(singles) == 1:
        return {name: model_of(single) for name, single in singles.items()}
    shared = _under_all(singles)
    return {
        name: shared.under(number, single, recipe_of(single))
        for number, (name, single) in enumerate(zip(singles, map(resolved, singles.values()), strict=True))
    }


def _under_all(singles: Mapping[str, StudyTables]) -> "NonlinearModel":
    """Builds the frame once, with the motions of all these studies, which differ in nothing else."""
    motions = [motion for single in singles.values() if (motion := resolved(single).ground_motion)]
    return cast("NonlinearModel", model_of(next(iter(singles.values())), motions=motions))


def points_of(records: Ints, structures: Floats, levels: Floats) -> Floats:
    """Broadcasts the three into points. The last axis of `structures` is the variables'."""
    shape = np.broadcast_shapes(records.shape, structures.shape[:-1], levels.shape)
    points = np.empty((*shape, structures.shape[-1] + 2))
    points[..., 0], points[..., 1:-1], points[..., -1] = records, structures, levels
    return points

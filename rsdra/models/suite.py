"""One model for any intensity of any of a study's records, so that lanes and workers fill across them."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from rsdra.core.arrays import Floats, Ints
from rsdra.core.errors import InputError
from rsdra.core.warnings import CodedWarning
from rsdra.models.building import model_of
from rsdra.models.records import by_record, recordings_in
from rsdra.motions.normalise import Normalise
from rsdra.probability.variable import Variable
from rsdra.study.tables import StudyTables, resolved

if TYPE_CHECKING:
    from rsdra.models.nonlinear import NonlinearModel

_RECORD, _LEVEL = "_record", "_intensity_in_g"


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
    """Builds the one model of a study that holds its records.

    `unit` is 1 g of the measure, which replaces their `normalise` and `scale`.
    """
    if (ground := resolved(study).ground_motion) is None:
        raise InputError("is required", "ground_motion")
    if (vertical := ground.vertical) and vertical.scale is not None:
        vertical = vertical.replace(scale=f"({vertical.scale}) * {_LEVEL}")
    first, last = (Variable(distribution="normal", mean=mean, std=1.0) for mean in (0.0, 1.0))
    singles = by_record(
        study.replace(
            variables={_RECORD: first, **study.variables, _LEVEL: last},
            ground_motion=ground.replace(normalise=unit, scale=_LEVEL, vertical=vertical),
        )
    )
    motions = [single.ground_motion for single in singles.values() if single.ground_motion]
    model = model_of(next(iter(singles.values())), motions=motions)
    return Suite(list(singles), model, recordings_in(study))  # type: ignore[arg-type]


def points_of(records: Ints, structures: Floats, levels: Floats) -> Floats:
    """Joins the three into points. They broadcast together; the last axis of `structures` is the variables'."""
    shape = np.broadcast_shapes(records.shape, structures.shape[:-1], levels.shape)
    points = np.empty((*shape, structures.shape[-1] + 2))
    points[..., 0], points[..., 1:-1], points[..., -1] = records, structures, levels
    return points

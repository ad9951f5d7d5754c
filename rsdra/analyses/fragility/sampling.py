"""This module holds what the analyses at chosen intensities share: their measure and their structures."""

from typing import TypeVar

import numpy as np
from scipy.special import ndtri

from rsdra.analyses.reliability.problem import with_fixed
from rsdra.core.arrays import Floats
from rsdra.core.expressions import parse
from rsdra.core.warnings import CodedWarning, note, prefixed
from rsdra.models.building import model_of
from rsdra.models.records import by_record, settled
from rsdra.motions.normalise import Normalise
from rsdra.study.fragility import FragilitySettings
from rsdra.study.tables import StudyTables, fixed_variables, formulas_of, nominal_point, space_of

MAX_ANALYSES = 10_000_000

_Tables = TypeVar("_Tables", bound=StudyTables)


def unit_intensity(study: StudyTables, settings: FragilitySettings) -> Normalise:
    """Returns 1 g of the measure.

    What the settings leave open follows `normalise`, and is otherwise Sa(T1).
    """
    given = (study.ground_motion and study.ground_motion.normalise) or "sa"
    own = Normalise(**{given: 1.0}) if isinstance(given, str) else given
    measure = settings.intensity or (
        "sa" if settings.period else "sa_avg" if settings.periods else own.measure
    )
    unit = Normalise(**{measure: 1.0}, damping=own.damping, as_set=own.as_set)
    if measure != "pga":
        key = "period" if measure == "sa" else "periods"
        unit = unit.replace(**{key: getattr(settings, key) or getattr(own, key)})
    return settled(unit, study)


def structures_of(study: StudyTables, samples: int, rng: np.random.Generator) -> Floats:
    """Draws a Latin hypercube of the variables that are not fixed, with the others at their means."""
    space = space_of(study, without=fixed_variables(study))
    strata = rng.permuted(np.tile(np.arange(samples), (space.dimension, 1)), axis=1).T
    return with_fixed(study, space.to_physical(ndtri((strata + rng.random(strata.shape)) / samples)))


def is_uncertain(study: StudyTables) -> bool:
    """Says whether a variable with scatter reaches the frame or its loads, apart from `scale`."""
    used = {
        name
        for key, formula in formulas_of(study)
        if key != "ground_motion.scale"
        for name in parse(formula).names
    }
    return bool(used & study.variables.keys() - set(fixed_variables(study)))


def scale_warnings(study: StudyTables) -> list[CodedWarning]:
    """Returns a note if the study has a `scale`, which these analyses do not use."""
    if not study.ground_motion or study.ground_motion.scale == 1:
        return []
    return [note("scale-left-out", "`ground_motion.scale` is left out, since each level sets the intensity.")]


def at_intensity(study: _Tables, unit: Normalise, level: float) -> _Tables:
    """Returns the study with its records scaled to `level` g of the measure, and by nothing else."""
    assert study.ground_motion
    return study.replace(
        ground_motion=study.ground_motion.replace(normalise=unit.replace(**{unit.measure: level}), scale=1.0)
    )


def validity_warnings(study: StudyTables, unit: Normalise, level: float, record: str) -> list[CodedWarning]:
    """Warns where the model does not hold for the nominal frame under one record at `level` g."""
    model = model_of(by_record(at_intensity(study, unit, level))[record])
    return [
        prefixed(f"Under {record} at {level:.3g} g", warning)
        for warning in model.warnings_at(nominal_point(study))
    ]

"""From a study's ground motion to the studies of its single records, each with its scaling settled."""

from typing import Any, TypeVar

import numpy as np

from rsdra.core.arrays import Columns, Floats
from rsdra.core.errors import InputError, located
from rsdra.core.warnings import CodedWarning, note
from rsdra.models.building import model_of, structure_of
from rsdra.models.formula import FormulaModel
from rsdra.motions.normalise import Normalise, normalisation_factors
from rsdra.motions.recordings import recordings_of
from rsdra.statics.frames import LinearFrame
from rsdra.statics.modes import Mode, modes_of
from rsdra.study.tables import StudyTables, folder_of, in_file_of, is_suite, nominal_point

_SWAYING_MASS = 0.1

_Tables = TypeVar("_Tables", bound=StudyTables)


def pinned(study: _Tables, **changes: object) -> _Tables:
    """Makes a copy that holds its records, and so depends on no file. It takes any other `changes` too."""
    if study.ground_motion:
        with in_file_of(study), located("ground_motion"):
            changes["ground_motion"] = study.ground_motion.pinned(folder_of(study))
    return study.replace(**changes) if changes else study


def by_record(study: _Tables) -> dict[str, _Tables]:
    """Makes a study for each record of a suite, or for the one record. Without any, it returns the study."""
    if (ground := study.ground_motion) is None:
        return {"": study}
    if ground.is_explicit:
        return {ground.name: study}
    folder = folder_of(study)
    with located("ground_motion"):
        motions = ground.each(folder)
    target: Any = ground.normalise
    if target is None:
        return {name: study.replace(ground_motion=motion) for name, motion in motions.items()}
    measure = settled(Normalise(**{target: 1.0}) if isinstance(target, str) else target, study)
    levels = np.full(len(motions), measure.target)
    with located("ground_motion.normalise"):
        if isinstance(target, str) or measure.as_set:
            intensities = np.array(
                [measure.intensity_of(motion.part_used(folder)) for motion in motions.values()]
            )
        if isinstance(target, str):
            levels[:] = geometric_mean(intensities)
        elif measure.as_set:
            records = [motion.load(folder) for motion in motions.values()]
            factors = np.array(normalisation_factors(records))
            levels *= (
                factors * intensities / geometric_mean(factors * [measure.intensity_of(r) for r in records])
            )
    return {
        name: study.replace(
            ground_motion=motion.replace(normalise=measure.replace(**{measure.measure: level}, as_set=False))
        )
        for (name, motion), level in zip(motions.items(), levels.tolist(), strict=True)
    }


def recordings_in(study: StudyTables) -> dict[str, str]:
    """Label each record of `by_record` with its recording, which the components of one share."""
    if (ground := study.ground_motion) is None:
        return {"": ""}
    folder = folder_of(study)
    with located("ground_motion"):
        return recordings_of({name: motion.load(folder) for name, motion in ground.each(folder).items()})


def settled(measure: Normalise, study: StudyTables) -> Normalise:
    """Fills in the frame's periods, where the measure leaves them open."""
    return measure.for_frame(first_period(study)) if measure.needs_period else measure


def geometric_mean(values: Floats) -> float:
    """Returns the geometric mean, which FEMA P-695 calls a set's median."""
    return float(np.exp(np.log(values).mean()))


def modes_at_means(study: StudyTables) -> list[Mode]:
    """Finds the first three modes of the study's frame."""
    return modes_of(LinearFrame(structure_of(study, nominal_point(study))))


def first_period(study: StudyTables) -> float:
    """Finds the period, in seconds, of the first mode in which the frame at the means sways."""
    if not (modes := modes_at_means(study)):
        raise InputError("the frame has no mass, and so no period to take Sa at", "frame")
    sways = next((mode for mode in modes if mode.participating_mass["x"] > _SWAYING_MASS), modes[0])
    # Rounded, so that the last digits of one machine's eigenvalues cannot change a run.
    return float(f"{sways.period:.4g}")


def first_model(
    study: StudyTables, nominal: Columns | None = None
) -> tuple[FormulaModel, list[CodedWarning]]:
    """Builds the model for one analysis. Of a suite it takes the first record, and a warning says so."""
    name, first = next(iter(by_record(study).items()))
    model = model_of(first, nominal)
    if is_suite(study):
        return model, [note("first-record", f"This is for the suite's first record, {name!r}.")]
    return model, []

"""From a study's ground motion to the studies of its single records, each with its scaling settled."""

from typing import TypeVar

import numpy as np

from rsdra.core.arrays import Columns
from rsdra.core.errors import InputError, located
from rsdra.core.units import STANDARD_GRAVITY
from rsdra.models.building import model_of, structure_of
from rsdra.models.formula import FormulaModel
from rsdra.motions.source import Normalise
from rsdra.statics.frame_responses import statics_of
from rsdra.statics.frames import LinearFrame
from rsdra.study.tables import StudyTables, folder_of, in_file_of, is_suite, nominal_point

_Tables = TypeVar("_Tables", bound=StudyTables)


def pinned(study: _Tables, **changes: object) -> _Tables:
    """A copy that holds its records, and so depends on no file; with other `changes` too."""
    if study.ground_motion:
        with in_file_of(study), located("ground_motion"):
            changes["ground_motion"] = study.ground_motion.pinned(folder_of(study))
    return study.replace(**changes) if changes else study


def by_record(study: _Tables) -> dict[str, _Tables]:
    """A study for each record of a suite, or for the one record; without any, the study itself."""
    if (ground := study.ground_motion) is None:
        return {"": study}
    if ground.is_explicit:
        return {ground.name: study}
    folder = folder_of(study)
    with located("ground_motion"):
        motions = ground.each(folder)
    if isinstance(target := ground.normalise, str):
        period = first_period(study) if target == "sa" else 0.0
        with located("ground_motion.normalise"):
            factors = [m.part_used(folder).factor_to(STANDARD_GRAVITY, period) for m in motions.values()]
        median = float(np.exp(-np.log(factors).mean()))
        target = Normalise(sa=median, period=period) if period else Normalise(pga=median)
    elif target and target.sa and not target.period:
        target = target.replace(period=first_period(study))
    return {name: study.replace(ground_motion=m.replace(normalise=target)) for name, m in motions.items()}


def first_period(study: StudyTables) -> float:
    """In seconds, at the means."""
    if not (periods := statics_of(LinearFrame(structure_of(study, nominal_point(study))), {}).periods):
        raise InputError("the frame has no mass, and so no period to take Sa at", "frame")
    # Rounded, so that the last digits of one machine's eigenvalues cannot change a run.
    return float(f"{periods[0]:.4g}")


def first_model(study: StudyTables, nominal: Columns | None = None) -> tuple[FormulaModel, list[str]]:
    """For a question about one analysis: of a suite, the first record's model, and a warning that says so."""
    name, first = next(iter(by_record(study).items()))
    return model_of(first, nominal), [f"This is for the suite's first record, {name!r}."] * is_suite(study)

"""This module builds what `check` says of a valid study."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from rsdra.analyses import plausibility
from rsdra.analyses.history_checks.swing import swing_in_limit_states
from rsdra.analyses.simulation import simulation_with
from rsdra.core.serialising import Serialisable
from rsdra.core.warnings import CodedWarning, caution
from rsdra.models.building import hinges_of, structure_of
from rsdra.models.records import first_model, pinned
from rsdra.models.suite import models_by_record
from rsdra.reliability.methods import default_method
from rsdra.statics.frames import LinearFrame
from rsdra.statics.modes import Mode, modes_of
from rsdra.study.limit_states import arguments_of
from rsdra.study.tables import (
    StudyTables,
    constants_of,
    is_suite,
    limit_state_names,
    nominal_point,
    records_of,
)


@dataclass(frozen=True)
class RecordSummary:
    """This is one of a study's records, as it was recorded.

    Attributes
    ----------
    description
        What its file or library says of it.
    npts, dt
        The number of its samples, and the time between them in seconds.
    pga
        Its peak acceleration, in m/s².
    """

    description: str
    npts: int
    dt: float
    pga: float


@dataclass(frozen=True)
class Summary(Serialisable):
    """A summary shows a valid study at a glance.

    Attributes
    ----------
    title
        The study's title.
    method
        The reliability method that `run` would use.
    variables, limit_states
        Their names. Systems are among the limit states.
    nodes, members, elements, freedoms
        How many the structure has. A frame has members and a plate has elements; held freedoms do not count.
    periods
        The first three of the unloaded elastic frame at the means, in seconds.
    records
        The ground motion's records.
    time_step, steps
        Of the time history: the step in seconds, and how many there are.
    warnings
        What is legitimate, but may be an oversight.
    modes
        The `Mode` of each of those periods.
    weight, mass
        A frame's total downward load, and its total mass in x, in the study's units.
    status, responses, margins
        Of one analysis at the means, as in a `Simulation`.
    """

    title: str
    method: str
    variables: tuple[str, ...]
    limit_states: tuple[str, ...]
    nodes: int = 0
    members: int = 0
    elements: int = 0
    freedoms: int = 0
    periods: tuple[float, ...] = ()
    records: tuple[RecordSummary, ...] = ()
    time_step: float | None = None
    steps: int = 0
    warnings: tuple[CodedWarning, ...] = ()
    modes: tuple[Mode, ...] = ()
    weight: float | None = None
    mass: float | None = None
    status: str = "completed"
    responses: Mapping[str, float] = field(default_factory=dict)
    margins: Mapping[str, float] = field(default_factory=dict)


def summary_of(study: StudyTables) -> Summary:
    """Reads the records and builds the model, so that any fault in them is raised now."""
    study = pinned(study)
    findings = plausibility.in_properties(study)
    model, warnings = first_model(study)
    structure = study.frame or study.plate
    if study.failure_paths:
        from rsdra.analyses.failure_paths.estimate import requested_paths  # its optimiser is slow to import

        requested_paths(study.failure_paths, hinges_of(model))
    findings += plausibility.in_margins(models_by_record(study).values() if is_suite(study) else [model])
    frame = structure_of(study, nominal_point(study)) if study.frame else None
    at_means = simulation_with(study, model, nominal_point(study), False)
    return Summary(
        study.title,
        study.analysis.method or default_method(model.is_nonsmooth),
        tuple(study.variables),
        tuple(limit_state_names(study)),
        nodes=len(structure.all_nodes) if structure else 0,
        members=len(study.frame.all_members) if study.frame else 0,
        elements=len(study.plate.all_elements) if study.plate else 0,
        freedoms=model.freedoms,
        periods=tuple(model.periods),
        records=tuple(
            RecordSummary(record.metadata.get("description", ""), record.npts, record.dt, record.pga)
            for record in records_of(study).values()
        ),
        time_step=model.time_step,
        steps=model.steps,
        warnings=(
            *findings,
            *_idle_limit_states(study),
            *warnings,
            *model.warnings,
            *swing_in_limit_states(model),
        ),
        modes=tuple(modes_of(LinearFrame(frame))) if frame else (),
        weight=frame.total_weight if frame else None,
        mass=frame.total_mass if frame else None,
        status=at_means.status,
        responses=at_means.responses,
        margins=at_means.limit_states,
    )


def _idle_limit_states(study: StudyTables) -> list[CodedWarning]:
    names = [*study.variables, *study.responses]
    return [
        caution("idle-limit-state", f"Limit state {name!r} reads no response.")
        for name, source in study.limit_states.items()
        if study.responses
        and study.responses.keys().isdisjoint(arguments_of(source, names, constants_of(study)))
    ]

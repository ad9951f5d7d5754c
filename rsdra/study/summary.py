"""What `check` says of a study that is valid."""

from dataclasses import replace

from rsdra.reliability.methods import default_method
from rsdra.study.definition import Definition
from rsdra.study.mechanics import Mechanics
from rsdra.study.results import RecordSummary, Summary


def summarise(study: Definition, model: Mechanics | None) -> Summary:
    method = study.analysis.method or default_method(bool(model and model.is_dynamic))
    summary = Summary(study.title, method, tuple(study.variables), tuple(study._limit_state_names))
    if model is None or (structure := study.frame or study.plate) is None:
        return summary
    if study.failure_paths and model.hinges:
        from rsdra.study.failure_paths.estimate import requested_paths  # its optimiser is slow to import

        requested_paths(study.failure_paths, model.hinges)
    summary = replace(
        summary,
        nodes=len(structure.all_nodes),
        members=len(study.frame.all_members) if study.frame else 0,
        elements=len(study.plate.all_elements) if study.plate else 0,
        freedoms=model.linear.system.equations if model.linear else 0,
        periods=tuple(model.periods),
        warnings=tuple(model.warnings),
    )
    if (kernel := model.nonlinear) is None:
        return summary
    return replace(
        summary,
        freedoms=kernel.structure.mesh.equations,
        records=tuple(
            RecordSummary(r.metadata.get("description", ""), r.npts, r.dt, r.pga)
            for r in kernel.loading.records
        ),
        time_step=kernel.schedule.time_step or None,
        steps=kernel.schedule.steps,
    )

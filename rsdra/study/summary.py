"""What `check` says of a study that is valid."""

from dataclasses import replace

from rsdra.expressions import parse
from rsdra.reliability.methods import default_method
from rsdra.study.building import Buildable
from rsdra.study.definition import Definition
from rsdra.study.limit_states import arguments_of
from rsdra.study.mechanics import Mechanics
from rsdra.study.results import RecordSummary, Summary


def _loose_ends(study: Definition) -> tuple[str, ...]:
    """Legitimate, but more often an oversight."""
    used = {name for _, formula in study._formulas() for name in parse(formula).names}
    warnings = []
    for name, source in study.limit_states.items():
        used.update(read := arguments_of(source, [*study.variables, *study.responses]))
        if study.responses and not study.responses.keys() & read:
            warnings.append(f"Limit state {name!r} reads no response.")
    if unused := [name for name in study.variables if name not in used]:
        warnings.append(f"Nothing depends on {', '.join(unused)}.")
    return tuple(warnings)


def summarise(study: Buildable, model: Mechanics | None) -> Summary:
    method = study.analysis.method or default_method(bool(model and model.is_dynamic))
    summary = Summary(
        study.title,
        method,
        tuple(study.variables),
        tuple(study._limit_state_names),
        warnings=_loose_ends(study),
    )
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
        warnings=(*summary.warnings, *model.warnings),
    )
    if (kernel := model.nonlinear) is None:
        return summary
    records = kernel.loading.records
    if study.ground_motion and study._is_suite:
        records = [motion.load(study._folder) for motion in study.ground_motion.each(study._folder).values()]
    return replace(
        summary,
        freedoms=kernel.structure.mesh.equations,
        records=tuple(RecordSummary(r.metadata.get("description", ""), r.npts, r.dt, r.pga) for r in records),
        time_step=kernel.schedule.time_step or None,
        steps=kernel.schedule.steps,
    )

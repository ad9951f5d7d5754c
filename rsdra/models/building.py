"""Chooses and builds the model that a study needs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from rsdra.core.arrays import Columns
from rsdra.core.errors import InputError, located
from rsdra.core.model import Model
from rsdra.core.schema import remembered
from rsdra.core.units import Units
from rsdra.core.warnings import caution
from rsdra.dynamics.damping import Rayleigh
from rsdra.dynamics.settings import Integration, Push
from rsdra.models.formula import FormulaModel
from rsdra.models.linear import LinearModel
from rsdra.motions.ground_motion import GroundMotion
from rsdra.statics.collapse import collapse_factor
from rsdra.statics.frame_responses import statics_of
from rsdra.statics.frames import LinearFrame
from rsdra.statics.hinges import HingeLayout
from rsdra.statics.plates import LinearPlate
from rsdra.structures.loading import gather_loading
from rsdra.structures.places import require_storeys
from rsdra.structures.responses import Response
from rsdra.structures.structure import Structure
from rsdra.study.failure_paths import COLLAPSE_FACTOR, require_only_hinges
from rsdra.study.tables import StudyTables, folder_of, nominal_point, resolved


def model_of(
    study: StudyTables, nominal: Columns | None = None, motions: Sequence[GroundMotion] = ()
) -> FormulaModel:
    """Builds the model of a study with one explicit record or none.

    `records.by_record` makes such studies from any other.

    The mesh and the time step are those at `nominal`, by default the means. `motions` replace the study's
    own, and a sample takes the first of them unless it is told otherwise.
    """
    study, nominal = resolved(study), nominal or nominal_point(study)
    if study.model:
        from rsdra.models.own.model import OwnModel  # only such a study needs processes

        return OwnModel(study)
    recipe = recipe_of(study, motions)
    if plate := study.plate:
        sheet = remembered(study, "plate", lambda: LinearPlate(plate, nominal_point(study)))
        statics = sheet.statics(study.responses)
        if not statics.keeps_shape(nominal, 1).all():
            raise InputError("these values distort an element out of shape", "plate")
        return LinearModel(study, recipe, statics)
    if study.frame:
        return _model_of_frame(study, recipe, structure_of(study, nominal), motions)
    return FormulaModel(study)


def structure_of(study: StudyTables, nominal: Columns) -> Structure:
    """Meshes the study's frame at these values."""
    study = resolved(study)
    assert study.frame
    with located("frame"):
        return Structure(study.frame, study.sections, Units.parse(study.units or ""), nominal)


def hinges_of(model: FormulaModel) -> HingeLayout:
    """Gives the hinges of a study with failure paths."""
    linear = getattr(model, "linear", model)
    assert isinstance(linear, LinearModel) and linear.hinges
    return linear.hinges


def recipe_of(study: StudyTables, motions: Sequence[GroundMotion] = ()) -> Callable[[], Model]:
    """Returns what builds the model in another process. The study's Python functions stay behind."""
    return partial(_rebuilt, study.given() | {"limit_states": {}, "systems": {}}, motions)


def _rebuilt(tables: Mapping[str, Any], motions: Sequence[GroundMotion]) -> Model:
    return model_of(StudyTables(**tables), motions=motions)


def _model_of_frame(
    study: StudyTables, recipe: Callable[[], Model], structure: Structure, motions: Sequence[GroundMotion]
) -> FormulaModel:
    grounds: Sequence[GroundMotion | None] = motions or [study.ground_motion]
    loadings = [gather_loading(structure, ground, study.forces, folder_of(study)) for ground in grounds]
    sections = {part.section: study.sections[part.section] for part in structure.mesh.parts}
    integration, pushovers = (
        study.integration or Integration(),
        [name for name, each in study.responses.items() if each.pushover],
    )
    is_linear = structure.geometries == {"linear"} and not any(
        section.yields for section in sections.values()
    )
    is_linear &= not (integration.collapse_drift or integration.collapse_storey_drift or pushovers)
    is_linear &= not (structure.nonlinear_links or structure.mesh.leaning)
    # Eigenvalues and failure paths belong to the linear frame, whatever else it can do.
    others = [response for response in study.responses.values() if not (response.buckling or response.period)]
    is_asked_nothing_else = not others and bool(study.responses or study.failure_paths)
    if not loadings[0].excitations and (is_linear or is_asked_nothing_else):
        return _linear_model(study, recipe, structure, study.responses)

    buckling = {name: response for name, response in study.responses.items() if response.buckling}
    linear = _linear_model(study, recipe, structure, buckling) if buckling or study.failure_paths else None
    for name, section in sections.items():
        if section.residual != 1:
            cause = "acts in failure paths alone; no other response can be had of a frame that loses strength"
            raise InputError(cause, f"sections.{name}.residual")
    from rsdra.dynamics.history import NonlinearFrame  # only a nonlinear frame needs the kernel
    from rsdra.dynamics.pushover import PushedFrame
    from rsdra.models.nonlinear import NonlinearModel
    from rsdra.structures.discrete.model import discretise

    responses = {name: each for name, each in study.responses.items() if name not in (*buckling, *pushovers)}
    model = discretise(structure, study.damping, responses)
    if integration.collapse_storey_drift:
        require_storeys(structure, "integration.collapse_storey_drift")
    has_damping = bool(study.damping and study.damping.given())
    has_damping |= any(damping != Rayleigh() for _, damping in structure.own_dampings())
    if loadings[0].excitations and not has_damping:
        undamped = caution("undamped", "The study has no [damping], so the frame is undamped.")
        loadings = [replace(loading, warnings=[*loading.warnings, undamped]) for loading in loadings]
    pushed = PushedFrame(model, study.push or Push()) if pushovers else None
    nonlinear = NonlinearFrame(model, loadings, integration)
    return NonlinearModel(study, recipe, nonlinear, linear, pushed, structure.keeps_shape)


def _linear_model(
    study: StudyTables, recipe: Callable[[], Model], structure: Structure, responses: Mapping[str, Response]
) -> LinearModel:
    frame = LinearFrame(structure)
    statics = statics_of(frame, responses)
    if not study.failure_paths:
        return LinearModel(study, recipe, statics)
    require_only_hinges(structure)
    with located("failure_paths"):
        hinges = HingeLayout(frame)
    statics.responses = {
        **statics.responses,
        COLLAPSE_FACTOR: lambda state: collapse_factor(hinges.at(state)),
    }
    statics.warnings += [
        caution(
            "no-span-hinge",
            f"Member {name!r} is loaded but has no `divisions`, so it cannot hinge within its span.",
        )
        for name, member in structure.frame.all_members.items()
        if member.divisions == 1 and (member.weight or any(member.load))
    ][:1]
    return LinearModel(study, recipe, statics, hinges)

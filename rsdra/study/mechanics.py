"""Chooses the model that computes each of a study's responses, and presents them as one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from rsdra.arrays import Bools, Columns, Floats
from rsdra.dynamics.loading import gather_loading
from rsdra.dynamics.settings import Damping, Integration
from rsdra.errors import InputError, located
from rsdra.jets import Jet
from rsdra.outcomes import Model, Outcomes
from rsdra.statics.collapse import collapse_factor
from rsdra.statics.frames import LinearFrame
from rsdra.statics.hinges import HingeLayout
from rsdra.statics.model import LinearModel
from rsdra.structures.structure import Structure
from rsdra.study.definition import Definition
from rsdra.study.failure_paths.settings import COLLAPSE_FACTOR

if TYPE_CHECKING:
    from rsdra.dynamics.model import FrameModel

_NONLINEAR_STATICS = (
    "The frame is corotational or can yield, so its static responses come from the nonlinear element, and "
    'their derivatives from finite differences. With `geometry = "linear"` and no strengths they are exact.'
)


@dataclass
class Mechanics:
    """Either model may be absent, but not both."""

    nonlinear: "FrameModel | None" = None
    linear: LinearModel | None = None
    hinges: HingeLayout | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def _models(self) -> list[Model]:
        return [model for model in (self.nonlinear, self.linear) if model]

    @property
    def responses(self) -> list[str]:
        return [name for model in self._models for name in model.responses]

    @property
    def periods(self) -> Sequence[float]:
        return self._models[0].periods

    @property
    def warnings(self) -> list[str]:
        return [*self.notes, *(warning for model in self._models for warning in model.warnings)]

    @property
    def is_dynamic(self) -> bool:
        return self._models[0].is_dynamic

    @property
    def batch_size(self) -> int:
        for_hinges = max(2**20 // self.hinges.values_a_sample, 1) if self.hinges else np.inf
        return int(min(for_hinges, *(model.batch_size for model in self._models)))

    def keeps_shape(self, variables: Columns, samples: int) -> Bools:
        return self._models[0].keeps_shape(variables, samples)

    def likeness(self, variables: Columns, samples: int) -> Floats:
        return self._models[0].likeness(variables, samples)

    def __call__(self, variables: Columns, samples: int) -> Outcomes:
        parts = [model(variables, samples) for model in self._models]
        responses = {name: values for part in parts for name, values in part.responses.items()}
        return Outcomes(responses, np.max([part.status for part in parts], axis=0))

    def doubts_at(self, point: Columns) -> list[str]:
        """Where the nonlinear model does not hold at this point. It takes one analysis."""
        if self.nonlinear is None:
            return []
        from rsdra.dynamics.doubts import doubts_about  # brings in Numba

        return doubts_about(self.nonlinear, self.nonlinear.analyse(point, 1))

    def derivatives(self, point: Columns, names: Sequence[str], order: int) -> Mapping[str, Jet] | None:
        if self.linear is None or self.nonlinear or COLLAPSE_FACTOR in names:
            return None
        return self.linear.derivatives(point, names, order)


def frame_mechanics(study: Definition, structure: Structure, folder: Path) -> Mechanics:
    frame, mechanics = structure.frame, Mechanics()
    loading = gather_loading(structure, study.ground_motion, study.forces, folder)
    sections = {member.section: study.sections[member.section] for member in frame.all_members.values()}
    is_linear = frame.geometry == "linear" and not any(section.yields for section in sections.values())
    is_linear &= not (loading.excitations or (study.integration and study.integration.collapse_drift))
    # Eigenvalues and failure paths belong to the linear frame, whatever else it can do.
    others = [response for response in study.responses.values() if not (response.buckling or response.period)]
    is_asked_nothing_else = not others and bool(study.responses or study.failure_paths)
    needs_kernel = bool(loading.excitations) or not (is_linear or is_asked_nothing_else)
    linear = {name: r for name, r in study.responses.items() if r.buckling or not needs_kernel}

    if linear or study.failure_paths or not needs_kernel:
        linear_frame = LinearFrame(structure)
        mechanics.linear = linear_frame.model(linear)
        if study.failure_paths:
            _add_collapse(mechanics, linear_frame, mechanics.linear)
    if needs_kernel:
        for name, section in sections.items():
            if section.residual != 1:
                cause = (
                    "acts in failure paths alone; no other response can be had of a frame that loses strength"
                )
                raise InputError(cause, f"sections.{name}.residual")
        from rsdra.dynamics.model import FrameModel  # Numba loads only for a study that needs it

        settings = (study.damping or Damping(), study.integration or Integration())
        responses = {name: response for name, response in study.responses.items() if name not in linear}
        mechanics.nonlinear = FrameModel(structure, loading, *settings, responses)
        mechanics.notes += [] if loading.excitations else [_NONLINEAR_STATICS]
    return mechanics


def _add_collapse(mechanics: Mechanics, frame: LinearFrame, model: LinearModel) -> None:
    with located("failure_paths"):
        mechanics.hinges = layout = HingeLayout(frame)
    model.responses = {**model.responses, COLLAPSE_FACTOR: lambda state: collapse_factor(layout.at(state))}
    for name, member in frame.structure.frame.all_members.items():
        if member.divisions == 1 and (member.weight or any(member.load)):
            mechanics.notes.append(
                f"Member {name!r} is loaded but has no `divisions`, so it cannot hinge within its span."
            )
            break

"""A study's tables, and the checks that span several of them."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, PrivateAttr, model_validator

from rsdra.arrays import Columns
from rsdra.dynamics.loading import Force, GroundMotion
from rsdra.dynamics.settings import Damping, Integration
from rsdra.errors import InputError, located, require_known
from rsdra.expressions import parse
from rsdra.probability.space import Space
from rsdra.probability.variable import Variable
from rsdra.reliability.settings import Analysis
from rsdra.schema import Formula, Label, Listed, Name, Number, Spec, formulas_in, listing, one_of
from rsdra.structures.frame import Frame
from rsdra.structures.plate import Plate
from rsdra.structures.responses import Response
from rsdra.structures.sections import Section
from rsdra.study.failure_paths.settings import COLLAPSE, FailurePaths, require_rigid_plastic
from rsdra.study.fragility.settings import FragilitySettings
from rsdra.study.limit_states import LimitStateSource, System, arguments_of
from rsdra.study.ranges import Ranges
from rsdra.units import Units

MAX_VARIABLES = 1000

_NEED_A_FRAME = (
    "sections",
    "damping",
    "ground_motion",
    "forces",
    "integration",
    "failure_paths",
    "fragility",
)


def _units(text: str) -> str:
    Units.parse(text)
    return text


_Correlated = Literal["variables", "normals"]
_Correlation = Annotated[tuple[str, str, Number], listing("name", "name", "correlation")]


class Definition(Spec):
    title: str = ""
    units: Annotated[str, AfterValidator(_units)] | None = None
    variables: Annotated[Mapping[Name, Variable], Field(max_length=MAX_VARIABLES)] = {}
    correlations: Annotated[Sequence[_Correlation], Listed] = ()
    correlate: Annotated[_Correlated, one_of("thing to correlate", _Correlated)] = "variables"
    sections: Mapping[Label, Section] = {}
    frame: Frame | None = None
    plate: Plate | None = None
    failure_paths: FailurePaths | None = None
    damping: Damping | None = None
    ground_motion: GroundMotion | None = None
    forces: Mapping[Label, Force] = {}
    responses: Mapping[Name, Response] = {}
    limit_states: Mapping[Label, LimitStateSource] = {}
    systems: Mapping[Label, System] = {}
    integration: Integration | None = None
    fragility: FragilitySettings | None = None
    analysis: Analysis = Field(default_factory=Analysis)

    _file: Path | None = PrivateAttr(None)

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        self._check_structure()
        for key, formula in self._formulas():
            parse(formula).require_names_in(self.variables, key)
        for name in self.responses.keys() & self.variables.keys():
            raise InputError("is also the name of a variable", f"responses.{name}")
        for name, source in self.limit_states.items():
            with located(f"limit_states.{name}"):
                arguments_of(source, [*self.variables, *self.responses])
        for name in self.analysis.fixed:
            require_known("variable", name, self.variables, "analysis.fixed")
        if self.failure_paths and COLLAPSE in self.limit_states:
            raise InputError(
                "is the name of the limit state that [failure_paths] adds", f"limit_states.{COLLAPSE}"
            )
        known = self._limit_state_names[: len(self.limit_states) + bool(self.failure_paths)]
        for name, system in self.systems.items():
            if name in known:
                raise InputError("is also the name of a limit state", f"systems.{name}")
            for part in system.parts:
                require_known("limit state or earlier system", part, known, f"systems.{name}")
            known.append(name)
        self._nominal_values({})
        return self

    def _check_structure(self) -> None:
        if self.frame and self.plate:
            raise InputError("a study has a frame or a plate, not both", "plate")
        for key in () if self.frame else _NEED_A_FRAME:
            if getattr(self, key):
                raise InputError(f"is required with [{key}]", "frame")
        if (structure := self.frame or self.plate) is None:
            if self.responses:
                raise InputError("need a [frame] or a [plate]", "responses")
            return
        if self.units is None:
            raise InputError('is required with a frame or a plate, for example "kN-m"', "units")
        if self.frame:
            with located("frame"):
                self.frame.require_sections_in(self.sections)
            if self.failure_paths:
                require_rigid_plastic(self.frame, self.sections)
                if self.ground_motion or self.forces:
                    raise InputError(
                        "are static, so the study cannot have dynamic loads too", "failure_paths"
                    )
        for name, response in self.responses.items():
            with located(f"responses.{name}"):
                response.require_place_in(structure)

    @property
    def _limit_state_names(self) -> list[str]:
        return [*self.limit_states, *[COLLAPSE] * bool(self.failure_paths), *self.systems]

    def _formulas(self) -> Iterator[tuple[str, Formula]]:
        for key in ("sections", "frame", "plate", "damping", "ground_motion", "forces"):
            yield from formulas_in(getattr(self, key), key)

    @cached_property
    def _space(self) -> Space:
        return self._space_without(())

    def _space_without(self, fixed: Collection[str]) -> Space:
        variables = {name: variable for name, variable in self.variables.items() if name not in fixed}
        correlations = [row for row in self.correlations if row[0] not in fixed and row[1] not in fixed]
        return Space(variables, correlations, between_normals=self.correlate == "normals")

    @cached_property
    def _ranges(self) -> Ranges:
        return Ranges(self._formulas())

    def _nominal_values(self, changes: Mapping[str, float]) -> Columns:
        """The means with some of them replaced, where the model must be physical."""
        for name in changes:
            require_known("variable", name, self.variables)
        values = self._space.named(self._space.nominal) | dict(changes)
        point = {name: np.array([value], dtype=np.float64) for name, value in values.items()}
        if fault := self._ranges.first_fault(point):
            raise fault
        return point

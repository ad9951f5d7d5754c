"""This module gathers a study's tables, and makes the checks that span several of them."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar

import numpy as np
from pydantic import AfterValidator, Field, PlainValidator, PrivateAttr, model_validator

from rsdra.core.arrays import Columns
from rsdra.core.errors import InputError, located, require_known
from rsdra.core.expressions import parse
from rsdra.core.schema import (
    Formula,
    Label,
    Listed,
    Name,
    Number,
    Quantity,
    Spec,
    as_float,
    formulas_in,
    listing,
    one_of,
    remembered,
    with_names_replaced,
)
from rsdra.core.units import Units
from rsdra.dynamics.settings import Integration, Push
from rsdra.motions.ground_motion import GroundMotion
from rsdra.motions.record import Record
from rsdra.probability.space import Space
from rsdra.probability.variable import Variable
from rsdra.reliability.settings import Analysis
from rsdra.structures.damping import Damping
from rsdra.structures.forces import Force
from rsdra.structures.frame import Frame
from rsdra.structures.plate import Plate
from rsdra.structures.responses import Response
from rsdra.structures.sections import Section
from rsdra.study.constants import require_gravity_known, values_of
from rsdra.study.failure_paths import COLLAPSE, FailurePaths, require_rigid_plastic
from rsdra.study.fragility import FragilitySettings
from rsdra.study.limit_states import LimitStateSource, System, arguments_of
from rsdra.study.p695 import P695
from rsdra.study.ranges import Ranges

MAX_VARIABLES = 1000

_NEED_A_FRAME = (
    "sections",
    "damping",
    "ground_motion",
    "forces",
    "integration",
    "failure_paths",
    "fragility",
    "push",
    "p695",
)
_WITH_FORMULAS = ("sections", "frame", "plate", "damping", "ground_motion", "forces", "responses", "push")


def _units(text: str) -> str:
    Units.parse(text)
    return text


def _function(value: Any) -> Any:
    if value is not None and not callable(value):
        raise InputError("must be a Python function. A study file never names code; use --model FILE.py:NAME")
    return value


_Correlated = Literal["variables", "normals"]
_Correlation = Annotated[tuple[str, str, Number], listing("name", "name", "correlation")]


class StudyTables(Spec):
    """This holds the data of a `Study`, whose docstring describes the fields."""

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
    constants: Annotated[Mapping[Name, Quantity], Field(max_length=MAX_VARIABLES)] = {}
    push: Push | None = None
    p695: P695 | None = None
    model: Annotated[Callable[..., Mapping[str, float]] | None, PlainValidator(_function)] = None

    _file: Path | None = PrivateAttr(None)

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        self._check_structure()
        names = [*self.variables, *constants_of(self)]
        for key, formula in formulas_of(self):
            require_gravity_known(formula, names, key)
            if key.endswith("connections") and formula.lower() in ("pin", "pinned") and formula not in names:
                raise InputError(f"a pin is written as 0, not {formula!r}", key)
            parse(formula).require_names_in(names, key)
        for name in self.responses.keys() & self.variables.keys():
            raise InputError("is also the name of a variable", f"responses.{name}")
        # The responses of a `model` are known only once it has run.
        if not self.model:
            for name, source in self.limit_states.items():
                with located(f"limit_states.{name}"):
                    if isinstance(source, str):
                        require_gravity_known(source, [*names, *self.responses], "")
                    arguments_of(source, [*self.variables, *self.responses], constants_of(self))
        for name in self.analysis.fixed:
            require_known("variable", name, self.variables, "analysis.fixed")
        if self.failure_paths and COLLAPSE in self.limit_states:
            raise InputError(
                "is the name of the limit state that [failure_paths] adds", f"limit_states.{COLLAPSE}"
            )
        known = list(self.limit_states)
        if self.failure_paths:
            known.append(COLLAPSE)
        for name, system in self.systems.items():
            if name in known:
                raise InputError("is also the name of a limit state", f"systems.{name}")
            for part in system.parts:
                require_known("limit state or earlier system", part, known, f"systems.{name}")
            known.append(name)
        nominal_point(self)
        return self

    def _check_structure(self) -> None:
        for key in ("frame", "plate", "responses"):
            if self.model and getattr(self, key):
                raise InputError("must be left out, since the `model` gives the responses", key)
        if self.frame and self.plate:
            raise InputError("a study has a frame or a plate, not both", "plate")
        for key in _NEED_A_FRAME:
            if getattr(self, key) and not self.frame:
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
                if has_dynamic_loads(self):
                    raise InputError(
                        "are static, so the study cannot have dynamic loads too", "failure_paths"
                    )
        for name, response in self.responses.items():
            with located(f"responses.{name}"):
                response.require_place_in(structure)
                if response.pushover == "overstrength" and not (self.push and self.push.design_shear):
                    raise InputError("needs `design_shear` in [push]", "pushover")

    def replace(self, **changes: Any) -> Self:
        """Make a validated copy with some tables changed.

        Parameters
        ----------
        **changes
            New tables, by name. Each replaces the whole of that table, and may be a dictionary.

        Returns
        -------
        Study
            The copy, whose relative paths still start at the original's file.
        """
        with in_file_of(self):
            copy = super().replace(**changes)
        copy._file = self._file
        return copy


_Tables = TypeVar("_Tables", bound=StudyTables)


def as_if_read_from(path: Path, study: _Tables) -> _Tables:
    """Make a new study's errors name that file, and its relative paths start there."""
    study._file = path.absolute()
    return study


def with_other_means(study: _Tables, means: Mapping[str, float]) -> _Tables:
    """Copy the study with these means. Each variable keeps its `cov` or `std` as written."""
    variables = dict(study.variables)
    with in_file_of(study):
        for name, mean in means.items():
            require_known("variable", name, variables)
            with located(f"variables.{name}"):
                variables[name] = variables[name].with_mean(mean)
    return study.replace(variables=variables)


def in_file_of(study: StudyTables) -> AbstractContextManager[None]:
    """Put the study's file, if it has one, into any InputError raised inside the block."""
    return located(file=study._file or "")


def folder_of(study: StudyTables) -> Path:
    """Return the folder at which the study's relative paths start."""
    return study._file.parent if study._file else Path()


def has_dynamic_loads(study: StudyTables) -> bool:
    """Say whether the study's analysis is a time history."""
    return bool(study.ground_motion or study.forces)


def is_suite(study: StudyTables) -> bool:
    """Say whether the study's ground motion is a suite of records."""
    return bool(study.ground_motion and study.ground_motion.records)


def records_of(study: StudyTables) -> dict[str, Record]:
    """Load the study's records by name, as they were recorded. A vertical one comes last."""
    if (motion := study.ground_motion) is None:
        return {}
    folder = folder_of(study)
    records = {name: each.load(folder) for name, each in motion.each(folder).items()}
    return records | ({vertical_name(study): motion.vertical.load(folder)} if motion.vertical else {})


def vertical_name(study: StudyTables) -> str:
    """Return the name of the study's vertical record, or "" if it has none."""
    motion = study.ground_motion
    return f"{motion.name} (vertical)" if motion and motion.vertical else ""


def limit_state_names(study: StudyTables) -> list[str]:
    """List every limit state of the study, with the parts of a system before the system."""
    names = list(study.limit_states)
    if study.failure_paths:
        names.append(COLLAPSE)
    return [*names, *study.systems]


def formulas_of(study: StudyTables) -> Iterator[tuple[str, Formula]]:
    """Yield every expression that describes the structure or its loads, after its key."""
    for key in _WITH_FORMULAS:
        yield from formulas_in(getattr(study, key), key)


def constants_of(study: StudyTables) -> dict[str, float]:
    """Return the values of the study's constants, with that of g where it means gravity."""
    return remembered(
        study,
        "constants",
        lambda: values_of(study.constants, study.units, [*study.variables, *study.responses]),
    )


def resolved(study: _Tables) -> _Tables:
    """Return the study with the constants' values in place of their names, except in the limit states."""

    def derive() -> _Tables | None:
        tables = {key: getattr(study, key) for key in _WITH_FORMULAS}
        changed = with_names_replaced(tables, constants_of(study))
        return (
            None
            if changed is tables
            else study.replace(**{key: table for key, table in changed.items() if table is not tables[key]})
        )

    return remembered(study, "resolved", derive) or study


def fixed_variables(study: StudyTables) -> list[str]:
    """List the variables that the analysis fixes, and those that have no scatter."""
    return [
        name
        for name, variable in study.variables.items()
        if name in study.analysis.fixed or variable.is_constant
    ]


def space_of(study: StudyTables, without: Collection[str] = ()) -> Space:
    """Return the joint distribution of the study's variables, except those in `without`."""

    def joint() -> Space:
        variables = {name: variable for name, variable in study.variables.items() if name not in without}
        rows = [row for row in study.correlations if row[0] not in without and row[1] not in without]
        return Space(variables, rows, between_normals=study.correlate == "normals")

    return joint() if without else remembered(study, "space", joint)


def ranges_of(study: StudyTables) -> Ranges:
    """Return the physical range of each of the study's expressions."""
    return remembered(study, "ranges", lambda: Ranges(formulas_of(resolved(study))))


def nominal_point(study: StudyTables, changes: Mapping[str, float] | None = None) -> Columns:
    """Return the variables' means, with `changes` in place of some. The structure must be physical there."""
    for name in changes or ():
        require_known("variable", name, study.variables)
    space = space_of(study)
    values = space.named(space.nominal) | dict(changes or {})
    point = {name: np.array([as_float(value, name)]) for name, value in values.items()}
    if fault := ranges_of(study).first_fault(point):
        raise fault
    return point


def require_tables(study: StudyTables, *keys: str) -> None:
    """Refuse a study in which one of these tables is empty."""
    for key in keys:
        if not getattr(study, key):
            raise InputError("this needs at least one", key)

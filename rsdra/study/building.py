"""From a study's tables to its model, and to the studies of its single records."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from functools import cached_property, partial
from pathlib import Path
from typing import Any, Self

import numpy as np

from rsdra.arrays import Columns
from rsdra.errors import InputError, located
from rsdra.motions.source import Normalise
from rsdra.statics.frames import LinearFrame
from rsdra.statics.plates import LinearPlate
from rsdra.structures.structure import Structure
from rsdra.study.definition import Definition
from rsdra.study.mechanics import Mechanics, frame_mechanics
from rsdra.units import STANDARD_GRAVITY, Units


class Buildable(Definition):
    def replace(self, **changes: Any) -> Self:
        """A validated copy with some tables changed."""
        with self._in_its_file():
            copy = super().replace(**changes)
        copy._file = self._file
        return copy

    def _in_its_file(self) -> AbstractContextManager[None]:
        return located(file=self._file or "")

    @property
    def _folder(self) -> Path:
        return self._file.parent if self._file else Path()

    @property
    def _is_suite(self) -> bool:
        return bool(self.ground_motion and self.ground_motion.records)

    def _pinned(self) -> Self:
        """A copy that holds its records, and so depends on no file."""
        if self.ground_motion is None:
            return self
        with located("ground_motion"):
            motion = self.ground_motion.pinned(self._folder)
        return self.replace(ground_motion=motion)

    def _by_record(self) -> dict[str, Self]:
        """A study for each record of the suite, or for the one record."""
        assert self.ground_motion
        with located("ground_motion"):
            motions = self.ground_motion.each(self._folder)
        if isinstance(kind := self.ground_motion.normalise, str):
            period = self._first_period() if kind == "sa" else 0.0
            with located("ground_motion.normalise"):
                factors = [
                    m.part_used(self._folder).factor_to(STANDARD_GRAVITY, period) for m in motions.values()
                ]
            median = float(np.exp(-np.log(factors).mean()))
            target = Normalise(sa=median, period=period) if period else Normalise(pga=median)
        elif kind and kind.sa and not kind.period:
            target = kind.replace(period=self._first_period())
        else:
            return {name: self.replace(ground_motion=motion) for name, motion in motions.items()}
        return {name: self.replace(ground_motion=m.replace(normalise=target)) for name, m in motions.items()}

    def _first_period(self) -> float:
        """At the means."""
        if not (periods := LinearFrame(self._structure(self._nominal_values({}))).model({}).periods):
            raise InputError("the frame has no mass, and so no period to take Sa at", "frame")
        # Rounded, so that the last digits of one machine's eigenvalues cannot change a run.
        return float(f"{periods[0]:.4g}")

    @cached_property
    def _last_structure(self) -> list[Structure]:
        return []

    @cached_property
    def _linear_plate(self) -> LinearPlate | None:
        return LinearPlate(self.plate, self._nominal_values({})) if self.plate else None

    def _structure(self, nominal: Columns) -> Structure:
        assert self.frame
        with located("frame"):
            units = Units.parse(self.units or "")
            structure = Structure(self.frame, self.sections, units, nominal, *self._last_structure)
        self._last_structure[:] = [structure]
        return structure

    def _model(self, nominal: Columns) -> Mechanics | None:
        """Of a suite, with its first record."""
        if self._linear_plate:
            model = self._linear_plate.model(self.responses)
            if not model.keeps_shape(nominal, 1).all():
                raise InputError("these values distort an element out of shape", "plate")
            return Mechanics(linear=model)
        if self.frame is None:
            return None
        if self.ground_motion is None or self.ground_motion.is_explicit:
            return frame_mechanics(self, self._structure(nominal), self._folder)
        name, first = next(iter(self._by_record().items()))
        mechanics = frame_mechanics(first, self._structure(nominal), self._folder)
        mechanics.notes += [f"This is for the suite's first record, {name!r}."] * self._is_suite
        return mechanics

    def _build_each(self) -> None:
        """Raises any fault of any record now, before a folder is overwritten."""
        for single in self._by_record().values() if self._is_suite else ():
            single._model(single._nominal_values({}))

    def _builder(self) -> Callable[[], Mechanics]:
        """Builds the model in another process. Python functions stay behind."""
        return partial(_built, self._pinned().given() | {"limit_states": {}, "systems": {}})


def _built(tables: Mapping[str, Any]) -> Mechanics:
    study = Buildable(**tables)
    return study._model(study._nominal_values({})) or Mechanics()

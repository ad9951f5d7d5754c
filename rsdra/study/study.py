"""The study, and the things that can be done with it."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from rsdra.arrays import Columns
from rsdra.dynamics.loading import gather_loading
from rsdra.dynamics.settings import Damping, Integration
from rsdra.errors import InputError, located, require_known
from rsdra.execution.workers import worker_count
from rsdra.outcomes import Status
from rsdra.reliability.methods import answer_all, default_method
from rsdra.reliability.settings import Method, Sampling
from rsdra.structures.structure import Structure
from rsdra.study.definition import Definition
from rsdra.study.examples import example_path
from rsdra.study.file import read_tables
from rsdra.study.problem import Progress, StudyProblem
from rsdra.study.results import RecordSummary, Result, Simulation, Summary
from rsdra.study.simulation import simulate
from rsdra.units import Units

if TYPE_CHECKING:
    from rsdra.dynamics.model import FrameModel


class Study(Definition):
    """The tables of a study file. Relative paths start at that file, or at the working folder."""

    def run(
        self,
        *,
        method: Method | None = None,
        scheme: int | None = None,
        verify: bool | None = None,
        samples: int | None = None,
        sampling: Sampling | None = None,
        target_cov: float | None = None,
        max_evaluations: int | None = None,
        seed: int | None = None,
        jobs: int | None = None,
        progress: Callable[[Progress], None] | None = None,
    ) -> Result:
        """The probability of each limit state. Options that are given replace `analysis`'s."""
        options = {
            "method": method,
            "scheme": scheme,
            "verify": verify,
            "samples": samples,
            "sampling": sampling,
            "target_cov": target_cov,
            "max_evaluations": max_evaluations,
            "seed": seed,
        }
        analysis = self.analysis.replace(**{k: v for k, v in options.items() if v is not None})
        workers = worker_count(jobs)
        with self._in_its_file():
            for key in ("variables", "limit_states"):
                if not getattr(self, key):
                    raise InputError("a failure probability needs at least one", key)
            model = self._model(self._nominal_values({}))
            problem = StudyProblem(
                self._space, self.limit_states, self.systems, self._ranges, model, workers, progress
            )
            answers = answer_all(problem, analysis)
        incidents = tuple(problem.warnings())
        return Result(
            title=self.title,
            seed=analysis.seed,
            limit_states={n: replace(a, warnings=a.warnings + incidents) for n, a in answers.items()},
            evaluations=problem.counts.total(),
            reused=0,
            collapsed=problem.counts[Status.COLLAPSED],
            unconverged=problem.counts[Status.UNCONVERGED],
            invalid=problem.counts[Status.INVALID],
            incidents=tuple(problem.incidents),
            warnings=tuple(model.warnings if model else ()),
        )

    def simulate(self, values: Mapping[str, float] | None = None, *, histories: bool = False) -> Simulation:
        """One deterministic analysis, with the variables at `values` or else at their means."""
        with self._in_its_file():
            point = self._nominal_values(values or {})
            return simulate(self, self._model(point), point, histories)

    def check(self) -> Summary:
        """Reads the record and builds the model, so that any fault in them is raised now."""
        with self._in_its_file():
            model = self._model(self._nominal_values({}))
        method = self.analysis.method or default_method(bool(model and model.schedule.steps))
        summary = Summary(self.title, method, tuple(self.variables), (*self.limit_states, *self.systems))
        if model is None:
            return summary
        return replace(
            summary,
            nodes=len(model.structure.frame.all_nodes),
            members=len(model.structure.frame.all_members),
            freedoms=model.structure.mesh.equations,
            periods=tuple(model.periods),
            records=tuple(
                RecordSummary(r.metadata.get("description", ""), r.npts, r.dt, r.pga)
                for r in model.loading.records
            ),
            time_step=model.schedule.time_step or None,
            steps=model.schedule.steps,
            warnings=tuple(model.warnings),
        )

    def with_means(self, means: Mapping[str, float]) -> Self:
        """A copy with other means. Each variable keeps its `cov` or `std` as written."""
        variables = dict(self.variables)
        with self._in_its_file():
            for name, mean in means.items():
                require_known("variable", name, variables)
                with located(f"variables.{name}"):
                    variables[name] = variables[name].with_mean(mean)
        return self.replace(variables=variables)

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some tables changed."""
        with self._in_its_file():
            copy = super().replace(**changes)
        copy._file = self._file
        return copy

    @cached_property
    def _last_structure(self) -> list[Structure]:
        return []

    def _in_its_file(self) -> AbstractContextManager[None]:
        return located(file=self._file or "")

    def _model(self, nominal: Columns) -> "FrameModel | None":
        if self.frame is None:
            return None
        with located("frame"):
            units = Units.parse(self.units or "")
            structure = Structure(self.frame, self.sections, units, nominal, *self._last_structure)
        self._last_structure[:] = [structure]
        folder = self._file.parent if self._file else Path()
        loading = gather_loading(structure, self.ground_motion, self.forces, folder)
        from rsdra.dynamics.model import FrameModel  # Numba loads only for a study that needs it

        settings = (self.damping or Damping(), self.integration or Integration())
        return FrameModel(structure, loading, *settings, self.responses)


def load_study(path: str | PathLike[str]) -> Study:
    """Reads and validates a study file."""
    tables = read_tables(Path(path))
    with located(file=path):
        study = Study(**tables)
    study._file = Path(path).absolute()
    return study


def load_example(name: str) -> Study:
    """One of the bundled studies, such as "two-storey"."""
    return load_study(example_path(name))

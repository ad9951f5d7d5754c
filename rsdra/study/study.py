"""The study, and the things that can be done with it."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Literal, Self, Unpack

import numpy as np

from rsdra.errors import InputError, located, require_known
from rsdra.execution.workers import worker_count
from rsdra.reliability.methods import APPROXIMATIONS, default_method
from rsdra.reliability.settings import Method, Sampling
from rsdra.study.building import Buildable
from rsdra.study.design import Redesign, Solution, compare, solve_for_mean
from rsdra.study.examples import example_path
from rsdra.study.file import read_tables
from rsdra.study.fragility.analysis import fragility_of
from rsdra.study.fragility.result import Fragility
from rsdra.study.fragility.settings import FragilitySettings, Measure, Scheme
from rsdra.study.mechanics import Mechanics
from rsdra.study.perturbation import Derivatives, Moments, derivatives_at, moments_from
from rsdra.study.results import Result, Simulation, Summary
from rsdra.study.running import run
from rsdra.study.session import Placement
from rsdra.study.simulation import simulate
from rsdra.study.summary import summarise


class RunOptions(Placement, total=False):
    """Each replaces that key of the study's `analysis`, unless it is None."""

    method: Method | None
    scheme: int | None
    verify: bool | None
    samples: int | None
    sampling: Sampling | None
    target_cov: float | None
    max_evaluations: int | None
    seed: int | None


class FragilityOptions(Placement, total=False):
    """Each replaces that key of the study's `fragility`, or for `seed` its `analysis`, unless it is None."""

    method: Scheme | None
    intensity: Measure | None
    period: float | None
    levels: Sequence[float] | None
    samples: int | None
    hazard: str | Path | Sequence[tuple[float, float]] | None
    seed: int | None


class Study(Buildable):
    """The tables of a study file. Relative paths start at that file, or at the working folder."""

    def run(self, **options: Unpack[RunOptions]) -> Result:
        """The probability of each limit state."""
        return self._run(self._limit_state_names, **options)

    def fragility_curves(self, **options: Unpack[FragilityOptions]) -> Fragility:
        """The probability of each limit state against the ground motion's intensity."""
        changes, placement = _apart(options)
        analysis = self.analysis.replace(seed=changes.pop("seed", self.analysis.seed))
        if isinstance(changes.get("hazard"), str | Path):
            changes["hazard"] = Path(changes["hazard"]).absolute()
        settings = (self.fragility or FragilitySettings()).replace(**changes)
        return fragility_of(self.replace(analysis=analysis, fragility=settings), placement)

    def simulate(self, values: Mapping[str, float] | None = None, *, histories: bool = False) -> Simulation:
        """One deterministic analysis, with the variables at `values` or else at their means."""
        with self._in_its_file():
            point = self._nominal_values(values or {})
            return simulate(self, self._model(point), point, histories)

    def check(self) -> Summary:
        """Reads the record and builds the model, so that any fault in them is raised now."""
        with self._in_its_file():
            return summarise(self, self._model(self._nominal_values({})))

    def derivatives(
        self, values: Mapping[str, float] | None = None, *, order: Literal[1, 2] = 1, jobs: int | None = None
    ) -> Derivatives:
        """Of every response by every variable, at `values` or else at the means."""
        if order not in (1, 2):
            raise InputError(f"must be 1 or 2, not {order}", "order")
        with self._in_its_file():
            self._require("variables", "responses")
            point = self._nominal_values(values or {})
            model = self._model(point) or Mechanics()
            return derivatives_at(
                model, list(self.responses), self._space, self._ranges, point, order, worker_count(jobs)
            )

    def moments(self, *, jobs: int | None = None) -> Moments:
        """First- and second-order means and covariances of the responses."""
        means, deviations = (
            np.array([marginal.moments for marginal in self._space.marginals]).reshape(-1, 2).T
        )
        if not np.isfinite(deviations).all():
            raise InputError("moments need a finite variance of each", "variables", self._file or "")
        return moments_from(
            self.title, self.derivatives(self._space.named(means), order=2, jobs=jobs), self._space
        )

    def redesign(
        self,
        means: Mapping[str, float] | None = None,
        covs: Mapping[str, float] | None = None,
        *,
        jobs: int | None = None,
    ) -> Redesign:
        """β after some means or COVs change: predicted from the sensitivities, and reanalysed."""
        if self._is_suite:
            cause = "a suite has no one design point to predict from; give one `record`"
            raise InputError(cause, "ground_motion.records", self._file or "")
        means, covs = means or {}, covs or {}
        changed = self.with_means(means)
        variables, changes = dict(changed.variables), {}
        for name in {**means, **covs}:
            with self._in_its_file():
                require_known("variable", name, variables)
                with located(f"variables.{name}"):
                    was = variables[name]
                    variables[name] = was.replace(cov=covs[name], std=None) if name in covs else was
            written = was.cov or (was.std or abs(was.nominal)) / (abs(was.nominal) or 1.0)
            changes[name] = (was.nominal - self.variables[name].nominal, covs.get(name, written) - written)
        method: Any = self.analysis.method
        if method not in APPROXIMATIONS:
            method = default_method(bool(self.ground_motion or self.forces))
        runs: Any = ((self, method), (self, "mean-value"), (changed.replace(variables=variables), method))
        before, by_mean_value, after = (study.run(method=how, verify=False, jobs=jobs) for study, how in runs)
        return compare(before, by_mean_value, after, changes)

    def solve(
        self, variable: str, beta: float, limit_state: str | None = None, **options: Unpack[RunOptions]
    ) -> Solution:
        """The mean of `variable` at which a limit state has the index `beta`."""
        names = self._limit_state_names
        if options.get("out") is not None:
            raise InputError("keeps one model's points, and each trial of `solve` is another model", "out")
        with self._in_its_file():
            require_known("variable", variable, self.variables)
            self.variables[variable].with_mean(self.variables[variable].nominal)
            if limit_state is None and len(names) != 1:
                raise InputError(f"the study has {len(names)} limit states; name the one to solve for")
            require_known("limit state", name := limit_state or names[0], names)
            if not abs(beta) <= 30:
                raise InputError(f"the target β must be from -30 to 30, not {beta:g}")

        def run_at(mean: float) -> Result:
            return self.with_means({variable: mean})._run([name], **options)

        return solve_for_mean(run_at, variable, self.variables[variable], name, beta)

    def with_means(self, means: Mapping[str, float]) -> Self:
        """A copy with other means. Each variable keeps its `cov` or `std` as written."""
        variables = dict(self.variables)
        with self._in_its_file():
            for name, mean in means.items():
                require_known("variable", name, variables)
                with located(f"variables.{name}"):
                    variables[name] = variables[name].with_mean(mean)
        return self.replace(variables=variables)

    def _run(self, names: list[str], **options: Unpack[RunOptions]) -> Result:
        changes, placement = _apart(options)
        return run(self, names, self.analysis.replace(**changes), placement)

    def _require(self, *tables: str) -> None:
        for key in tables:
            if not getattr(self, key):
                raise InputError("this needs at least one", key)


def _apart(options: Mapping[str, Any]) -> tuple[dict[str, Any], Placement]:
    """The changes to a table of the study, and where the run is to be done."""
    given = {key: value for key, value in options.items() if value is not None}
    placement: Any = {key: given.pop(key) for key in Placement.__annotations__ if key in given}
    return given, placement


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

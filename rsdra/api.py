"""This module defines the study, and the questions that it can be asked.

Each method imports its analysis when it is called, so that no question waits for the code of the others.
"""

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self, Unpack

from rsdra.analyses.options import (
    CollapseOptions,
    FragilityOptions,
    RunOptions,
    apart,
    for_collapse,
    with_fragility,
    with_records,
)
from rsdra.core.errors import InputError, located
from rsdra.core.signatures import with_options_spelt_out
from rsdra.dynamics.settings import Push
from rsdra.models.records import pinned
from rsdra.runs.session import ExecutionOptions, WorkerOptions
from rsdra.study.examples import example_path
from rsdra.study.file import read_tables
from rsdra.study.tables import StudyTables, as_if_read_from, in_file_of, limit_state_names, with_other_means

if TYPE_CHECKING:
    from pandas import DataFrame

    from rsdra.analyses.collapse.result import Collapse
    from rsdra.analyses.demands import Demands
    from rsdra.analyses.fragility.result import Fragility
    from rsdra.analyses.moments import Derivatives, Moments
    from rsdra.analyses.pushover import Pushover
    from rsdra.analyses.redesign import Redesign
    from rsdra.analyses.reliability.result import Result
    from rsdra.analyses.simulation import Simulation
    from rsdra.analyses.sobol import Sobol
    from rsdra.analyses.solution import Solution
    from rsdra.analyses.summary import Summary


class Study(StudyTables):
    """A study holds a structure, its loads, its uncertain properties and its limit states.

    The fields are the tables of a study file, and a dictionary may stand for any table's class. A study
    cannot be changed; `replace` and `with_means` make changed copies. Relative paths start at its file,
    or else at the working folder. Bad input raises `InputError`.

    Parameters
    ----------
    title
        Free text.
    units
        Force and length, such as "kN-m"; required with a frame or a plate. Time is in seconds, angles
        in radians, and mass in force·s²/length.
    variables
        A `Variable` for each uncertain property, by name. Expressions refer to them by that name.
    correlations
        Rows of two variables' names and their correlation.
    correlate
        What those correlations relate: the "variables" themselves, or the standard "normals" behind them.
    sections
        The frame's `Section`s, by name.
    frame, plate
        The structure: a `Frame` or a `Plate`. A study of formulas alone has neither.
    failure_paths
        `FailurePaths`, which adds the limit state "collapse" to a static frame.
    damping
        The frame's `Damping`. Without it the frame is undamped.
    ground_motion
        The `GroundMotion`: a record or a suite, and its scaling.
    forces
        Dynamic `Force`s at nodes, by name.
    responses
        The `Response`s that limit states may read, by name.
    limit_states
        By name, an expression or a Python function in the variables and responses. Failure is g ≤ 0.
    systems
        Series and parallel `System`s of limit states, by name.
    integration
        The time step, the tolerance and the collapse criterion, as an `Integration`.
    fragility
        The `FragilitySettings` of `fragility_curves`.
    analysis
        The method and the sampling of `run`, as an `Analysis`.
    constants
        Numbers, or expressions in each other, by name. Every expression may use them, and `g` for gravity.
    model
        Your own analysis, in place of a frame or a plate: a function that takes variables by name, and
        returns a mapping of responses. It runs in worker processes.
    p695
        A `P695`, with which `collapse` gives FEMA P-695's verdict.
    push
        The `Push` of `pushover`, and of the responses that come from one.

    Examples
    --------
    >>> resistance = {"distribution": "normal", "mean": 10, "std": 2}
    >>> study = Study(variables={"R": resistance}, limit_states={"g": "R - 4"})
    >>> round(study.run(verify=False).limit_states["g"].beta, 3)
    3.0
    """

    @with_options_spelt_out
    def run(self, **options: Unpack[RunOptions]) -> "Result":
        """Find the failure probability of each limit state.

        Parameters
        ----------
        method, scheme, screening, drop_below, fixed, verify
            Each replaces that field of the study's `Analysis`, unless it is None.
        samples, sampling, target_cov, max_evaluations, seed, surrogate, timeout
            These set the sampling, and replace their fields likewise.
        jobs
            The number of worker threads. By default, every core that this process may use.
        scheduler
            A Dask cluster to run the analyses on: its address, its scheduler file, or a client.
        progress
            A function that is called with a `Progress` after each batch.
        out
            A folder that keeps the points and the result. A run resumes from what it finds there.
        overwrite
            Whether to discard what `out` holds first.
        shard
            This job's share of an array, as "2/8" or (2, 8). It needs `out`; `merge` joins the shares.

        Returns
        -------
        Result
            An `Answer` for each limit state. Check `trustworthy` before using them.
        """
        from rsdra.analyses.reliability.analysis import reliability_of

        changes, execution = apart(options, RunOptions)
        study = pinned(self, analysis=self.analysis.replace(**changes))
        return reliability_of(study, limit_state_names(study), execution)

    @with_options_spelt_out
    def fragility_curves(self, **options: Unpack[FragilityOptions]) -> "Fragility":
        """Fit the probability of each limit state against the ground motion's intensity.

        Parameters
        ----------
        method, intensity, period, periods, levels, samples, hazard, hazard_years, hazard_curve, hazard_unit
            Each replaces that field of the study's `FragilitySettings`, unless it is None. A hazard file's
            path starts at the working folder.
        seed
            Replaces that of the study's `Analysis`.
        jobs, scheduler, progress, out, overwrite, shard
            As for `run`.

        Returns
        -------
        Fragility
            A `FragilityCurve` for each limit state, with intensities in g.
        """
        from rsdra.analyses.fragility.analysis import fragility_of

        changes, execution = apart(options, FragilityOptions)
        return fragility_of(with_fragility(self, changes), execution)

    @with_options_spelt_out
    def collapse(
        self,
        records: str | Sequence[str] | None = None,
        samples: int | None = None,
        **options: Unpack[CollapseOptions],
    ) -> "Collapse":
        """Find the lowest intensity at which each record collapses the frame, to 2 %.

        Parameters
        ----------
        records
            Files, patterns, names or sets, in place of the ground motion's own. Paths start at the working
            folder.
        samples
            The structures to draw for each record. By default the frame is the nominal one.
        intensity, period, periods
            Another measure than that of the ground motion's `normalise`, as for `fragility_curves`.
        hazard, hazard_years, hazard_curve, hazard_unit, seed
            As for `fragility_curves`.
        p695
            A seismic design category, such as "Dmax", for FEMA P-695's verdict.
        jobs, scheduler, progress, out, overwrite, shard
            As for `run`.

        Returns
        -------
        Collapse
            The capacities in g, their fragility, the IDA curves, and perhaps the annual risk and the verdict.
        """
        from rsdra.analyses.collapse.analysis import collapse_of

        changes, execution = apart(options, CollapseOptions)
        return collapse_of(for_collapse(with_records(self, records), samples, changes), execution)

    @with_options_spelt_out
    def demands(
        self,
        level: float | None = None,
        records: str | Sequence[str] | None = None,
        samples: int | None = None,
        **options: Unpack[WorkerOptions],
    ) -> "Demands":
        """Find each storey's peak drift, residual drift and floor acceleration under each record.

        Parameters
        ----------
        level
            The intensity in g, in the measure of `normalise`; by default its value. `scale` is left out.
        records, samples
            As for `collapse`.
        jobs, scheduler, progress
            As for `run`.

        Returns
        -------
        Demands
            The demands of every analysis, which `write_demands` saves for pelicun.
        """
        from rsdra.analyses.demands import demands_of

        return demands_of(with_records(self, records), level, samples, apart(options, WorkerOptions)[1])

    def simulate(
        self,
        values: Mapping[str, float] | None = None,
        *,
        histories: bool = False,
        out: str | PathLike[str] | None = None,
        overwrite: bool = False,
    ) -> "Simulation":
        """Run one deterministic analysis.

        Parameters
        ----------
        values
            Variables by name, in their own units. The others are at their means.
        histories
            Whether to keep the responses, displacements, hinge rotations and energies at every time step.
        out, overwrite
            A folder to keep it in, for `write_report`; and whether to discard what that holds.

        Returns
        -------
        Simulation
            Its status, periods, responses and margins. A suite is analysed under its first record.
        """
        from rsdra.analyses.simulation import simulation_of

        with in_file_of(self):
            found = simulation_of(self, values, histories)
        if out is not None:
            from rsdra.analyses.stored import kept

            kept(found, self, out, overwrite)
        return found

    def pushover(
        self,
        to: float | None = None,
        values: Mapping[str, float] | None = None,
        *,
        pattern: str | Mapping[str, float] | None = None,
        reverse: bool | None = None,
        out: str | PathLike[str] | None = None,
        overwrite: bool = False,
    ) -> "Pushover":
        """Push the loaded frame sideways, by displacement control, past its peak.

        Parameters
        ----------
        to, pattern, reverse
            Each replaces that field of the study's `Push`, unless it is None. `to` is a roof drift.
        values
            Variables by name, in their own units. The others are at their means.
        out, overwrite
            A folder to keep it in, for `write_report`; and whether to discard what that holds.

        Returns
        -------
        Pushover
            The curve, its peak, overstrength and ductility, and the order of the hinges.
        """
        from rsdra.analyses.pushover import pushover_of

        changes = {
            key: value
            for key, value in {"to": to, "pattern": pattern, "reverse": reverse}.items()
            if value is not None
        }
        push = (self.push or Push()).replace(**changes)
        with in_file_of(self):
            study = self.replace(push=push) if changes and self.frame else self
            found = pushover_of(study, values)
        if out is not None:
            from rsdra.analyses.stored import kept

            kept(found, study, out, overwrite)
        return found

    @with_options_spelt_out
    def evaluate(self, points: Any, **options: Unpack[WorkerOptions]) -> "DataFrame":
        """Analyse the structure at many points of your own choosing.

        Parameters
        ----------
        points
            A table with a row for each point and a column for each variable, in its own unit: a pandas
            table, a dictionary of columns, a list of dictionaries, or an array in the order of
            `variables`. A variable without a column is at its mean.
        jobs, scheduler, progress
            As for `run`.

        Returns
        -------
        pandas.DataFrame
            A row for each point, with the index of `points`; of a suite, by record and point. The columns
            are `status` (completed, collapsed, unconverged or invalid), each response in the study's
            units, and `g NAME` for each limit state. A response is NaN where its analysis did not
            complete, and a margin is -inf after a collapse. `attrs["warnings"]` lists the model's warnings.

        Examples
        --------
        >>> resistance = {"distribution": "normal", "mean": 10, "std": 2}
        >>> study = Study(variables={"R": resistance}, limit_states={"a": "R - 4"})
        >>> study.evaluate({"R": [3, 9]})["g a"].tolist()
        [-1.0, 5.0]
        """
        from rsdra.analyses.evaluation import outcomes_at

        return outcomes_at(self, points, apart(options, WorkerOptions)[1])

    @with_options_spelt_out
    def sobol(
        self, samples: int | None = None, seed: int | None = None, **options: Unpack[ExecutionOptions]
    ) -> "Sobol":
        """Share the variance of each response and margin among the variables.

        Parameters
        ----------
        samples
            The base sample, rounded up to a power of two; by default 1,024. Each costs k + 2 analyses.
        seed
            Replaces that of the study's `Analysis`.
        jobs, scheduler, progress, out, overwrite, shard
            As for `run`, except that it takes no `shard`.

        Returns
        -------
        Sobol
            The first-order and the total indices, with 95 % intervals.
        """
        from rsdra.analyses.sobol import sobol_of

        analysis = self.analysis.replace(samples=samples, seed=self.analysis.seed if seed is None else seed)
        return sobol_of(pinned(self, analysis=analysis), apart(options, ExecutionOptions)[1])

    def check(self) -> "Summary":
        """Read the records, build the model and analyse it at the means, so that any fault shows now.

        Returns
        -------
        Summary
            The structure's size, periods and time step, with warnings of likely mistakes.
        """
        from rsdra.analyses.summary import summary_of

        with in_file_of(self):
            return summary_of(self)

    def derivatives(
        self, values: Mapping[str, float] | None = None, *, order: Literal[1, 2] = 1, jobs: int | None = None
    ) -> "Derivatives":
        """Differentiate every response by every variable.

        Parameters
        ----------
        values
            The point: variables by name, in their own units. The others are at their means.
        order
            1 for gradients, 2 for Hessians too. Where they are not exact, k variables cost 2k + 1 analyses
            at order 1, and k² + k + 1 at order 2.
        jobs
            The number of worker threads, as for `run`.

        Returns
        -------
        Derivatives
            Exact for a linear frame or a plate, and otherwise by central differences.
        """
        from rsdra.analyses.moments import derivatives_of

        if order not in (1, 2):
            raise InputError(f"must be 1 or 2, not {order!r}", "order")
        with in_file_of(self):
            return derivatives_of(self, values, order, jobs)

    def moments(self, *, jobs: int | None = None) -> "Moments":
        """Find the means and covariances of the responses, to first and second order.

        Parameters
        ----------
        jobs
            The number of worker threads, as for `run`.

        Returns
        -------
        Moments
            The statistics to each order, in the study's units.
        """
        from rsdra.analyses.moments import moments_of

        with in_file_of(self):
            return moments_of(self, jobs)

    def redesign(
        self,
        means: Mapping[str, float] | None = None,
        covs: Mapping[str, float] | None = None,
        *,
        jobs: int | None = None,
    ) -> "Redesign":
        """Predict each β after some means or COVs change, and check that by a new analysis.

        Parameters
        ----------
        means
            New means by variable, in their own units.
        covs
            New coefficients of variation by variable, as fractions.
        jobs
            The number of worker threads, as for `run`.

        Returns
        -------
        Redesign
            β before, predicted and reanalysed, by the study's approximation and without sampling.
        """
        from rsdra.analyses.redesign import redesign_of

        with in_file_of(self):
            return redesign_of(self, means or {}, covs or {}, jobs)

    @with_options_spelt_out
    def solve(
        self, variable: str, beta: float, limit_state: str | None = None, **options: Unpack[RunOptions]
    ) -> "Solution":
        """Find the mean of one variable at which a limit state has a target reliability index.

        Parameters
        ----------
        variable
            The name of the variable. It keeps its `cov` or `std` as written.
        beta
            The target, from -30 to 30.
        limit_state
            Its name; needed only if the study has several.
        method, scheme, screening, drop_below, fixed, verify
            As for `run`, for every trial.
        samples, sampling, target_cov, max_evaluations, seed, surrogate, timeout
            As for `run`, for the sampling of every trial.
        jobs, scheduler, progress
            As for `run`.
        out, overwrite, shard
            Not available, since each trial is another model.

        Returns
        -------
        Solution
            Its `mean` is in the variable's own unit, and None if no mean reaches the target.
        """
        from rsdra.analyses.solution import solution_of

        changes, execution = apart(options, RunOptions)
        study = pinned(self, analysis=self.analysis.replace(**changes))
        return solution_of(study, variable, beta, limit_state, execution)

    def with_means(self, means: Mapping[str, float]) -> Self:
        """Make a copy with other means.

        Parameters
        ----------
        means
            By variable, in their own units. Each variable keeps its `cov` or `std` as written.

        Returns
        -------
        Study
            The copy.
        """
        return with_other_means(self, means)


def load_study(path: str | PathLike[str], model: Callable[..., Mapping[str, float]] | None = None) -> Study:
    """Read and validate a study file.

    Parameters
    ----------
    path
        The TOML file. Relative paths within it start at its folder.
    model
        The function that gives the responses, for a study without a structure.

    Returns
    -------
    Study
        Its records are not read until they are needed.
    """
    tables = read_tables(Path(path)) | ({"model": model} if model else {})
    with located(file=path):
        return as_if_read_from(Path(path), Study(**tables))


def load_example(name: str) -> Study:
    """Load one of the studies that ship with rsdra.

    Parameters
    ----------
    name
        Such as "two-storey". The command `rsdra example` lists them.

    Returns
    -------
    Study
        It needs no file beside it.
    """
    return load_study(example_path(name))

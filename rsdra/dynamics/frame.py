"""A frame with its loads and responses, as a function from samples to outcomes."""

import math
from collections.abc import Mapping, Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Bools, Columns, Floats, Ints
from rsdra.core.errors import InputError, located
from rsdra.core.model import Status
from rsdra.core.warnings import CodedWarning, caution
from rsdra.dynamics.elastic import ElasticFrame
from rsdra.dynamics.elements.group import Samples
from rsdra.dynamics.excitations import PackedExcitations
from rsdra.dynamics.isolation import isolation_warnings
from rsdra.dynamics.kernel import state
from rsdra.dynamics.kernel.driver import ANALYSE, run_job
from rsdra.dynamics.kernel.lanes import LANES
from rsdra.dynamics.kernel.probes import Measured
from rsdra.dynamics.loading import Loading
from rsdra.dynamics.packing import PackedFrame
from rsdra.dynamics.responses.kinds import probe_for
from rsdra.dynamics.responses.plan import ProbePlan
from rsdra.dynamics.responses.storeys import largest_drift
from rsdra.dynamics.schedule import Schedule, duration_of, lasting_force_warnings, plan_steps
from rsdra.dynamics.settings import (
    DEFAULT_COLLAPSE_DRIFT,
    Damping,
    Integration,
    damped_modes,
    damped_stiffness,
)
from rsdra.structures.mesh import Y
from rsdra.structures.places import require_measurable, require_storeys, tie_warnings
from rsdra.structures.responses import Response
from rsdra.structures.structure import Structure

# Work is counted in element-steps. A batch takes a tenth of a second or so: long beside the Python
# around it, short enough to share out evenly and to keep the progress bar moving.
_WORK_A_BATCH = 5_000_000
# With less than this each, threads cost more than they save.
_LEAST_WORK_A_THREAD = 500_000
_LEANS_OVER = 0.1  # a leaning column is linearised, and past its buckling load finds a false rest beyond this
_LONGER_TO_REFILL = 4  # a batch's lanes run dry at its end
_MOST_ELEMENTS_A_BATCH = 20_000
# A free swing is followed in periods of at most this many steps, however soft the first mode is.
_MOST_STEPS_A_PERIOD = 100_000
_STATUSES = {
    state.RUNNING: Status.COMPLETED,
    state.COLLAPSED: Status.COLLAPSED,
    state.UNCONVERGED: Status.UNCONVERGED,
}


class Analysed(NamedTuple):
    """One entry a sample. The responses hold up to `end_time`, in seconds, where each sample stopped."""

    status: Ints
    responses: dict[str, Floats]
    end_time: Floats
    halvings: Floats  # of the time step
    peak_rotation: Floats  # of any element's chord
    has_gone_on: Bools  # past the end of its time history, towards rest
    peaks: dict[str, Floats]  # of each response that has a history: its largest magnitude
    swings: dict[str, Floats]  # and how far from its place of rest it gets after the end, if that is sought


class Program(NamedTuple):
    """A frame that is packed, with its loads, and ready to run."""

    packed: PackedFrame
    excitations: PackedExcitations


def statuses_of(codes: Floats) -> Ints:
    """From the kernel's."""
    return np.select([codes == code for code in _STATUSES], list(_STATUSES.values())).astype(np.int64)


def _refills(loading: Ints) -> bool:
    """Under one record the lanes of a block yield together, which saves more than refilling them would."""
    return len(loading) > LANES and bool(np.count_nonzero(np.bincount(loading)) * LANES > len(loading))


class NonlinearFrame:
    """Each sample takes one of the `loadings`, which differ only in their records; by default the first.

    There are `schedules` and `warnings` for each of them.
    """

    def __init__(
        self,
        structure: Structure,
        loadings: Sequence[Loading],
        damping: Damping,
        integration: Integration,
        responses: Mapping[str, Response],
    ) -> None:
        self.structure, self.loadings, self.responses = structure, loadings, responses
        self._damping, self._integration = damping, integration
        self.is_dynamic = bool(loadings[0].excitations)
        self._takes = {name: response.take for name, response in responses.items() if not response.period}
        self.probes: dict[str, ProbePlan] = {}
        for name, response in responses.items():
            with located(f"responses.{name}"):
                require_measurable(response, structure)
                if not response.period:
                    self.probes[name] = probe_for(response, structure)
        if integration.collapse_storey_drift:
            require_storeys(structure, "integration.collapse_storey_drift")
        self._damped_stiffness = damped_stiffness(damping, structure)
        self._damped_modes: list[int] = []
        self._warnings: list[CodedWarning] = []
        if self.is_dynamic:
            self._require_dynamics()

        # Nothing above compiles, so that bad input is refused at once.
        self.elastic = ElasticFrame(structure)
        self.periods = self.elastic.periods
        self.schedules = [Schedule()] * len(loadings)
        self.warnings = [
            [*self.elastic.warnings, *tie_warnings(responses, structure), *loading.warnings, *self._warnings]
            for loading in loadings
        ]
        if self.is_dynamic:
            self._plan_steps(self.elastic.nominal)
            more = self._damping_warnings()
            if self._seeks_rest:
                more += lasting_force_warnings(loadings[0], self.schedules[0], structure.nominal_values)
            self.warnings = [[*own, *more] for own in self.warnings]
        self._program = self.program([])

    def refined(self, parts: int) -> "NonlinearFrame":
        """Make a copy whose time steps are each divided into so many parts."""
        frame = copy(self)
        frame.schedules = [schedule.refined(parts) for schedule in self.schedules]
        frame._program = frame.program([])
        return frame

    def brought_to_rest(self) -> "NonlinearFrame":
        """Make a copy that takes the "residual" of each response of which this one takes the "final"."""
        frame = copy(self)
        frame._takes = {name: "residual" if take == "final" else take for name, take in self._takes.items()}
        frame._program = frame.program([])
        return frame

    @property
    def _seeks_rest(self) -> bool:
        return self.is_dynamic and "residual" in self._takes.values()

    def split(self, variables: Columns, loading: Ints, workers: int, more_steps: int = 0) -> list[Ints]:
        """The rows of each batch. Samples that are shaken alike iterate alike, so they share a block."""
        samples, steps = len(loading), np.array([schedule.steps for schedule in self.schedules])[loading]
        amplitudes = [excitation.amplitude for excitation in self.loadings[0].excitations[:1]]
        # The longest go first, so that no lane is left to finish alone.
        order = np.lexsort(
            (Samples(self.structure, variables, samples).evaluate(amplitudes or [0.0])[0], loading, -steps)
        )
        blocks, elements = math.ceil(samples / LANES), max(len(self.structure.mesh.ends), 1)
        work = blocks * LANES * elements * int(steps.mean() + more_steps + 1)
        most = _WORK_A_BATCH * (_LONGER_TO_REFILL if _refills(loading) else 1)
        needed = math.ceil(max(work / most, samples * elements / _MOST_ELEMENTS_A_BATCH))
        threads = max(min(workers, work // _LEAST_WORK_A_THREAD), 1)
        batches = min(threads * math.ceil(needed / threads), blocks)
        # Blocks are dealt out in turn, so that each batch gets its share of the strongly shaken.
        batch_of = np.arange(samples) // (1 if _refills(loading) else LANES) % batches
        return np.split(order[np.argsort(batch_of, kind="stable")], np.cumsum(np.bincount(batch_of))[:-1])

    def analyse(self, variables: Columns, samples: int, loading: Ints | None = None) -> Analysed:
        """`loading` has the number of each sample's."""
        return self.run(self._program, Samples(self.structure, variables, samples), loading)[0]

    def program(self, more: Sequence[ProbePlan]) -> Program:
        """With more probes, after those of the responses."""
        structure, settings, damping = self.structure, self._integration, self._damping
        watched = [largest_drift(structure.storeys, structure)] if settings.collapse_storey_drift else []
        packed = PackedFrame(structure, [*self.probes.values(), *more, *watched])
        if watched:
            limit = {
                "collapse_storey_drift": settings.collapse_storey_drift,
                "storey_drift": packed.probes[-1]["final"],
            }
            packed.block.set(packed.frame, limit)
        packed.block.set(
            packed.frame,
            {
                "newmark_beta": settings.beta,
                "newmark_gamma": settings.gamma,
                "tolerance": settings.tolerance,
                "static_collapse_drift": settings.collapse_drift
                or (_LEANS_OVER if structure.mesh.leaning else math.inf),
                "collapse_drift": settings.collapse_drift or DEFAULT_COLLAPSE_DRIFT,
                "tangent_damped": bool(damping.tangent) or self._damped_stiffness == "tangent",
                "elastic_damped": bool(damping.elastic) or self._damped_stiffness == "elastic",
                "rest.is_sought": self._seeks_rest,
            },
        )
        return Program(packed, PackedExcitations(packed, self.loadings, self.schedules))

    def run(self, program: Program, samples: Samples, loading: Ints | None = None) -> tuple[Analysed, Floats]:
        """Also returns the highest value of each of the program's further probes."""
        packed, frame = program.packed, program.packed.frame
        loading = np.zeros(samples.count, np.int64) if loading is None else loading
        time_step = np.array([schedule.time_step for schedule in self.schedules])[loading]
        samples, status = self.elastic.under_gravity(samples)
        status = np.where(time_step > self._stable_step(samples), state.UNCONVERGED, status)
        inputs = [
            *packed.inputs(samples),
            *program.excitations.inputs(samples, loading),
            (frame["status"], status),
        ]
        inputs += [(frame[name], values) for name, values in self._damping_constants(samples).items()]
        paths = list(Measured._fields)
        if self._seeks_rest:
            period = math.tau / self.elastic.frequencies(samples, [1])[0]
            steps = np.minimum(np.ceil(period / time_step), _MOST_STEPS_A_PERIOD)
            inputs.append((frame["rest.steps_per_period"], steps))
            paths += [f"in_history.{name}" for name in Measured._fields]
        outputs = [
            frame[name] for name in ("status", "end_time", "halvings", "peak_rotation", "rest.periods")
        ]
        outputs += [probe[path] for path in paths for probe in packed.probes]
        results = packed.run(run_job, ANALYSE, samples.count, inputs, outputs, _refills(loading))

        codes, end_time, halvings, peak_rotation, periods = results[:5]
        has_gone_on = periods > 0
        duration = np.array([schedule.steps for schedule in self.schedules])[loading] * time_step
        measured = results[5:].reshape(len(paths), -1, samples.count)
        # Whatever happens on the way to rest, the other takes are those of the time history.
        last, highest_since, lowest_since = measured[:3]
        final, highest, lowest = np.where(has_gone_on, measured[-3:], measured[:3])
        peak = np.maximum(highest, -lowest) if self.is_dynamic else final
        swing = np.where(has_gone_on, np.maximum(highest_since - last, last - lowest_since), 0.0)
        taken = {"peak": peak, "max": highest, "min": lowest, "final": final, "residual": last}
        rows = {name: row for row, name in enumerate(self.probes)}
        responses = {
            name: math.tau / self.elastic.frequencies(samples, [response.period])[0]
            if response.period
            else taken[self._takes[name]][rows[name]]
            for name, response in self.responses.items()
        }
        analysed = Analysed(
            statuses_of(codes),
            responses,
            np.where(has_gone_on, duration, end_time),
            halvings,
            peak_rotation,
            has_gone_on,
            peaks={name: peak[row] for name, row in rows.items()},
            swings={name: swing[row] for name, row in rows.items()},
        )
        return analysed, np.maximum(highest, highest_since)[len(rows) :]

    def _require_dynamics(self) -> None:
        excitations = self.loadings[0].excitations
        directions = self.structure.mesh.directions[: self.structure.mesh.equations]
        moves = self.structure.has_mass()[: len(directions)]
        if all(excitation.freedom is None for excitation in excitations):
            moves &= np.isin(directions, [excitation.direction for excitation in excitations])
        if not moves.any():
            raise InputError(
                "the frame has no mass that the loading could move. Give `masses`, a section's "
                "`density`, a member's `weight` or the grid's `floor_weight`",
                "frame",
            )
        if (
            any(each.freedom is None and each.direction == Y for each in excitations)
            and not (moves & (directions == Y)).any()
        ):
            self._warnings.append(
                caution(
                    "no-vertical-mass",
                    "The frame has no mass in y, so the `vertical` record has no effect. Floor masses act "
                    "in x alone.",
                )
            )
        duration_of(self.loadings[0], self._integration)
        if self._damping.ratio is not None:
            self._damped_modes = list(damped_modes(self._damping, self.structure))
            self.structure.require_mode(max(self._damped_modes), "damping.modes")

    def _plan_steps(self, nominal: Samples) -> None:
        limits = (self.periods[0], self._stable_step(nominal).item(), self.structure.has_camber)
        plans = [
            plan_steps(loading, self._integration, nominal.variables, *limits) for loading in self.loadings
        ]
        self.schedules = [schedule for schedule, _ in plans]
        self.warnings = [[*own, *more] for own, (_, more) in zip(self.warnings, plans, strict=True)]

    def _damping_warnings(self) -> list[CodedWarning]:
        if not self._damping.given():
            return [caution("undamped", "The study has no [damping], so the frame is undamped.")]
        constants = self._damping_constants(self.elastic.nominal)
        return isolation_warnings(
            self.structure,
            self._damping,
            constants["mass_damping"].item(),
            constants["initial_damping"].item(),
        )

    def _stable_step(self, samples: Samples) -> Floats:
        margin = 0.5 * self._integration.gamma - self._integration.beta
        if margin <= 0 or not self.is_dynamic:
            return np.full(samples.count, math.inf)
        return 1.0 / (math.sqrt(margin) * self.elastic.frequencies(samples, [self.structure.mode_count])[0])

    def _damping_constants(self, samples: Samples) -> dict[str, Floats]:
        damping = self._damping
        keys = ("mass", "tangent", "initial", "elastic")
        *given, ratio = samples.evaluate([*(getattr(damping, key) for key in keys), damping.ratio or 0.0])
        constants = {f"{key}_damping": values for key, values in zip(keys, given, strict=True)}
        if self._damped_modes:
            first, second = self.elastic.frequencies(samples, self._damped_modes)
            stiffness = 2.0 * ratio / (first + second)
            constants |= {
                "mass_damping": stiffness * first * second,
                f"{self._damped_stiffness}_damping": stiffness,
            }
            # The frequencies are those of the frame with its links, so the ratio needs them damped too.
            if self._damped_stiffness == "elastic":
                constants["link_damping"] = stiffness
        return constants

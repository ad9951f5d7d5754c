"""A model with its loads, as a function from samples to the outcomes of their time histories."""

import math
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Columns, Floats, Ints
from rsdra.core.errors import InputError
from rsdra.core.warnings import CodedWarning, caution
from rsdra.dynamics.batches import batches_of, refills_lanes
from rsdra.dynamics.damping import Rayleigh
from rsdra.dynamics.elastic import ElasticFrame
from rsdra.dynamics.excitations import (
    Motions,
    ScheduledLoading,
    amplitudes_of,
    excitation_inputs,
    pack_excitations,
)
from rsdra.dynamics.isolation import isolation_warnings
from rsdra.dynamics.kernel import state
from rsdra.dynamics.kernel.block import Place
from rsdra.dynamics.kernel.driver import ANALYSE, run_job
from rsdra.dynamics.kernel.probes import Measured
from rsdra.dynamics.loading import Loading
from rsdra.dynamics.model import DiscreteModel, require_mode
from rsdra.dynamics.nodes import Y
from rsdra.dynamics.outcomes import Analysed, statuses_of, takes_of
from rsdra.dynamics.packing import PackedFrame
from rsdra.dynamics.responses.plan import ProbePlan
from rsdra.dynamics.responses.storeys import largest_drift
from rsdra.dynamics.running import Inputs
from rsdra.dynamics.samples import Samples
from rsdra.dynamics.schedule import Schedule, duration_of, lasting_force_warnings, plan_steps
from rsdra.dynamics.settings import DEFAULT_COLLAPSE_DRIFT, Integration

# A free swing is followed in periods of at most this many steps, however soft the first mode is.
_MOST_STEPS_PER_PERIOD = 100_000


class Program(NamedTuple):
    """It holds a model that is packed, and the rows of its excitations. It serves any of their records."""

    packed: PackedFrame
    excitations: Place


class NonlinearFrame:
    """Each sample takes one of the `loadings`, which differ only in their records; by default the first.

    There are `schedules` and `warnings` for each of them. Without any excitation, the analysis is static.
    """

    def __init__(self, model: DiscreteModel, loadings: Sequence[Loading], integration: Integration) -> None:
        self.model = model
        self._integration = integration
        self._scheduled = [ScheduledLoading(loading, Schedule()) for loading in loadings]
        self.is_dynamic = bool(loadings[0].excitations)
        self.probes = {name: output.probe for name, output in model.outputs.items() if output.probe}
        self._takes = {name: model.outputs[name].take for name in self.probes}
        if self.is_dynamic:
            self._require_dynamics()

        # Nothing above compiles, so that bad input is refused at once.
        self.elastic = ElasticFrame(model)
        self.periods = self.elastic.periods
        self.warnings = [[*self.elastic.warnings, *loading.warnings] for loading in loadings]
        if self.is_dynamic:
            self._plan_steps()
        self._program = self.program([])

    @property
    def loadings(self) -> list[Loading]:
        """Lists the loadings that a sample may take."""
        return [each.loading for each in self._scheduled]

    @property
    def schedules(self) -> list[Schedule]:
        """Lists the time steps of each loading."""
        return [each.schedule for each in self._scheduled]

    def under(self, number: int) -> "NonlinearFrame":
        """Makes a copy that has only one of the loadings. It shares everything that was packed."""
        frame = copy(self)
        frame._scheduled = [self._scheduled[number]]
        frame.warnings = [self.warnings[number]]
        return frame

    def refined(self, parts: int) -> "NonlinearFrame":
        """Makes a copy whose time steps are each divided into so many parts."""
        frame = copy(self)
        frame._scheduled = [replace(each, schedule=each.schedule.refined(parts)) for each in self._scheduled]
        return frame

    def brought_to_rest(self) -> "NonlinearFrame":
        """Makes a copy that takes the "residual" of each response of which this one takes the "final"."""
        frame = copy(self)
        frame._takes = {name: "residual" if take == "final" else take for name, take in self._takes.items()}
        frame._program = frame.program([])
        return frame

    @property
    def _seeks_rest(self) -> bool:
        return self.is_dynamic and "residual" in self._takes.values()

    def split(self, variables: Columns, motions: Motions, workers: int, more_steps: int = 0) -> list[Ints]:
        """Returns the samples of each batch. Each costs `more_steps` beside those of its time history."""
        samples, leading = Samples(variables, len(motions.loading)), self.loadings[0].excitations[:1]
        amplitudes = amplitudes_of(leading, samples, motions).sum(axis=0)
        steps = np.array([schedule.steps for schedule in self.schedules])[motions.loading] + more_steps
        elements = sum(len(member.ends) for member in self.model.members.values())
        return batches_of(motions.loading, amplitudes, steps, max(elements, 1), workers)

    def analyse(self, variables: Columns, samples: int, motions: Motions | None = None) -> Analysed:
        """Analyses so many samples. Without `motions`, all take the first loading as it is."""
        return self.run(self._program, Samples(variables, samples), motions)[0]

    def program(self, more: Sequence[ProbePlan]) -> Program:
        """Packs the model with the probes of its responses, followed by these."""
        model, settings = self.model, self._integration
        probes = [*self.probes.values(), *more]
        if settings.collapse_storey_drift:
            probes.append(largest_drift([model.nodes[floor] for floor in model.floors]))
        packed = PackedFrame(model, probes)
        fields = {
            "newmark_beta": settings.beta,
            "newmark_gamma": settings.gamma,
            "tolerance": settings.tolerance,
            "static_collapse_drift": settings.collapse_drift or model.static_rotation_limit,
            "collapse_drift": settings.collapse_drift or DEFAULT_COLLAPSE_DRIFT,
            "elastic_damped": any(damping.acts_on("elastic") for damping in model.dampings),
            "rest.is_sought": self._seeks_rest,
        }
        packed.block.set(packed.frame, fields)
        if limit := settings.collapse_storey_drift:
            packed.block.set(
                packed.frame, {"collapse_storey_drift": limit, "storey_drift": packed.probes[-1]["final"]}
            )
        for kind in ("tangent", "elastic"):
            packed.block.set(packed.dampings, {f"on_{kind}": [each.acts_on(kind) for each in model.dampings]})
        return Program(packed, pack_excitations(packed, self.loadings[0].excitations))

    def run(
        self, program: Program, samples: Samples, motions: Motions | None = None
    ) -> tuple[Analysed, Floats]:
        """Returns the outcomes, and the highest value of each of the program's further probes."""
        packed = program.packed
        motions = motions or Motions.as_given(samples.count)
        time_step, steps, _ = np.array(self.schedules)[motions.loading].T
        of_loads, levels = excitation_inputs(
            packed.frame, program.excitations, self._scheduled, samples, motions
        )
        samples, status = self.elastic.under_gravity(samples)
        status = np.where(time_step > self._stable_step(samples), state.UNCONVERGED, status)
        inputs = [
            *packed.inputs(samples),
            *of_loads,
            *self._damping_inputs(packed, samples),
            (packed.frame["status"], status),
        ]
        paths = list(Measured._fields)
        if self._seeks_rest:
            period = math.tau / self.elastic.frequencies(samples, [1])[0]
            steps_per_period = np.minimum(np.ceil(period / time_step), _MOST_STEPS_PER_PERIOD)
            inputs.append((packed.frame["rest.steps_per_period"], steps_per_period))
            paths += [f"in_history.{name}" for name in Measured._fields]
        of_frame = ("status", "end_time", "halvings", "peak_rotation", "rest.periods")
        outputs = [packed.frame[name] for name in of_frame]
        outputs += [probe[path] for path in paths for probe in packed.probes]
        results = packed.runner.run(
            run_job, ANALYSE, samples.count, inputs, outputs, refills_lanes(motions.loading), levels
        )

        codes, end_time, halvings, peak_rotation, periods = results[: len(of_frame)]
        has_gone_on = periods > 0
        measured = results[len(of_frame) :].reshape(len(paths), -1, samples.count)
        takes = takes_of(measured, has_gone_on, self.is_dynamic)
        rows = {name: row for row, name in enumerate(self.probes)}
        responses = {
            name: takes[self._takes[name]][rows[name]]
            if output.probe
            else math.tau / self.elastic.frequencies(samples, [output.mode])[0]
            for name, output in self.model.outputs.items()
        }
        analysed = Analysed(
            statuses_of(codes),
            responses,
            np.where(has_gone_on, steps * time_step, end_time),
            halvings,
            peak_rotation,
            has_gone_on,
            peaks={name: takes["peak"][row] for name, row in rows.items()},
            swings={name: takes["swing"][row] for name, row in rows.items()},
        )
        return analysed, takes["highest"][len(rows) :]

    def _require_dynamics(self) -> None:
        model, excitations = self.model, self.loadings[0].excitations
        moves = model.has_mass[: model.equations]
        if all(excitation.freedom is None for excitation in excitations):
            shaken = [excitation.direction for excitation in excitations]
            moves = moves & np.isin(model.directions[: model.equations], shaken)
        if not moves.any():
            raise InputError(
                "the frame has no mass that the loading could move. Give `masses`, a section's "
                "`density`, a member's `weight` or the grid's `floor_weight`",
                "frame",
            )
        duration_of(self.loadings[0], self._integration)
        for damping in model.dampings:
            if damping.ratio is not None:
                require_mode(max(damping.modes), model.mode_count, "damping.modes")

    def _plan_steps(self) -> None:
        """Chooses each loading's time step, and adds the warnings that only a time history can have."""
        model, nominal = self.model, self.elastic.nominal
        limits = (self.periods[0], self._stable_step(nominal).item(), model.may_buckle)
        plans = [plan_steps(each, self._integration, nominal.variables, *limits) for each in self.loadings]
        self._scheduled = [
            replace(each, schedule=plan[0]) for each, plan in zip(self._scheduled, plans, strict=True)
        ]
        of_mass, of_all = self._mass_warnings(), self._damping_warnings()
        if self._seeks_rest:
            of_all += lasting_force_warnings(self.loadings[0], self.schedules[0], nominal.variables)
        for warnings, (_, of_steps) in zip(self.warnings, plans, strict=True):
            warnings += [*of_mass, *of_steps, *of_all]

    def _mass_warnings(self) -> list[CodedWarning]:
        is_lifted = any(each.freedom is None and each.direction == Y for each in self.loadings[0].excitations)
        has_mass_in_y = (self.model.has_mass & (self.model.directions == Y))[: self.model.equations].any()
        if has_mass_in_y or not is_lifted:
            return []
        message = (
            "The frame has no mass in y, so the `vertical` record has no effect. Floor masses act in x alone."
        )
        return [caution("no-vertical-mass", message)]

    def _damping_warnings(self) -> list[CodedWarning]:
        factors = self._damping_factors(self.elastic.nominal)
        numbers = {
            damping: {term: value.item() for term, value in own.items()} for damping, own in factors.items()
        }
        return isolation_warnings(self.model, numbers)

    def _stable_step(self, samples: Samples) -> Floats:
        """Finds the longest stable step of Newmark's method, 1 / (ω √(γ/2 - β)) for the highest ω."""
        margin = 0.5 * self._integration.gamma - self._integration.beta
        if margin <= 0 or not self.is_dynamic:
            return np.full(samples.count, math.inf)
        return 1.0 / (math.sqrt(margin) * self.elastic.frequencies(samples, [self.model.mode_count])[0])

    def _damping_factors(self, samples: Samples) -> dict[Rayleigh, dict[str, Floats]]:
        frequencies = cache(partial(self.elastic.frequencies, samples))
        return {damping: damping.factors(samples, frequencies) for damping in self.model.dampings}

    def _damping_inputs(self, packed: PackedFrame, samples: Samples) -> Inputs:
        if not self.is_dynamic:
            return []
        factors = self._damping_factors(samples)
        inputs: Inputs = [(packed.frame["mass_damping"], factors[self.model.damping]["mass"])]
        for kind in ("initial", "tangent", "elastic"):
            inputs.append((packed.dampings[kind], [own[kind] for own in factors.values()]))
        return inputs

"""A frame with its loads and responses, as a function from samples to outcomes."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from rsdra.arrays import Columns, Floats, Ints
from rsdra.dynamics.gauges import Gauge, gauge_for
from rsdra.dynamics.kernel import layout
from rsdra.dynamics.kernel.driver import analyse
from rsdra.dynamics.kernel.lanes import LANES
from rsdra.dynamics.kernel.modes import find_eigenvalues
from rsdra.dynamics.loading import Loading
from rsdra.dynamics.packing import Batch
from rsdra.dynamics.schedule import Schedule, duration_of, plan_steps
from rsdra.dynamics.settings import Damping, Integration
from rsdra.errors import InputError, located
from rsdra.outcomes import Outcomes, Status
from rsdra.schema import evaluate
from rsdra.structures.responses import PERIODS_REPORTED, Response
from rsdra.structures.structure import Structure

DEFAULT_COLLAPSE_DRIFT = 0.2

# A batch of this many element-steps takes a tenth of a second or so: long beside the Python
# around it, short enough to share out evenly and to keep the progress bar moving.
_WORK_A_BATCH = 4_000_000
_MOST_ELEMENTS_A_BATCH = 20_000
_STATUSES = {
    layout.RUNNING: Status.COMPLETED,
    layout.COLLAPSED: Status.COLLAPSED,
    layout.UNCONVERGED: Status.UNCONVERGED,
}


class Analysed(NamedTuple):
    """A batch after the kernel has run. Responses hold up to where each sample stopped."""

    batch: Batch
    responses: dict[str, Floats]
    status: Ints

    @property
    def end_time(self) -> Floats:
        return self.batch.get(self.batch.run, "end_time").ravel()


class FrameModel:
    def __init__(
        self,
        structure: Structure,
        loading: Loading,
        damping: Damping,
        integration: Integration,
        responses: Mapping[str, Response],
    ) -> None:
        self.structure, self.loading, self.responses = structure, loading, responses
        self._damping, self._integration = damping, integration
        self.is_dynamic, self.keeps_shape = bool(loading.excitations), structure.keeps_shape
        self._points = np.concatenate([np.empty((0, 2)), *(e.points for e in loading.excitations)])
        self.gauges: dict[str, Gauge] = {}
        for name, response in responses.items():
            with located(f"responses.{name}"):
                structure.require_measurable(response)
            if not response.period:
                self.gauges[name] = gauge_for(response, structure)
        self._damped_modes: list[int] = []
        if loading.excitations:
            self._require_dynamics()

        # Nothing above compiles, so that bad input is refused at once.
        nominal = Batch(structure, structure.nominal_values, 1)
        reported = range(1, min(self.structure.mode_count, PERIODS_REPORTED) + 1)
        self.periods = [math.tau / omega.item() for omega in _frequencies(nominal, reported)]
        self.schedule, self.warnings = Schedule(), [*structure.doubts(), *loading.warnings]
        if loading.excitations:
            stable_step = self._stable_step(nominal).item()
            self.schedule, warnings = plan_steps(
                loading, integration, structure.nominal_values, self.periods[0], stable_step
            )
            self.warnings += warnings
            if not damping.given():
                self.warnings.append("The study has no [damping], so the frame is undamped.")

    @property
    def batch_size(self) -> int:
        elements = max(len(self.structure.mesh.ends), 1)
        samples = min(_WORK_A_BATCH / (self.schedule.steps + 1), _MOST_ELEMENTS_A_BATCH) / elements
        return LANES * math.ceil(samples / LANES)

    def likeness(self, variables: Columns, samples: int) -> Floats:
        """Lanes that are shaken alike yield and iterate together."""
        amplitudes = [excitation.amplitude for excitation in self.loading.excitations[:1]]
        return evaluate(amplitudes or [0.0], variables, samples).ravel()

    def __call__(self, variables: Columns, samples: int) -> Outcomes:
        _, responses, status = self.analyse(variables, samples)
        completed = status == Status.COMPLETED
        return Outcomes({n: np.where(completed, v, np.nan) for n, v in responses.items()}, status)

    def derivatives(self, point: Columns, names: Sequence[str], order: int) -> None:
        """Nonlinear responses have only finite differences."""

    def analyse(self, variables: Columns, samples: int, recorded: Sequence[Gauge] | None = None) -> Analysed:
        """With `recorded`, the batch keeps the history of the responses and then of those gauges."""
        batch = Batch(self.structure, variables, samples)
        gauges = [*self.gauges.values(), *(recorded or [])]
        batch.attach_gauges(gauges, 0 if recorded is None else self.schedule.steps + 1)
        batch.attach_excitations(self.loading.excitations)
        self._set_integration(batch)
        self._set_damping(batch, variables)
        batch.set(batch.run, track_energy=any(gauge.kind == layout.ENERGY for gauge in gauges))
        analyse(batch.memory(), self._points)

        codes = batch.get(batch.run, "status")[0]
        status = np.select([codes == code for code in _STATUSES], list(_STATUSES.values()))
        return Analysed(batch, self._read_responses(batch), status.astype(np.int64))

    def _require_dynamics(self) -> None:
        directions = self.structure.mesh.directions[: self.structure.mesh.equations]
        moves = self.structure.has_mass()[: len(directions)]
        if all(excitation.freedom is None for excitation in self.loading.excitations):
            moves &= np.isin(directions, [e.direction for e in self.loading.excitations])
        if not moves.any():
            raise InputError(
                "the frame has no mass that the loading could move. Give `masses`, a section's "
                "`density`, a member's `weight` or the grid's `floor_weight`",
                "frame",
            )
        duration_of(self.loading, self._integration)
        if self._damping.ratio is not None:
            self._damped_modes = list(self._damping.modes or (1, min(2, self.structure.mode_count)))
            self.structure.require_mode(max(self._damped_modes), "damping.modes")

    def _stable_step(self, batch: Batch) -> Floats:
        margin = 0.5 * self._integration.gamma - self._integration.beta
        if margin <= 0:
            return np.full(batch.samples, math.inf)
        return 1.0 / (math.sqrt(margin) * _frequencies(batch, [self.structure.mode_count])[0])

    def _set_integration(self, batch: Batch) -> None:
        settings = self._integration
        is_unstable = self.schedule.steps and self.schedule.time_step > self._stable_step(batch)
        batch.set(
            batch.run,
            status=np.where(is_unstable, layout.UNCONVERGED, layout.RUNNING),
            steps=self.schedule.steps,
            time_step=self.schedule.time_step,
            newmark_beta=settings.beta,
            newmark_gamma=settings.gamma,
            tolerance=settings.tolerance,
            static_collapse_drift=settings.collapse_drift or math.inf,
            collapse_drift=settings.collapse_drift or DEFAULT_COLLAPSE_DRIFT,
        )

    def _set_damping(self, batch: Batch, variables: Columns) -> None:
        damping = self._damping
        constants = [damping.mass, damping.tangent, damping.initial, damping.ratio or 0.0]
        mass, tangent, initial, ratio = evaluate(constants, variables, batch.samples)
        is_tangent = bool(damping.tangent) or damping.stiffness == "tangent"
        if self._damped_modes:
            first, second = _frequencies(batch, self._damped_modes)
            stiffness = 2.0 * ratio / (first + second)
            mass = stiffness * first * second
            tangent, initial = (stiffness, initial) if is_tangent else (tangent, stiffness)
        batch.set(
            batch.run,
            mass_damping=mass,
            tangent_damping=tangent,
            initial_damping=initial,
            tangent_damped=is_tangent,
        )

    def _read_responses(self, batch: Batch) -> dict[str, Floats]:
        final, highest, lowest = (batch.get(batch.probes, k) for k in ("final", "highest", "lowest"))
        peak = np.maximum(highest, -lowest) if self.schedule.steps else final
        taken = {"peak": peak, "max": highest, "min": lowest, "final": final}
        rows = {name: row for row, name in enumerate(self.gauges)}
        return {
            name: math.tau / _frequencies(batch, [response.period])[0]
            if response.period
            else taken[response.take][rows[name]]
            for name, response in self.responses.items()
        }


def _frequencies(batch: Batch, modes: Sequence[int]) -> Floats:
    """Circular frequencies, as (modes, samples)."""
    batch.ask_for_modes(modes)
    if modes:
        find_eigenvalues(batch.memory())
    return np.sqrt(batch.get(batch.modes, "eigenvalue"))

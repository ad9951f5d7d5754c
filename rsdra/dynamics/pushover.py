"""A frame as a function from samples to their pushover curves."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Bools, Columns, Floats, Ints
from rsdra.core.errors import InputError, require_known
from rsdra.core.model import Status
from rsdra.core.warnings import CodedWarning, caution
from rsdra.dynamics.elastic import ElasticFrame
from rsdra.dynamics.kernel import state
from rsdra.dynamics.kernel.block import Place
from rsdra.dynamics.kernel.pushover import Control, push_job
from rsdra.dynamics.model import DiscreteModel
from rsdra.dynamics.nodes import X, height_between
from rsdra.dynamics.outcomes import statuses_of
from rsdra.dynamics.packing import PackedFrame
from rsdra.dynamics.responses.plan import ProbePlan
from rsdra.dynamics.samples import Samples
from rsdra.dynamics.settings import Push

_MOST_STEPS = 4  # times `Push.steps`, which are sized on the elastic frame
_ULTIMATE = 0.8  # of the peak, by FEMA P-695
_MOST_POINTS_PER_BATCH = 1_000_000


class Curves(NamedTuple):
    """Each array has a column or an entry for each sample. A curve has `points` rows, and NaN below them.

    `ultimate_drift` is where the base shear has fallen to 80 % of its peak; the curve's end, if it has not.
    """

    status: Ints
    roof_drift: Floats
    base_shear: Floats
    points: Ints
    peak_base_shear: Floats
    overstrength: Floats
    yield_drift: Floats
    ultimate_drift: Floats
    has_fallen: Bools
    peak_rotation: Floats

    @property
    def ductility(self) -> Floats:
        """Gives the period-based ductility of FEMA P-695."""
        with np.errstate(all="ignore"):
            return self.ultimate_drift / self.yield_drift


class PushProgram(NamedTuple):
    """It holds a frame that is packed for its pushover. `shares` are by the model's free freedoms."""

    packed: PackedFrame
    push: Place
    shares: Place
    curve: Place


class PushedFrame:
    """It pushes samples of a model over. Its errors name the keys of the `Push`."""

    def __init__(self, model: DiscreteModel, settings: Push) -> None:
        self.model = model
        self.settings = settings
        heights = model.heights()
        top = model.floors[-1] if model.floors else max(heights, key=heights.__getitem__)
        self.roof = settings.node or top
        self._base = model.floors[0] if model.floors else min(heights, key=heights.__getitem__)
        self._is_lateral = model.directions[: model.equations] == X
        self._forces = settings.pattern if isinstance(settings.pattern, Mapping) else {}
        self._pushed = [self._sway_of(node, "push.pattern") for node in self._forces]
        self._roof = self._sway_of(self.roof, "push.node")
        if heights[self.roof] <= heights[self._base]:
            raise InputError(f"the roof must lie above the base, and {self.roof!r} does not", "push.node")
        if not (self._forces or model.has_mass[: model.equations][self._is_lateral].any()):
            raise InputError(
                "needs mass in x; without any, give the forces' proportions by node", "push.pattern"
            )
        if self._forces and not model.nominal.evaluate(list(self._forces.values())).sum() > 0:
            raise InputError("must add up to more than zero; `reverse` pushes the other way", "push.pattern")
        # Nothing above compiles, so that bad input is refused at once.
        self.elastic = ElasticFrame(model)
        self._program = self.program([])
        self.batch_size = max(_MOST_POINTS_PER_BATCH // (_MOST_STEPS * settings.steps), 1)

    def _sway_of(self, node: str, key: str) -> int:
        require_known("node", node, self.model.nodes, key)
        if (freedom := int(self.model.nodes[node].freedoms[X])) >= self.model.equations:
            raise InputError(f"node {node!r} cannot move in x", key)
        return freedom

    def program(self, probes: Sequence[ProbePlan]) -> PushProgram:
        """Packs the model for a pushover, with these probes."""
        packed, settings = PackedFrame(self.model, probes, Control), self.settings
        block = packed.block
        push, shares = block.reserve(state.PushState), block.reserve(state.Share, len(packed.free.offsets))
        curve = block.reserve(state.CurvePoint, _MOST_STEPS * settings.steps + 1)
        block.set(packed.frame, {"push": push})
        block.set(shares[packed.equations], {"is_lateral": self._is_lateral})
        block.set(
            push,
            {"shares": shares, "curve": curve, "roof": packed.equations[self._roof], "steps": settings.steps},
        )
        block.set(
            push, {"is_modal": settings.pattern == "modal", "direction": -1.0 if settings.reverse else 1.0}
        )
        return PushProgram(packed, push, shares[packed.equations], curve)

    def analyse(self, variables: Columns, count: int, program: PushProgram | None = None) -> Curves:
        """Pushes so many samples over.

        A curve that has passed its peak is completed however it ends, as a whole frame may snap back.
        """
        packed, push, shares, curve = program or self._program
        settings, nodes = self.settings, self.model.nodes
        samples, start = self.elastic.under_gravity(Samples(variables, count))
        height = height_between(nodes[self._base], nodes[self.roof], samples)
        forces = np.zeros((len(self._is_lateral), count))
        np.add.at(forces, self._pushed, samples.evaluate(list(self._forces.values())))
        inputs = [
            *packed.inputs(samples),
            (packed.frame["status"], start),
            (push["target"], settings.to * height),
        ]
        inputs += [(shares["force"], forces), (shares["profile"], self._profile(samples))]
        outputs = [packed.frame[name] for name in ("status", "step", "peak_rotation")]
        outputs += [push[name] for name in ("mass", "participation", "modal_mass", "eigenvalue")]
        outputs += [shares[self._roof]["mode"], curve["sway"], curve["base_shear"]]
        results = packed.runner.run(push_job, 0, count, inputs, outputs)
        codes, last, peak_rotation, mass, participation, modal_mass, eigenvalue, at_roof = results[:8]

        points = last.astype(np.int64) + 1
        sway, shear = results[8:].reshape(2, -1, count)
        drift, shear = _trimmed(sway / height, shear, points, settings.to)
        peak, ultimate, has_fallen = _peak_and_ultimate(drift, shear, points)
        with np.errstate(all="ignore"):
            period = np.maximum(math.tau / np.sqrt(eigenvalue), settings.period or 0.0)
            by_period = at_roof * participation / modal_mass * peak / mass * (period / math.tau) ** 2 / height
            yield_drift = np.where(mass > 0, by_period, peak * drift[1] / shear[1])
        status = statuses_of(codes)
        is_cut_short = (points == len(drift)) & (drift[-1] < settings.to) & (status == Status.COMPLETED)
        status = np.where(
            shear[points - 1, np.arange(count)] < peak,
            Status.COMPLETED,
            np.where(is_cut_short, Status.UNCONVERGED, status),
        )
        overstrength = peak / samples.evaluate([settings.design_shear or math.nan])[0]
        return Curves(
            status, drift, shear, points, peak, overstrength, yield_drift, ultimate, has_fallen, peak_rotation
        )

    def warnings_of(self, curves: Curves) -> list[CodedWarning]:
        """Warns if the curve of one sample ends too early for its figures."""
        if curves.status.item() != Status.COMPLETED or curves.has_fallen.item():
            return []
        end = curves.roof_drift[curves.points.item() - 1, 0]
        is_rising = curves.base_shear[curves.points.item() - 1, 0] == curves.peak_base_shear.item()
        lower = "peak and the ductility are lower bounds" if is_rising else "ductility is a lower bound"
        message = f"The base shear has not fallen by a fifth at a roof drift of {end:.4g}, so the {lower}."
        return [caution("pushover-short", message)]

    def _profile(self, samples: Samples) -> Floats:
        """Gives what multiplies the mass of each free freedom, unless the pattern is modal or given."""
        is_lateral = self._is_lateral[:, None]
        if self.settings.pattern != "triangular":
            return np.where(is_lateral & (self.settings.pattern == "uniform"), 1.0, 0.0)
        nodes = self.model.nodes
        levels = dict(zip(nodes, samples.evaluate([node.y for node in nodes.values()]), strict=True))
        profile = np.zeros((len(self.model.directions), samples.count))
        for (first, second), ends in self.model.members.values():
            profile[ends[:, X]] = np.linspace(levels[first], levels[second], len(ends), endpoint=False)
        for name, node in nodes.items():
            profile[node.freedoms[X]] = levels[name]
        return np.where(is_lateral, profile[: self.model.equations] - levels[self._base], 0.0)


def _trimmed(drift: Floats, shear: Floats, points: Ints, end: float) -> tuple[Floats, Floats]:
    """Cuts the last step back to the drift that was asked for, or to where no strength is left."""
    last, before = ((rows, np.arange(len(points))) for rows in (points - 1, np.maximum(points - 2, 0)))
    with np.errstate(all="ignore"):
        to_end = np.where(drift[last] > end, (end - drift[before]) / (drift[last] - drift[before]), 1.0)
        share = np.minimum(
            to_end, np.where(shear[last] < 0, shear[before] / (shear[before] - shear[last]), 1.0)
        )
    for values in (drift, shear):
        values[last] = values[before] + share * (values[last] - values[before])
        values[np.arange(len(values))[:, None] >= points] = np.nan
    drift[last], shear[last] = (
        np.where(to_end <= share, np.minimum(drift[last] * (1 + 1e-12), end), drift[last]),
        np.maximum(shear[last], 0.0),
    )
    return drift, shear


def _peak_and_ultimate(drift: Floats, shear: Floats, points: Ints) -> tuple[Floats, Floats, Bools]:
    each, top = np.arange(len(points)), np.nanargmax(shear, axis=0)
    level = _ULTIMATE * shear[top, each]
    is_below = (np.arange(len(shear))[:, None] > top) & (shear < level)
    after, before = (is_below.argmax(axis=0), each), (is_below.argmax(axis=0) - 1, each)
    with np.errstate(all="ignore"):
        share = (shear[before] - level) / (shear[before] - shear[after])
        crossing = drift[before] + share * (drift[after] - drift[before])
    return (
        shear[top, each],
        np.where(is_below.any(axis=0), crossing, drift[points - 1, each]),
        is_below.any(axis=0),
    )

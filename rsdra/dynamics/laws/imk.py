"""One rigid-plastic hinge of Ibarra, Medina and Krawinkler, with the cyclic rules of OpenSees's IMKBilin.

On either side, x is the plastic rotation towards that side. The moment is bounded by the lower of a
hardening line Q + H x and a softening line P - S x, but never by less than the residual R; past the
ultimate rotation a steep line takes even that away. An excursion's work weakens the opposite side.
That side cannot be reached until the excursion is over, so it is weakened as the work is done.
"""

from collections.abc import Mapping
from typing import NamedTuple

from rsdra.core.arrays import Floats
from rsdra.core.schema import Range
from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.lanes import Lanes, Mask, any_lane, broadcast, copysign, maximum, minimum, select
from rsdra.dynamics.kernel.rows import Row
from rsdra.dynamics.laws.hinges import ON_SURFACE
from rsdra.dynamics.laws.law import NEVER

_DROP = 0.005  # of the ultimate rotation: how much further it takes to lose all strength

CAP = Range("from 1 up to 10", 1.0, 10.0, True)
RESIDUAL = Range("from 0 to 1", 0.0, 1.0 + 1e-12, True)


class Backbone(NamedTuple):
    """It holds the lines that bound the moment on one side."""

    strength: Lanes  # Y, from which Q starts again at each weakening
    hardening_intercept: Lanes  # Q
    hardening: Lanes  # H
    softening_intercept: Lanes  # P
    softening: Lanes  # S
    residual: Lanes  # R


class ImkHinge(Row):
    """`flow` and `slope` belong to the trial state; the rest is committed."""

    highest: Lanes  # the moments between which it is rigid
    lowest: Lanes
    moment: Lanes
    heading: Lanes  # ±1, the side of the excursion under way; 0 before the first yield
    has_crossed: Mask  # the moment has changed its sign since the last flow
    plastic: Lanes
    flow: Lanes
    slope: Lanes  # of the bound, where the flow ends
    positive: Backbone
    negative: Backbone
    opposite: Backbone  # as it was when the excursion began
    virgin: Backbone
    drop_intercept: Lanes
    drop: Lanes
    strength_energy: Lanes  # the work that exhausts each mode of deterioration
    cap_energy: Lanes
    work: Lanes
    excursion_work: Lanes
    is_exhausted: Mask

    @inlined
    def overloaded(self, moment: Lanes) -> Mask:
        """Finds the lanes in which the hinge must flow under this moment."""
        return (moment > self.highest) | (moment < self.lowest)

    @compiled
    def return_mapping(self, moment: Lanes, stiffness: Lanes) -> tuple[Lanes, Lanes]:
        """Finds the least flow at which moment - stiffness · flow meets the bound, and the slope there.

        Where the bound falls faster than the moment, it snaps through to the next branch that holds.
        """
        side = select(moment > 0.0, self.positive, self.negative)
        load = _Load(abs(moment), stiffness, copysign(1.0, moment) * self.plastic)
        excess = load.moment - side.hardening_intercept - side.hardening * load.start
        found = (maximum(excess, 0.0) / (stiffness + side.hardening), side.hardening)
        found = _down_to_line(load, found, side.softening_intercept, side.softening)
        found = _down_to_line(load, found, self.virgin.softening_intercept, self.virgin.softening)
        found = _up_to_floor(load, found, side.residual)
        found = _down_to_line(load, found, self.drop_intercept, self.drop)
        flow, slope = _up_to_floor(load, found, broadcast(0.0))
        return select(self.overloaded(moment), copysign(flow, moment), 0.0), slope

    @inlined
    def commit(self, lanes: Mask, moment: Lanes, has_flowed: int) -> None:
        """Keeps the trial state. `has_flowed` says whether `flow` belongs to that state."""
        self.moment = select(lanes, moment, self.moment)
        self.has_crossed |= lanes & (moment * self.heading < 0.0)
        if has_flowed:
            flows = lanes & (abs(self.flow) > 0.0)
            if any_lane(flows):
                self._advance(flows)

    @compiled
    def _advance(self, lanes: Mask) -> None:
        forwards, heading = self.flow > 0.0, copysign(1.0, self.flow)
        side = select(forwards, self.positive, self.negative)
        start = heading * self.plastic
        end = start + abs(self.flow)
        carried = self._bound(side, end)
        work = 0.5 * (self._bound(side, start) + carried) * abs(self.flow)

        is_new = lanes & (self.has_crossed | ~(heading == self.heading))
        self.opposite = select(is_new, select(forwards, self.negative, self.positive), self.opposite)
        self.opposite = select(is_new & self.is_exhausted, _flat(broadcast(0.0)), self.opposite)
        self.excursion_work = select(is_new, 0.0, self.excursion_work) + select(lanes, work, 0.0)
        self.work += select(lanes, work, 0.0)
        self.is_exhausted |= lanes & (
            self.excursion_work > minimum(self.strength_energy, self.cap_energy) - self.work
        )

        is_lost = lanes & (carried <= 0.0)
        self.opposite = select(is_lost, _flat(self.opposite.residual), self.opposite)
        side = select(is_lost, _flat(broadcast(0.0)), side)
        other = select(self.is_exhausted, _flat(broadcast(0.0)), self._weakened(self.opposite, -end))
        self.positive = select(lanes, select(forwards, side, other), self.positive)
        self.negative = select(lanes, select(forwards, other, side), self.negative)
        self.plastic += select(lanes, self.flow, 0.0)
        self.highest = select(lanes, ON_SURFACE * self._bound(self.positive, self.plastic), self.highest)
        self.lowest = select(lanes, -ON_SURFACE * self._bound(self.negative, -self.plastic), self.lowest)
        self.heading = select(lanes, heading, self.heading)
        self.has_crossed &= ~lanes

    @inlined
    def _bound(self, side: Backbone, x: Lanes) -> Lanes:
        """A weakened softening line is flatter too; the virgin one keeps that from adding strength."""
        virgin = self.virgin.softening_intercept - self.virgin.softening * x
        softened = minimum(side.softening_intercept - side.softening * x, virgin)
        standing = maximum(minimum(side.hardening_intercept + side.hardening * x, softened), side.residual)
        return maximum(minimum(standing, self.drop_intercept - self.drop * x), 0.0)

    @inlined
    def _weakened(self, side: Backbone, x: Lanes) -> Backbone:
        """Weakens a backbone by the excursion so far. `x` is where the hinge stands."""
        kept = 1.0 - self.excursion_work / (self.strength_energy - self.work)
        p = (1.0 - self.excursion_work / (self.cap_energy - self.work)) * side.softening_intercept
        y, h, r = kept * side.strength, kept * side.hardening, side.residual
        s = select(y > r, self.virgin.softening * (y - r) / (self.virgin.strength - r), 0.0)
        cap_rotation = select(h + s > 0.0, (p - y) / (h + s), 0.0)
        cap = y + h * cap_rotation
        # From far on the other side, it reloads straight from the residual to the cap.
        direct = (cap - r) / (cap_rotation - x)
        h = select((direct > 0.0) & (direct < h), direct, h)
        return select(cap < r, _flat(r), Backbone(y, cap - h * cap_rotation, h, p, s, r))


class _Load(NamedTuple):
    """After a flow f, the hinge carries moment - stiffness · f at the rotation start + f."""

    moment: Lanes
    stiffness: Lanes
    start: Lanes


_Found = tuple[Lanes, Lanes]


@inlined
def _down_to_line(load: _Load, found: _Found, intercept: Lanes, fall: Lanes) -> _Found:
    flow = found[0]
    excess = load.moment - load.stiffness * flow - (intercept - fall * (load.start + flow))
    further = select(load.stiffness > fall, flow + excess / (load.stiffness - fall), NEVER)
    return select(excess > 0.0, (further, -fall), found)


@inlined
def _up_to_floor(load: _Load, found: _Found, floor: Lanes) -> _Found:
    flow = maximum(load.moment - floor, 0.0) / load.stiffness
    return select(flow <= found[0], (flow, broadcast(0.0)), found)


@inlined
def _flat(level: Lanes) -> Backbone:
    zero = broadcast(0.0)
    return Backbone(level, level, zero, level, zero, level)


def hinge_values(path: str, p: Mapping[str, Floats]) -> dict[str, Floats]:
    """Gives the fields of the `ImkHinge` at `path`, from the keys of a study's hinge and its
    `post_cap_share`.
    """
    strength, peak = p["My"], p["cap"] * p["My"]
    softening, drop = peak / p["theta_pc"], peak / (_DROP * p["theta_u"])
    lines = ((peak - strength) / p["theta_p"], peak + softening * p["theta_p"], softening)
    virgin = dict(zip(Backbone._fields, (strength, strength, *lines, p["residual"] * strength), strict=True))
    fields = {f"{side}.{key}": virgin[key] for side in ("positive", "negative", "virgin") for key in virgin}
    fields |= {
        "highest": strength,
        "lowest": -strength,
        "drop": drop,
        "drop_intercept": peak + drop * p["theta_u"],
    }
    fields |= {"strength_energy": p["energy"] * strength}
    fields |= {"cap_energy": p.get("post_cap_share", 1.0) * p["energy"] * strength}
    return {f"{path}.{name}": values for name, values in fields.items()}

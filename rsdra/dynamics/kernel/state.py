"""What the integrator reads and writes, for one sample a lane. Elements and probes keep rows of their own.

Trial state belongs to the current iteration, and means nothing in a lane that is not iterating.
Committed state changes only when a step converges.
"""

from typing import Generic, NamedTuple, TypeVar

from rsdra.dynamics.kernel.lanes import Lanes, Mask
from rsdra.dynamics.kernel.rows import Numbers, Ref, Row, Table
from rsdra.dynamics.kernel.solver import Matrix

RUNNING, COLLAPSED, UNCONVERGED = range(3)
TABULATED, RECTANGULAR, TRIANGULAR, DECAYING, HALF_SINE = range(5)

_Member = TypeVar("_Member")


class Motion(NamedTuple):
    """It holds the motion of one freedom, relative to the ground."""

    displacement: Lanes
    velocity: Lanes
    acceleration: Lanes


class Energies(NamedTuple):
    """Kinetic and strain energy are those of a state; the other terms are work done."""

    input: Lanes
    kinetic: Lanes
    strain: Lanes
    damping: Lanes
    plastic: Lanes


class Freedom(Row):
    """This is one displacement or rotation. A held one stays at rest."""

    # Trial state
    displacement: Lanes
    velocity: Lanes
    unbalance: Lanes
    inertial: Lanes  # what the mass multiplies: the absolute acceleration, plus α times the velocity
    mass: Lanes
    load: Lanes
    correction: Lanes
    # Committed state
    committed: Motion
    pace: Lanes  # what the predictor extrapolates, and its first and second differences
    trend: Lanes
    bend: Lanes
    ground: Ref[Lanes]  # the ground's acceleration in its direction
    massless: int
    per_step_limit: float  # 1 / `FrameState.step_limit` for a rotation
    static_load: Lanes
    last_load: Lanes
    last_ground: Lanes


class StiffnessDamping(Row):
    """Some elements share these factors, in seconds. The flags say which may be other than 0."""

    on_tangent: int
    on_elastic: int
    initial: Lanes  # times K0
    tangent: Lanes  # times the committed tangent
    elastic: Lanes  # times the elastic stiffness, on the rate of the elastic deformation
    hinge_stiffening: Lanes  # 1 + elastic / h, because a hinge's flow relieves the damping force too


class AppliedExcitation(Row):
    """It adds to `target`, a freedom's load or the ground's acceleration, whose value at rest is `base`."""

    target: Ref[Lanes]
    base: Ref[Lanes]
    shape: int
    first_level: Lanes  # where a tabulated shape starts in `FrameState.levels`; each lane may have its own
    peak: Lanes
    amplitude: Lanes
    start: Lanes
    duration: Lanes
    before: Lanes  # its values at the two ends of the current step
    after: Lanes


class SoughtMode(Row):
    """Its `number` counts from 1, and its `eigenvalue` is ω²."""

    number: Lanes
    eigenvalue: Lanes


class Reading(Row):
    """It points to a value that lies elsewhere."""

    value: Ref[Lanes]


class Family(Row, Generic[_Member]):
    """It holds elements or probes of one kind, and the address of the routine that serves them."""

    routine: int
    members: Table[_Member]


class Share(Row):
    """It holds one free freedom's part in a pushover."""

    is_lateral: int
    profile: Lanes  # the pattern is the mass times this or times the mode, plus `force`
    mode: Lanes
    force: Lanes  # in the end, under a unit base shear
    compliance: Lanes  # K⁻¹ times those forces


class CurvePoint(Row):
    """It holds one point of a pushover curve."""

    sway: Lanes
    base_shear: Lanes


class PushState(Row):
    """It holds a pushover's forces, and what it finds."""

    shares: Table[Share]  # in the order of `FrameState.free`
    curve: Table[CurvePoint]
    roof: int  # its equation
    is_modal: int
    direction: float
    steps: float
    target: Lanes  # the roof's sway
    base_shear: Lanes  # of the trial state
    flexibility: Lanes  # fᵀ K⁻¹ f
    mass: Lanes  # in x: Σ m, and for the first mode Σ m φ, Σ m φ² and ω²
    participation: Lanes
    modal_mass: Lanes
    eigenvalue: Lanes


class Rest(Row):
    """It follows the way from the end of the time history to where the frame comes to rest."""

    is_sought: int
    steps_per_period: Lanes  # of the first mode; a whole number
    more_steps: Lanes  # granted so far, beyond `FrameState.steps`
    periods: Lanes  # begun so far
    elastic_periods: Lanes  # in a row, up to now
    plastic_work: Lanes  # in the period under way
    kinetic_energy: Lanes  # the highest in it
    relaxations: Lanes  # the long steps begun so far


class FrameState(Row):
    """This is the first row of the block, through which all the others are found."""

    free: Table[Freedom]  # in the order of the equations
    held: Table[Freedom]
    elements: Table[Family[Row]]
    probes: Table[Family[Row]]
    excitations: Table[AppliedExcitation]
    dampings: Table[StiffnessDamping]
    modes: Table[SoughtMode]
    push: Ref[PushState]
    matrix: Matrix
    levels: Numbers  # the tabulated excitations, step by step
    recorded: Table[Reading]  # the first lane of each goes into `history` at every step
    history: Numbers
    # Settings
    elastic_damped: int  # whether any of the `dampings` is
    step_limit: float  # where hinges can break, the radians that a joint may turn in one correction; else 0
    tracks_energy: int
    tracks_reactions: int
    newmark_beta: float
    newmark_gamma: float
    tolerance: float
    static_collapse_drift: float
    collapse_drift: float
    collapse_storey_drift: float
    storey_drift: Ref[Lanes]  # the largest, where that limit is set
    moving: int  # false while the static loads go on
    pushed: int  # true once a pushover has begun
    steps: Lanes
    loaded_steps: Lanes  # after these, the dynamic loads stay as they are
    time_step: Lanes
    mass_damping: Lanes  # α of Rayleigh damping, in 1/s
    zero: Lanes
    # The step under way
    step: Lanes
    step_fraction: Lanes
    load_factor: Lanes  # of the static loads
    ground_x: Lanes
    ground_y: Lanes
    to_velocity: Lanes  # Newmark's dv/du, and d(inertial)/du
    to_inertial: Lanes
    allowed_error: Lanes
    # What a task of the elements or probes works with
    lanes: Mask
    largest_rotation: Lanes
    largest_flow: Lanes
    negative_pivots: Lanes
    step_energies: Energies
    # Outcome
    sample: Lanes  # its number in the job
    status: Lanes
    end_time: Lanes
    peak_rotation: Lanes  # of any element's chord
    energies: Energies  # since the static loads were complete
    strain_at_rest: Lanes
    halvings: Lanes
    rest: Rest

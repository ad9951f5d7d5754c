"""Everything that the kernel reads and writes, for one block of samples.

A `Lanes` field differs from sample to sample; an `int` or a `float` is common to them all.
Fields start at zero. Trial state belongs to the current iteration and means nothing in a lane that
is not iterating; committed state changes only when a step converges.
"""

from typing import NamedTuple

from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes
from rsdra.dynamics.kernel.tables import Bytes, Table, table_of

RUNNING, COLLAPSED, UNCONVERGED = range(3)
X, Y, ROTATION = range(3)
ELASTIC, MOMENT_ONLY, AISC, ELLIPTIC = range(4)
TABULATED, RECTANGULAR, TRIANGULAR, DECAYING, HALF_SINE = range(5)
MOTION, ACCELERATION, REACTION, AXIAL, SHEAR, MOMENT, HINGE, END_ROTATION, UTILISATION, ENERGY = range(10)


class Basic(NamedTuple):
    """An element's forces (N, M1, M2), or its deformations (elongation, θ1, θ2)."""

    axial: Lanes
    first: Lanes
    second: Lanes


class BasicStiffness(NamedTuple):
    """The upper triangle of d(N, M1, M2) / d(elongation, θ1, θ2)."""

    nn: Lanes
    n1: Lanes
    n2: Lanes
    m11: Lanes
    m12: Lanes
    m22: Lanes


class Stiffness(NamedTuple):
    """A symmetric matrix on (Δx, Δy, θ1, θ2): a rigid translation strains nothing."""

    xx: Lanes
    xy: Lanes
    yy: Lanes
    x1: Lanes
    y1: Lanes
    x2: Lanes
    y2: Lanes
    r11: Lanes
    r12: Lanes
    r22: Lanes


class Chord(NamedTuple):
    """The line between an element's ends."""

    cos: Lanes
    sin: Lanes
    per_length: Lanes


class Return(NamedTuple):
    """A step's plastic flow, and the shape of the yield surface where the forces came to lie."""

    flow: Basic
    normal_n: Lanes
    normal_m: Lanes
    curvature: Lanes  # times the plastic multiplier
    on_face: Lanes  # 0 at a corner, where the axial force cannot change; else 1


class Ends(NamedTuple):
    """The numbers of an element's freedoms."""

    x1: int
    y1: int
    r1: int
    x2: int
    y2: int
    r2: int


class Motion(NamedTuple):
    """Of one freedom, relative to the ground."""

    displacement: Lanes
    velocity: Lanes
    acceleration: Lanes


class Energies(NamedTuple):
    """Since the static loads were complete."""

    input: Lanes
    kinetic: Lanes
    strain: Lanes
    damping: Lanes
    plastic: Lanes


class Triple(NamedTuple):
    a: Lanes
    b: Lanes
    c: Lanes


class Tile(NamedTuple):
    """Three rows of three."""

    a: Triple
    b: Triple
    c: Triple


class Freedom:
    """Free ones come first, in the order of the equations. The held ones stay at rest."""

    direction: int
    massless: int
    row_offset: int  # a matrix entry's place is its row's offset plus its column's
    column_offset: int
    mass: Lanes
    static_load: Lanes
    # Trial state
    displacement: Lanes
    velocity: Lanes
    acceleration: Lanes
    load: Lanes
    unbalance: Lanes
    solution: Lanes
    correction: Lanes
    # Committed state
    committed: Motion
    pace: Lanes  # what the predictor extrapolates, and its change over the last step
    trend: Lanes
    last_load: Lanes
    last_damping: Lanes


class Element:
    ends: Ends
    surface: int
    is_yielding: int  # in some lane of the trial state; `yielded` is stale otherwise
    # Read or written at every iteration, so kept together
    initial: Chord
    length: Lanes
    axial_stiffness: Lanes  # EA / L
    near_stiffness: Lanes  # 4 EI / L and 2 EI / L, less what shear deformation takes
    far_stiffness: Lanes
    per_plastic_moment: Lanes
    locked: Basic  # the forces at zero deformation, from the member load and the plastic state
    chord: Chord
    chord_rotation: Lanes
    forces: Basic
    damping: Stiffness
    back: Basic  # the centre of the yield surface
    per_squash_load: Lanes
    # The rest
    fixed_end_moment: Lanes  # at the first end, under the full member load
    axial_load: Lanes  # its whole load along its axis
    axial_hardening: Lanes
    hinge_hardening: Lanes
    consistent_mass: Lanes
    plastic: Basic  # committed
    yielded: Return
    effective: Stiffness  # its share of the factorised matrix, mass apart
    last_forces: Basic
    span_utilisation: Lanes  # the highest that the checks have seen
    euler_share: Lanes


class Spring:
    """Between two freedoms; a support spring's second one is held."""

    first: int
    second: int
    stiffness: Lanes


class Excitation:
    """A ground acceleration along `direction`, or a force on `freedom` where that is not -1."""

    direction: int
    freedom: int
    shape: int
    cursor: int  # into the points of a tabulated shape, which end before `stop`
    stop: int
    peak: float
    amplitude: Lanes
    start: Lanes
    duration: Lanes
    before: Lanes  # its values at the two ends of the current step
    after: Lanes


class Probe:
    """A response, `factor` times the measured value plus `offset`, tracked through time."""

    kind: int
    first: int
    second: int
    factor: Lanes
    offset: Lanes
    final: Lanes
    highest: Lanes
    lowest: Lanes


class Mode:
    number: int
    eigenvalue: Lanes


class Entry:
    value: Lanes


class TileEntry:
    value: Tile


class Band:
    """A row of tiles. The tile in column j, from `first` to the diagonal, is at `start` + j."""

    first: int
    start: int


class Run:
    """What holds for the frame as a whole."""

    equations: int
    corotational: int
    consistent_mass: int
    tangent_damped: int
    track_energy: int
    steps: int
    time_step: float
    newmark_beta: float
    newmark_gamma: float
    tolerance: float
    static_collapse_drift: float
    collapse_drift: float
    mass_damping: Lanes  # C = mass_damping M + tangent_damping K(t) + initial_damping K0
    tangent_damping: Lanes
    initial_damping: Lanes
    # The step under way
    moving: int  # false while the static loads go on
    ground_x: Lanes
    ground_y: Lanes
    step_fraction: Lanes
    to_velocity: Lanes  # Newmark's dv/du and da/du
    to_acceleration: Lanes
    # Outcome
    status: Lanes
    end_time: Lanes
    iterations: Lanes
    factorisations: Lanes
    halvings: Lanes
    energies: Energies
    strain_at_rest: Lanes
    locking_power: Lanes  # sums over the checks: false damping, and vᵀ M v
    momentum_power: Lanes


class Frame(NamedTuple):
    run: Run
    freedoms: Table[Freedom]
    elements: Table[Element]
    springs: Table[Spring]
    excitations: Table[Excitation]
    probes: Table[Probe]
    modes: Table[Mode]
    bands: Table[Band]
    tiles: Table[TileEntry]
    entries: Table[Entry]  # the tiles again, entry by entry
    history: Table[Entry]  # step by step, one entry a probe; empty unless asked for


class Memory(NamedTuple):
    """The tables of many blocks, as Python hands them over. The blocks share one matrix."""

    run: Bytes
    freedoms: Bytes
    elements: Bytes
    springs: Bytes
    excitations: Bytes
    probes: Bytes
    modes: Bytes
    bands: Bytes
    tiles: Bytes
    entries: Bytes
    history: Bytes


_runs = table_of(Run)
_freedoms = table_of(Freedom)
_elements = table_of(Element)
_springs = table_of(Spring)
_excitations = table_of(Excitation)
_probes = table_of(Probe)
_modes = table_of(Mode)
_bands = table_of(Band)
_tiles = table_of(TileEntry)
_entries = table_of(Entry)


@inlined
def frame_of(memory: Memory, block: int) -> Frame:
    return Frame(
        _runs(memory.run, block)[0],
        _freedoms(memory.freedoms, block),
        _elements(memory.elements, block),
        _springs(memory.springs, block),
        _excitations(memory.excitations, block),
        _probes(memory.probes, block),
        _modes(memory.modes, block),
        _bands(memory.bands, 0),
        _tiles(memory.tiles, 0),
        _entries(memory.entries, 0),
        _entries(memory.history, block),
    )

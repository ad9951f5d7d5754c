"""The equation of motion: its unbalance R = P - M (a + a_ground) - C v - F(u), and its matrix."""

from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.families import ADD_MASS, ADD_STIFFNESS, FACTORISED, RESIST, ask_elements
from rsdra.dynamics.kernel.lanes import Lanes, Mask, any_lane, select
from rsdra.dynamics.kernel.solver import add_to_diagonal, clear, factorise, make_definite, substitute_forward
from rsdra.dynamics.kernel.state import FrameState, Freedom


@compiled
def find_unbalance(frame: FrameState) -> None:
    """Finds the unbalance, and leaves each element's trial state for a step that converges to commit."""
    for freedom in frame.free:
        start_unbalance(freedom)
    ask_elements(frame, RESIST)


@inlined
def start_unbalance(freedom: Freedom) -> None:
    """Sets the unbalance to the load less the inertia. The elements then subtract their forces."""
    freedom.unbalance = freedom.load - freedom.mass * freedom.inertial


@compiled
def start_solving(frame: FrameState) -> Lanes:
    """Solves for the unbalance as far as is needed to return its energy, Rᵀ K⁻¹ R."""
    free, solution = frame.free, frame.matrix.solution
    for i in range(len(free)):
        solution[i].value = free[i].unbalance
    return substitute_forward(frame.matrix)


@compiled
def assemble_mass(frame: FrameState, lanes: Mask) -> None:
    """Starts the matrix of these lanes afresh, as `frame.to_inertial` times M."""
    frame.lanes = lanes
    clear(frame.matrix, lanes)
    for i in range(len(frame.free)):
        add_to_diagonal(frame.matrix, i, select(lanes, frame.to_inertial * frame.free[i].mass, 0.0))
    ask_elements(frame, ADD_MASS)


@compiled
def refresh_tangent(frame: FrameState, stale: Mask) -> Lanes:
    """Factorises K + (dv/du) C + (da/du) M in the `stale` lanes, and counts its negative pivots."""
    assemble_mass(frame, stale)
    ask_elements(frame, ADD_STIFFNESS)
    frame.negative_pivots = negative = factorise(frame.matrix, stale)
    if frame.pushed:
        ask_elements(frame, FACTORISED)
    elif frame.moving and any_lane(stale & (negative > 0.0)):  # hinges soften, or a brace buckles
        make_definite(frame.matrix, stale)
    return negative


@inlined
def move(frame: FrameState, freedom: Freedom, distance: Lanes) -> None:
    """Newmark's relations make velocity and acceleration linear in the displacement."""
    freedom.displacement += distance
    freedom.velocity += frame.to_velocity * distance
    freedom.inertial += frame.to_inertial * distance


@inlined
def absolute_acceleration(frame: FrameState, freedom: Freedom) -> Lanes:
    """Returns the absolute acceleration of the trial state."""
    return freedom.inertial - frame.mass_damping * freedom.velocity


@compiled
def restore(frame: FrameState) -> None:
    """Takes the freedoms back to their committed state."""
    for freedom in frame.free:
        u, v, a = freedom.committed
        freedom.displacement, freedom.velocity = u, v
        freedom.inertial = a + freedom.ground + frame.mass_damping * v

"""Natural frequencies of the unloaded elastic frame, by bisection on Sturm's count.

K0 - ω² M has as many negative pivots as there are modes below ω. That holds for repeated
frequencies and for massless freedoms, and it costs a fixed number of factorisations.
"""

from rsdra.dynamics.kernel.compiler import compiled
from rsdra.dynamics.kernel.equations import find_unbalance, refresh_tangent
from rsdra.dynamics.kernel.lanes import all_lanes, any_lane, broadcast, select, sqrt
from rsdra.dynamics.kernel.state import FrameState

# ω² in 1/s², for periods from 17 hours down to 6 nanoseconds.
_LOWEST_EIGENVALUE, _HIGHEST_EIGENVALUE = 1e-8, 1e18
_BISECTIONS = 42  # leaves a relative error of 1e-11


@compiled
def find_eigenvalues(frame: FrameState) -> None:
    """Finds ω² of each of `frame.modes` that has a number."""
    find_unbalance(frame)
    for mode in frame.modes:
        low, high = broadcast(_LOWEST_EIGENVALUE), broadcast(_HIGHEST_EIGENVALUE)
        for _ in range(_BISECTIONS if any_lane(mode.number > 0.0) else 0):
            middle = sqrt(low * high)
            frame.to_inertial = -middle
            passed = refresh_tangent(frame, all_lanes()) >= mode.number
            low, high = select(passed, low, middle), select(passed, middle, high)
        mode.eigenvalue = sqrt(low * high)

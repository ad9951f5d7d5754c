"""Natural frequencies of the unloaded elastic frame, by bisection on Sturm's count.

K0 - ω² M has as many negative pivots as there are modes below ω. That holds for repeated
frequencies and for massless freedoms, and it costs a fixed number of banded factorisations.
"""

from rsdra.dynamics.kernel.assembly import add_stiffness, assemble_mass
from rsdra.dynamics.kernel.compiler import entry_point
from rsdra.dynamics.kernel.element import initial_stiffness
from rsdra.dynamics.kernel.lanes import broadcast, select, sqrt
from rsdra.dynamics.kernel.layout import Memory, frame_of
from rsdra.dynamics.kernel.skyline import factorise

# ω² in 1/s², for periods from 17 hours down to 6 nanoseconds.
LOWEST_EIGENVALUE, HIGHEST_EIGENVALUE = 1e-8, 1e18
_BISECTIONS = 42  # leaves a relative error of 1e-11


@entry_point("frequency solver")
def find_eigenvalues(memory: Memory) -> None:
    for block in range(len(memory.run)):
        frame = frame_of(memory, block)
        for element in frame.elements:
            element.effective = initial_stiffness(element)
        for mode in frame.modes:
            low, high = broadcast(LOWEST_EIGENVALUE), broadcast(HIGHEST_EIGENVALUE)
            for _ in range(_BISECTIONS):
                middle = sqrt(low * high)
                assemble_mass(frame, -middle)
                add_stiffness(frame, broadcast(1.0))
                passed = factorise(frame) >= mode.number
                low, high = select(passed, low, middle), select(passed, middle, high)
            mode.eigenvalue = sqrt(low * high)

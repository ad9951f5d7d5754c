"""Puts into words what the kernel's checks saw in a single analysis."""

import math

from rsdra.dynamics.model import Analysed, FrameModel

_PAST_STRENGTH = 1.02
_NOTICEABLE_DAMPING = 0.01


def doubts_about(model: FrameModel, analysed: Analysed) -> list[str]:
    batch, structure, doubts = analysed.batch, model.structure, []
    members = [name for name, parts in structure.mesh.elements_of.items() for _ in parts]
    span, euler = (batch.get(batch.elements, key)[:, 0] for key in ("span_utilisation", "euler_share"))
    if span.max(initial=0.0) > _PAST_STRENGTH:
        doubts.append(
            f"Member {members[span.argmax()]!r} reaches {span.max():.2f} times its strength within an "
            "element, where no hinge can form. Give it more `divisions`."
        )
    if euler.max(initial=0.0) > 1 and structure.frame.geometry == "corotational":
        doubts.append(
            f"Member {members[euler.argmax()]!r} carries {euler.max():.2g} times the Euler load of one "
            "element with pinned ends, and one element cannot buckle. Give it more `divisions`."
        )
    locking, momentum = (batch.get(batch.run, key).item() for key in ("locking_power", "momentum_power"))
    if momentum and (ratio := locking / (2 * momentum * math.tau / model.periods[0])) > _NOTICEABLE_DAMPING:
        doubts.append(
            f"Damping on the initial stiffness resists members that merely turn, which adds about "
            f"{ratio:.1%} of critical damping and false axial forces. Use real areas rather than rigid ones, "
            '`stiffness = "tangent"`, or damping on the mass alone.'
        )
    return doubts

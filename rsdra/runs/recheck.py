"""This module analyses a few stored points again, since a fingerprint can miss a change of code."""

import numpy as np

from rsdra.core.model import STATUS_NAMES
from rsdra.runs.checkpoint import RecordCheckpoint
from rsdra.runs.evaluator import Evaluator

# How far a stored outcome may lie from today's, as a share of its size. A Python function must repeat itself;
# other code may differ by what an integration's own error hides anyway.
SAME_FUNCTION, SAME_MECHANICS = 1e-7, 2e-3


def disagreement(checkpoint: RecordCheckpoint, evaluator: Evaluator, tolerance: float) -> str | None:
    """Describes the first stored outcome that differs when analysed again, or returns None.

    A value near zero is measured against the larger ones of its kind.
    """
    count = 16 if tolerance == SAME_MECHANICS else 5  # a Python function may be slow
    points, stored = checkpoint.spread_of_points(count)
    now = evaluator.evaluate(points)
    for row in np.flatnonzero(now.status != stored.status):
        return f"an analysis was {STATUS_NAMES[stored.status[row]]}, and is {STATUS_NAMES[now.status[row]]}"
    for new, old in ((now.responses, stored.responses), (now.margins, stored.margins)):
        for name, was in old.items():
            sizes = np.abs(was[np.isfinite(was)])
            usual = np.quantile(sizes, 0.85) if len(sizes) else 0.0
            for row in np.flatnonzero(
                ~np.isclose(new[name], was, tolerance, tolerance * usual, equal_nan=True)
            ):
                return f"{name} was {was[row]:.7g}, and is {new[name][row]:.7g}"
    return None

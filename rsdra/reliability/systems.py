"""A system's first-order probability, from its parts' indices and directions.

Searching the smallest of the parts' margins would follow whichever has the smallest units.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rsdra.reliability.estimate import Estimate, generalised_index


def combine(method: str, is_series: bool, parts: Sequence[Estimate]) -> Estimate:
    from rsdra.reliability.intersections import joint_probability, nearest_point  # slow to import

    candidates = tuple(candidate for part in parts for candidate in part.candidates)
    if any(part.alpha is None or part.beta is None or not part.converged for part in parts):
        reason = f"{method} has no estimate of a system unless each of its parts has a design point."
        return replace(Estimate.failed(method, 0, reason), candidates=candidates)
    parts = sorted(parts, key=lambda part: part.beta or 0.0)
    betas = np.array([part.beta for part in parts])
    alphas = np.array([list((part.alpha or {}).values()) for part in parts])
    if is_series:  # each part fails while the likelier ones hold
        signs = [np.append(-np.ones(i), 1.0) for i in range(len(parts))]
        pf = min(
            sum(joint_probability(s * betas[: len(s)], s[:, None] * alphas[: len(s)]) for s in signs), 1.0
        )
    else:
        pf, corner = joint_probability(betas, alphas), nearest_point(betas, alphas)
        candidates = () if corner is None else (corner,)
    if not pf:
        return Estimate.failed(method, 0, "To first order, the system's parts never fail together.")
    return Estimate(method, pf, generalised_index(pf), True, 0, candidates=candidates)

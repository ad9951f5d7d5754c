"""This module finds a system's first-order probability from its parts' indices and directions.

Searching the smallest of the parts' margins would follow whichever has the smallest units.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rsdra.reliability.estimate import Estimate, generalised_index


def combine(method: str, is_series: bool, parts: Sequence[Estimate]) -> Estimate:
    # They are slow to import.
    from rsdra.reliability.intersections import joint_probability, nearest_point, union_probability

    candidates = tuple(candidate for part in parts for candidate in part.candidates)
    if any(part.alpha is None or part.beta is None or not part.converged for part in parts):
        reason = f"{method} has no estimate of a system unless each of its parts has a design point."
        return replace(Estimate.failed(method, 0, reason), candidates=candidates)
    betas = np.array([part.beta for part in parts])
    alphas = np.array([list((part.alpha or {}).values()) for part in parts])
    if is_series:
        pf = union_probability(betas, alphas)
    else:
        pf = joint_probability(betas, alphas)
        corner = nearest_point(betas, alphas)
        candidates = () if corner is None else (corner,)
    if not pf:
        return Estimate.failed(method, 0, "To first order, the system's parts never fail together.")
    return Estimate(method, pf, generalised_index(pf), True, 0, candidates=candidates)

"""This module finds the values of a response at which a limit state fails."""

import numpy as np

from rsdra.analyses.simulation import Simulation
from rsdra.core.expressions import parse
from rsdra.study.tables import StudyTables, constants_of

_FURTHEST = 20.0  # A limit is sought up to this multiple of the response's own peak.


def limits_on(study: StudyTables, response: str, simulation: Simulation) -> list[float]:
    """Returns the values of `response` at which a limit state fails, with the variables of `simulation`.

    The other responses are as in it, or zero where they alone fail.
    """
    take = study.responses[response].take
    peak = float(np.abs(simulation.histories[response]).max())
    trials = _FURTHEST * peak * np.linspace(0.0, 1.0, 4001)
    limits = set()
    known = {**constants_of(study), **simulation.variables}
    for source in study.limit_states.values():
        if not (isinstance(source, str) and response in parse(source).names and peak):
            continue
        for sign in (1.0,) if take == "peak" else (1.0, -1.0):
            for others in (simulation.responses, dict.fromkeys(simulation.responses, 0.0)):
                with np.errstate(all="ignore"):
                    g = parse(source).apply({**known, **others, response: sign * trials})
                if g[0] > 0 and (g <= 0).any():
                    at = int((g <= 0).argmax())
                    limits.add(sign * float(np.interp(0.0, g[[at, at - 1]], trials[[at, at - 1]])))
                    break
    return sorted(
        limits
        | (
            {-limit for limit in limits}
            if take == "peak" and min(simulation.histories[response]) < 0
            else set()
        )
    )

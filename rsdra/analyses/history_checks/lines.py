"""Finds how much of some lines through the variables fails, on a model and on a variant of it.

Both are analysed at the same points, so that most of the interpolation's error cancels between them. A line
needs no gradient, and so it serves a collapse as well as a smooth limit state.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Bools, Floats
from rsdra.core.model import Status
from rsdra.models.trial import HistoryModel, Trial

Line = Callable[[Floats], Floats]
"""From positions, as (lines, rungs), to the model's points there, as (lines, rungs, variables)."""


class Ladder(NamedTuple):
    """It holds the margins of both models at rising positions, as (lines, rungs); and their first trials."""

    positions: Floats
    own: Floats
    varied: Floats
    trials: tuple[Trial, Trial]


def margins_of(trial: Trial, limit_state: str | None) -> Floats:
    """Give a limit state's margins; without one, 1 where the frame stands and -inf where it collapses."""
    if limit_state is not None:
        return trial.margins[limit_state]
    return np.select(
        [trial.status == Status.COMPLETED, trial.status == Status.COLLAPSED], [1.0, -np.inf], np.nan
    )


def climbed(
    model: HistoryModel,
    variant: HistoryModel,
    limit_state: str | None,
    line: Line,
    positions: Floats,
    thoroughly: bool,
) -> Ladder:
    """Analyse both models at these positions, and at as many more where interpolation would be crude.

    `thoroughly` allows a second round of those.
    """
    ladder, rows = _ladder_at(model, variant, limit_state, line, positions), np.arange(len(positions))
    for _ in range(2 if thoroughly else 1):
        in_own, in_varied = _crosses(ladder.own), _crosses(ladder.varied)
        is_finite = np.isfinite(ladder.own) & np.isfinite(ladder.varied)
        is_smooth = is_finite[:, 1:] & is_finite[:, :-1] & in_own & in_varied
        crosses = in_own | in_varied
        if not (crosses & ~is_smooth).any():
            break
        low = ladder.positions[rows, crosses.argmax(axis=1)]
        high = ladder.positions[rows, -1 - crosses[:, ::-1].argmax(axis=1)]
        between = np.linspace(low, high, positions.shape[1] + 2, axis=1)[:, 1:-1]
        ladder = _merged(ladder, _ladder_at(model, variant, limit_state, line, between))
    return ladder


def failing_measure(positions: Floats, margins: Floats, cumulative: Callable[[Floats], Floats]) -> Floats:
    """Sum, for each line, the rise of `cumulative` over the stretches between its rungs that fail."""
    start, end, before, after = positions[:, :-1], positions[:, 1:], margins[:, :-1], margins[:, 1:]
    is_smooth = _crosses(margins) & np.isfinite(before) & np.isfinite(after)
    with np.errstate(all="ignore"):
        crossing = start + np.where(is_smooth, before / (before - after), 0.5) * (end - start)
    first_part = np.where(before <= 0, cumulative(crossing) - cumulative(start), 0.0)
    second_part = np.where(after <= 0, cumulative(end) - cumulative(crossing), 0.0)
    return np.sum(first_part + second_part, axis=1)


def _crosses(margins: Floats) -> Bools:
    return (margins[:, :-1] <= 0) != (margins[:, 1:] <= 0)


def _ladder_at(
    model: HistoryModel, variant: HistoryModel, limit_state: str | None, line: Line, positions: Floats
) -> Ladder:
    points = line(positions).reshape(positions.size, -1)
    trials = model.trial(points), variant.trial(points)
    own, varied = (margins_of(trial, limit_state).reshape(positions.shape) for trial in trials)
    # An unknown outcome says nothing of the difference. Where both are unknown, the point counts as failed.
    own = np.where(np.isnan(own), np.where(np.isnan(varied), -np.inf, varied), own)
    return Ladder(positions, own, np.where(np.isnan(varied), own, varied), trials)


def _merged(first: Ladder, second: Ladder) -> Ladder:
    order = np.hstack([first.positions, second.positions]).argsort(axis=1)
    positions, own, varied = (
        np.take_along_axis(np.hstack(pair), order, axis=1) for pair in zip(first[:3], second[:3], strict=True)
    )
    return Ladder(positions, own, varied, first.trials)

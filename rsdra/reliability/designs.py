"""This module gives the three experimental designs of Huh (2000) as rows of coded points, centre last."""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Floats


class Design(NamedTuple):
    name: str
    points: Callable[[int], Floats]
    has_cross_terms: bool


def _star(k: int) -> Floats:
    """Returns the points at -1 and then +1 on each of the k axes in turn."""
    return np.repeat(np.eye(k), 2, axis=0) * np.tile([-1.0, 1.0], k)[:, None]


def _saturated(k: int) -> Floats:
    return np.concatenate([_star(k), np.zeros((1, k))])


def _saturated_with_edges(k: int) -> Floats:
    i, j = np.triu_indices(k, 1)
    return np.concatenate([_star(k), np.eye(k)[i] + np.eye(k)[j], np.zeros((1, k))])


def _central_composite(k: int) -> Floats:
    corners = np.array(list(product([-1.0, 1.0], repeat=k)))
    rotatable = 2.0 ** (k / 4)
    return np.concatenate([corners, rotatable * _star(k), np.zeros((1, k))])


SATURATED = Design("saturated", _saturated, has_cross_terms=False)
SATURATED_FULL = Design("saturated with cross terms", _saturated_with_edges, has_cross_terms=True)
CENTRAL_COMPOSITE = Design("central composite", _central_composite, has_cross_terms=True)

FINAL_DESIGNS = {1: SATURATED_FULL, 2: CENTRAL_COMPOSITE}
MOST_VARIABLES = {1: 100, 2: 15}


def default_scheme(k: int) -> int:
    """Chooses the central composite design below nine variables, as Huh (2000) does; it doubles with each."""
    return 2 if k < 9 else 1

"""This module holds evaluated points, and finds them again by their inputs."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Bools, Floats, Ints
from rsdra.core.model import Outcomes

_ALIKE, _ROUNDING = 1e-6, 1e-13  # These are shares of a column's spread, and of its size.
_NEIGHBOURS = 2
_ODD_CONSTANT = np.uint64(0x9E3779B97F4A7C15)


def headings_of(responses: Iterable[str], limit_states: Iterable[str]) -> list[str]:
    """Returns the headings of a table of outcomes, in which a limit state and a response may share a name."""
    return ["status", *responses, *(f"g {name}" for name in limit_states)]


def columns_of(outcomes: Outcomes) -> list[Floats | Ints]:
    """Returns the outcomes' columns, in the order of `headings_of`."""
    return [outcomes.status, *outcomes.responses.values(), *outcomes.margins.values()]


class Points(NamedTuple):
    """Points hold inputs and outputs, with one row per point."""

    inputs: Floats
    outputs: Floats

    @classmethod
    def join(cls, parts: Sequence["Points"]) -> "Points":
        return cls(np.concatenate([p.inputs for p in parts]), np.concatenate([p.outputs for p in parts]))

    def rows(self, which: Ints | Bools) -> "Points":
        return Points(self.inputs[which], self.outputs[which])

    def distinct(self) -> "Points":
        first = Index(self).find(self.inputs)
        return self.rows((first < 0) | (first == np.arange(len(first))))


class Index:
    def __init__(self, points: Points) -> None:
        self.points = points
        self._hashes, self._rows = np.unique(_hashed(points.inputs), return_index=True)
        self._is_taken = np.zeros(len(points.inputs), bool)

    def find(self, inputs: Floats) -> Ints:
        """Returns, for each point, the first stored row with exactly its inputs, or -1."""
        if not len(self._rows):
            return np.full(len(inputs), -1)
        rows = self._rows[np.searchsorted(self._hashes, _hashed(inputs)) % len(self._rows)]
        return np.where((self.points.inputs[rows] == inputs).all(axis=1), rows, -1)

    def find_alike(self, inputs: Floats) -> Ints:
        """Finds rows as `find` does, but also those within the rounding that another CPU would cause.

        A row that was found exactly is alike to no other point: the close steps of a search stay apart.
        """
        found = self.find(inputs)
        self._is_taken[found[found >= 0]] = True
        missing = np.flatnonzero(found < 0)
        if len(self._rows) and len(missing):
            tolerances, weights, order, keys = self._projection
            after = np.searchsorted(keys, _finite(inputs[missing]) @ weights)
            nearest = np.ones(len(missing))
            for shift in range(-_NEIGHBOURS, _NEIGHBOURS):
                rows = order[(after + shift) % len(order)]
                with np.errstate(invalid="ignore", over="ignore"):
                    error = (np.abs(self.points.inputs[rows] - inputs[missing]) / tolerances).max(axis=1)
                is_nearer = (error < nearest) & ~self._is_taken[rows]
                found[missing[is_nearer]], nearest[is_nearer] = rows[is_nearer], error[is_nearer]
        return found

    @cached_property
    def _projection(self) -> tuple[Floats, Floats, Ints, Floats]:
        """Projects the stored points onto one line, along which those that are alike are neighbours."""
        inputs = _finite(self.points.inputs)
        low, middle, high = np.quantile(inputs[:: len(inputs) // 10_000 + 1], [0.1, 0.5, 0.9], axis=0)
        tolerances = _ALIKE * (high - low) + _ROUNDING * np.abs(middle) + 1e-200
        weights = np.sqrt(np.arange(2.0, inputs.shape[1] + 2)) / np.where(
            high > low, high - low, np.abs(middle) + 1.0
        )
        keys = inputs @ weights
        order = np.argsort(keys)
        return tolerances, weights, order, keys[order]


def _finite(inputs: Floats) -> Floats:
    return np.nan_to_num(inputs, posinf=0.0, neginf=0.0)


def _hashed(inputs: Floats) -> Ints:
    hashes = np.zeros(len(inputs), np.uint64)
    for column in np.ascontiguousarray(inputs).view(np.uint64).T:
        hashes = (hashes ^ column) * _ODD_CONSTANT
        hashes ^= hashes >> np.uint64(29)
    return hashes.view(np.int64)

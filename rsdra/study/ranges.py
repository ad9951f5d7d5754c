"""This module checks samples against the physical ranges of the quantities that depend on them."""

from collections.abc import Iterable

import numpy as np

from rsdra.core.arrays import Bools, Columns
from rsdra.core.errors import InputError, quoted
from rsdra.core.expressions import Expression, parse
from rsdra.core.schema import Formula, Range


class Ranges:
    def __init__(self, formulas: Iterable[tuple[str, Formula]]) -> None:
        self._keys: dict[tuple[str, Range], str] = {}
        for key, formula in formulas:
            self._keys.setdefault((formula, formula.range), key)
        self._by_range: dict[Range, list[Expression]] = {}
        for text, allowed in self._keys:
            self._by_range.setdefault(allowed.of_samples or allowed, []).append(parse(text))

    def hold(self, variables: Columns, samples: int) -> Bools:
        held = np.ones(samples, bool)
        for allowed, expressions in self._by_range.items():
            values = np.empty((len(expressions), samples))
            for row, expression in enumerate(expressions):
                values[row] = expression.apply(variables)
            held &= allowed.holds(values).all(axis=0)
        return held

    def first_fault(self, point: Columns, is_sample: bool = False) -> InputError | None:
        for (formula, given), key in self._keys.items():
            allowed = given.of_samples if is_sample and given.of_samples else given
            if not allowed.holds(value := parse(formula)(point).item()):
                cause = f"must be {allowed.wording}, but {quoted(formula)} is {value:g}"
                return InputError(cause, key)
        return None

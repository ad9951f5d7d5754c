"""This module reads JSON: a SimCenter event, or any document with lists of numbers, pairs or small tables."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError, quoted
from rsdra.core.files import parsed_json
from rsdra.motions.readers import named_arrays, simcenter
from rsdra.motions.readers.channel import Channel
from rsdra.motions.readers.named_arrays import Keys
from rsdra.motions.slips import is_number, is_quoted_number, not_a_number

_START = re.compile(r'\{"|\[\{"|\[\[?-?\d[\d.eE+-]*,')
_DEEPEST = 10
_FEWEST_ROWS = 20


def recognises(lines: Sequence[str]) -> bool:
    """Say whether the text starts as JSON does."""
    return bool(_START.match("".join("".join(line[:100].split()) for line in lines[:10])))


def read(lines: Sequence[str]) -> tuple[str, list[Channel]]:
    """Give the name of the file's format, and its channels."""
    document = parsed_json("\n".join(lines))
    if channels := simcenter.channels_of(document):
        return simcenter.NAME, channels
    top = document if isinstance(document, dict) else {"data": document}
    return "JSON", named_arrays.channels_of(_arrays_in(top, ()))


def _arrays_in(node: Any, keys: Keys) -> Iterator[tuple[Keys, Floats | str]]:
    if isinstance(node, str):
        yield keys, node
    elif is_number(node):
        yield keys, np.array(float(node))
    elif isinstance(node, dict) and len(keys) < _DEEPEST:
        for key, value in node.items():
            yield from _arrays_in(value, (*keys, key))
    elif isinstance(node, list) and node and len(keys) < _DEEPEST:
        yield from _arrays_in_list(node, keys)


def _arrays_in_list(items: list[Any], keys: Keys) -> Iterator[tuple[Keys, Floats | str]]:
    first = items[0]
    is_long = len(items) >= _FEWEST_ROWS
    if _has_numbers(items):
        yield keys, _numbers(items, keys)
    elif _are_rows(items):
        if len({len(row) for row in items}) > 1:
            raise InputError(f"the rows of its list {quoted('.'.join(keys))} differ in length")
        yield keys, _numbers([value for row in items for value in row], keys).reshape(len(items), -1)
    elif (
        is_long
        and isinstance(first, dict)
        and not any(isinstance(each, list | dict) for each in first.values())
    ):
        for key in (key for key, value in first.items() if is_number(value)):
            column = [row.get(key) if isinstance(row, dict) else row for row in items]
            yield (*keys, key), _numbers(column, (*keys, key))
    else:
        for number, item in enumerate(items, 1):
            yield from _arrays_in(item, (*keys, str(number)))


def _has_numbers(items: list[Any]) -> bool:
    return any(is_number(item) or is_quoted_number(item) for item in items)


def _are_rows(items: list[Any]) -> bool:
    """Say whether the lists in a list are a matrix's rows or its columns, and not records of their own."""
    if not all(isinstance(row, list) and _has_numbers(row) for row in items):
        return False
    return len(items[0]) < len(items) or len({len(row) for row in items}) == 1


def _numbers(items: list[Any], keys: Keys) -> Floats:
    """Refuse a long list with a gap. A short one is a note, which may hold anything."""
    if len(items) >= _FEWEST_ROWS:
        for item in (item for item in items if not is_number(item)):
            raise InputError(f"its list {quoted('.'.join(keys))} holds {not_a_number(item)}")
    return np.array([item if is_number(item) else np.nan for item in items], np.float64)

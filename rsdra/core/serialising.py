"""This module turns results into plain data, and back."""

import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

import numpy as np

from rsdra.core.stamp import STAMP
from rsdra.core.warnings import warnings_as_plain, warnings_from_plain


class Serialisable:
    """This is a result that a command can print as JSON."""

    def to_dict(self) -> dict[str, Any]:
        """Give the result as the plain data that the command's `--json` prints.

        Returns
        -------
        dict
            Strict JSON, stamped with the format's version. A number that is not finite becomes None.
        """
        return {**STAMP, **to_plain(self)}


def to_plain(value: Any, whole: bool = False, keeps_infinity: bool = False) -> Any:
    """Converts a result to plain data. With `whole`, it keeps the fields that only plots read, too.

    A dataclass with `_ALWAYS_PRESENT` leaves out its other fields where they are None.
    """
    if is_dataclass(value):
        items = {f.name: getattr(value, f.name) for f in fields(value) if f.repr or (whole and f.compare)}
        kept = getattr(value, "_ALWAYS_PRESENT", items)
        plain: dict[str, Any] = {}
        for key, item in items.items():
            if key == "warnings":
                plain |= warnings_as_plain(item)
            elif item is not None or key in kept:
                plain[key] = to_plain(item, whole, keeps_infinity)
        return plain
    if isinstance(value, Mapping):
        return {key: to_plain(item, whole, keeps_infinity) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, tuple | list):
        return [to_plain(item, whole, keeps_infinity) for item in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) or (keeps_infinity and not math.isnan(value)) else None
    return value


def from_plain(kind: Any, value: Any) -> Any:
    """Undoes `to_plain`, guided by the annotations."""
    options = get_args(kind)
    if isinstance(kind, UnionType):
        return value if value is None else from_plain(next(o for o in options if o is not NoneType), value)
    if isinstance(kind, type) and is_dataclass(kind):
        hints = get_type_hints(kind)
        given = {f.name: from_plain(hints[f.name], value[f.name]) for f in fields(kind) if f.name in value}
        if "warnings" in given:
            given["warnings"] = warnings_from_plain(value)
        return kind(**given)
    if get_origin(kind) is Mapping:
        return {key: from_plain(options[1], item) for key, item in value.items()}
    if get_origin(kind) is tuple:
        kinds = [options[0]] * len(value) if options[-1] is ... else options
        return tuple(map(from_plain, kinds, value))
    return math.nan if kind is float and value is None else value

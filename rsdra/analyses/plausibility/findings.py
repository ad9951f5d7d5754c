"""This module holds what the plausibility checks find, and turns it into warnings."""

from collections.abc import Iterable
from typing import NamedTuple

from rsdra.core.warnings import CodedWarning, caution

_MOST_NAMED = 3


class Finding(NamedTuple):
    """A finding is a key of the study, with what is amiss with its value."""

    key: str
    text: str


def within(value: float, limits: tuple[float, float]) -> bool:
    """Say whether the value lies from the first limit to the second."""
    return limits[0] <= value <= limits[1]


def as_warnings(findings: Iterable[Finding]) -> list[CodedWarning]:
    """Give one warning for all the keys that have the same fault."""
    keys_of: dict[str, list[str]] = {}
    for key, text in findings:
        keys_of.setdefault(text, []).append(key)
    return [caution("implausible-value", f"{_listed(keys)}: {text}") for text, keys in keys_of.items()]


def _listed(keys: list[str]) -> str:
    named = ", ".join(keys[:_MOST_NAMED])
    return f"{named} and {len(keys) - _MOST_NAMED} more" if len(keys) > _MOST_NAMED else named

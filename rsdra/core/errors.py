"""This module holds the error that bad input raises, and helpers that make its message specific."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from os import PathLike

_MOST_CHOICES_LISTED = 12
_LONGEST_QUOTE = 60


class InputError(ValueError):
    """rsdra raises this error for input that it refuses. The message reads `file: key: cause`.

    Parameters
    ----------
    cause
        What is wrong, in words.
    key
        The dotted key of the study, or the name of the option; empty if there is none.
    file
        The file that holds it; empty if there is none.
    """

    def __init__(self, cause: str, key: str = "", file: str | PathLike[str] = "") -> None:
        super().__init__(cause, key, file)
        self.cause = cause
        self.key = key
        self.file = str(file)

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.key, self.cause) if part)


@contextmanager
def located(key: str = "", file: str | PathLike[str] = "") -> Iterator[None]:
    """Put any InputError raised inside the block under `key` of `file`."""
    try:
        yield
    except InputError as error:
        if error.file and error.file == str(file) and not key:
            raise
        if error.file:  # a fault in another file, reached through this key
            raise InputError(str(error), key, file) from None
        raise InputError(error.cause, join_keys(key, error.key), file) from None


def join_keys(*keys: str) -> str:
    return ".".join(key for key in keys if key)


def quoted(value: object) -> str:
    """Returns a user's value in quotes, shortened to fit a one-line message."""
    text = repr(value)
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"


def unknown(kind: str, name: object, choices: Collection[str]) -> str:
    """Say that `name` is no known `kind`, and name the nearest one that is."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    nearest = get_close_matches(str(name)[:_LONGEST_QUOTE].lower(), by_lower_case, n=1)
    message = f"unknown {kind} {quoted(name)}"
    if nearest:
        return f"{message}; did you mean {by_lower_case[nearest[0]]!r}?"
    if not choices:
        return f"{message}; there are none"
    listed = list(choices)[:_MOST_CHOICES_LISTED]
    if len(choices) > len(listed):
        listed.append("…")
    return f"{message}; choose from {', '.join(listed)}"


def require_known(kind: str, name: str, choices: Collection[str], key: str = "") -> None:
    if name not in choices:
        raise InputError(unknown(kind, name, choices), key)

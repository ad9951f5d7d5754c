"""This module finds entries in the text of a file's header."""

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

from rsdra.core.errors import InputError
from rsdra.motions.readers.limits import MAX_CHANNELS, too_many
from rsdra.motions.readers.numbers import number

_LINES_TO_RECOGNISE = 100
_LONGEST_LINE = 300


class LinePattern:
    """This is a pattern that some line of a header matches, in any letter case."""

    def __init__(self, pattern: str, what: str = "") -> None:
        self._pattern, self._what = pattern, what

    @cached_property
    def _compiled(self) -> re.Pattern[str]:
        return re.compile(self._pattern, re.IGNORECASE)

    def match(self, line: str) -> re.Match[str] | None:
        return self._compiled.search(line[:_LONGEST_LINE])

    def is_near_top(self, lines: Sequence[str]) -> bool:
        return self.find(lines, 0, _LINES_TO_RECOGNISE) is not None

    def find(self, lines: Sequence[str], start: int, stop: int) -> tuple[int, re.Match[str]] | None:
        for index in range(start, min(stop, len(lines))):
            if found := self.match(lines[index]):
                return index, found
        return None

    def require(self, lines: Sequence[str], start: int, stop: int) -> tuple[int, re.Match[str]]:
        if found := self.find(lines, start, stop):
            return found
        raise InputError(f"from line {start + 1} on, there is no {self._what}")

    def text(self, lines: Sequence[str], start: int, stop: int) -> str:
        """Returns the pattern's first group in the first matching line, or an empty string."""
        found = self.find(lines, start, stop)
        return " ".join((found[1][1] or "").split()) if found else ""

    def figure(self, lines: Sequence[str], start: int, stop: int) -> float | None:
        return number(text) if (text := self.text(lines, start, stop)) else None

    def sections(self, lines: Sequence[str]) -> list[tuple[int, int]]:
        """Returns the start and the stop of each section, which runs from one matching line to the next."""
        starts = [index for index, line in enumerate(lines) if self.match(line)]
        if len(starts) > MAX_CHANNELS:
            raise too_many("channels", MAX_CHANNELS)
        return list(pairwise([*starts, len(lines)]))


def text_lines(lines: Sequence[str], start: int, count: int) -> list[str]:
    """Returns the first `count` lines that are not blank, with tidy spaces, padded if there are fewer."""
    tidied = (" ".join(line[:_LONGEST_LINE].split()) for line in lines[start : start + 3 * count])
    return [*filter(None, tidied), *[""] * count][:count]

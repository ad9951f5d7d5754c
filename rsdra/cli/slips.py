"""This module explains the slips in a command line that its parser refuses without a cause."""

import re
import sys
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import typer
from typer.core import TyperGroup

from rsdra.core import slips
from rsdra.core.errors import InputError, quoted


class ExplainingGroup(TyperGroup):
    """This group of commands says why the value of a number option is refused."""

    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except typer.BadParameter as error:
            # The parser's error holds neither the value nor, in every release of it, the option's type.
            if not (kind := re.search(r"valid (number|float|int)", error.message)) or not error.param:
                raise
            for text in _values_of(error.param.opts, sys.argv[1:]):
                slip = slips.in_number(text)
                if kind[1] == "int" and slips.reads_as_number(text) and not text.lstrip("+-").isdigit():
                    slip = "write a whole number in digits alone"
                if slip:
                    raise InputError(f"cannot be {quoted(text)}: {slip}", error.param.opts[0]) from None
            raise


def _values_of(names: Sequence[str], arguments: Sequence[str]) -> Iterator[str]:
    for argument, following in pairwise([*arguments, ""]):
        name, is_joined, value = argument.partition("=")
        if name in names:
            yield value if is_joined else following


def stray_word(arguments: Sequence[str]) -> str:
    """Name a pasted dash before an option, or a unit after a number, which the parser takes for a file."""
    for before, word in pairwise(["", *arguments]):
        if re.match(r"-?[‐‑‒–—―−]+-?[a-z]", word):
            return f"{quoted(word)} starts with a pasted dash; an option starts with two plain ones, --"
        number = before.rpartition("=")[2]
        if slips.reads_as_number(number) and (word in ("%", "g", "s") or slips.as_unit(word.split("/")[0])):
            return f"{quoted(word)} follows {quoted(before)}: {slips.in_number(f'{number} {word}')}"
    return ""

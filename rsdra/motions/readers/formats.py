"""This module chooses a reader by the file's content, after refusing what is too large to read."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from rsdra.core.errors import InputError, quoted
from rsdra.core.files import decode
from rsdra.motions.readers import (
    asa,
    cosmos,
    csmnc,
    esm,
    geonet,
    json_files,
    knet,
    matlab,
    peer,
    plain,
    sac,
    smc,
    volumes,
    workbooks,
)
from rsdra.motions.readers.binaries import refuse_known_binary
from rsdra.motions.readers.channel import Channel
from rsdra.motions.readers.layout import GUESSED, Layout
from rsdra.motions.readers.limits import MAX_NUMBERS, too_many
from rsdra.motions.readers.networks import NETWORKS
from rsdra.motions.readers.numbers import without_cut_value
from rsdra.motions.readers.quantity import NotAcceleration

_RECOGNISED: tuple[Any, ...] = (cosmos, esm, knet, smc, geonet, csmnc, volumes, asa, sac, *NETWORKS, peer)
_FEWEST_ROWS = 20
_AS_ASCII = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\ufeff": "", "\u200b": ""})
_AS_ASCII |= {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # full-width forms
_CHUNK, _LONGEST_HEADER = 2**22, 10_000  # in characters


class Contents(NamedTuple):
    format: str
    channels: list[Channel]


def parse(content: bytes, layout: Layout = GUESSED) -> Contents:
    """Read a file's channels. A `layout` makes a plain table of any text, whatever its format."""
    with np.errstate(all="ignore"):
        if workbooks.recognises(content):
            return Contents("Excel", _channels_of_sheets(workbooks.sheets_of(content), layout))
        if order := sac.byte_order_of(content):
            _refuse_layout(layout, sac.NAME)
            return Contents(sac.NAME, sac.read_binary(content, order))
        if matlab.recognises(content):
            _refuse_layout(layout, matlab.NAME)
            return Contents(matlab.NAME, matlab.read(content))
        refuse_known_binary(content)
        return _parse_text(decode(content), layout)


def _refuse_layout(layout: Layout, name: str) -> None:
    if layout.is_given:
        raise InputError(f"is a {name} file, but `skip_rows` and `column` describe a table; give `channel`")


def _parse_text(text: str, layout: Layout) -> Contents:
    if not text.isascii():
        text = text.translate(_AS_ASCII)
    _refuse_too_many_numbers(text)
    lines = text.split("\n")
    if json_files.recognises(lines):
        _refuse_layout(layout, "JSON")
        return Contents(*json_files.read(lines))
    reader = next((each for each in _RECOGNISED if not layout.is_given and each.recognises(lines)), plain)
    whole = without_cut_value(lines)
    if whole is not lines and reader is plain:
        raise InputError(f"line {len(lines)} ends within a value: the file was cut short")
    return Contents(
        reader.NAME, plain.read_as_stated(lines, layout) if layout.is_given else reader.read(whole)
    )


def _channels_of_sheets(sheets: dict[str, list[str]], layout: Layout) -> list[Channel]:
    """Reads the channels of every sheet.

    Notes and other quantities are passed over, but a damaged record raises.
    """
    channels = list[Channel]()
    refusals = list[InputError]()
    longest = max(map(len, sheets.values()), default=0)
    for name, lines in sheets.items():
        try:
            found = _parse_text("\n".join([*lines, ""]), layout).channels
        except InputError as error:
            refusals.append(InputError(error.cause, f"sheet {quoted(name)}"))
            if not isinstance(error, NotAcceleration) and len(lines) >= min(_FEWEST_ROWS, longest):
                raise refusals[-1] from None
        else:
            prefix = f"{name} " if len(sheets) > 1 else ""
            is_a_note = len(lines) < _FEWEST_ROWS <= longest
            channels += [
                replace(each, component=(prefix + each.component).strip()) for each in found if not is_a_note
            ]
    if not channels:
        raise max(
            refusals, key=lambda error: "no rows" not in error.cause, default=InputError("has no sheets")
        )
    return channels


def _refuse_too_many_numbers(text: str) -> None:
    """Refuses too many numbers by counting runs of digits, which is a hundred times as quick as parsing."""
    if len(text) <= MAX_NUMBERS:
        return
    in_number = np.zeros(256, bool)
    in_number[list(b"0123456789.")] = True
    # The header does not count. It ends at the last letter near the top that is no exponent's.
    letters = list(re.finditer("[a-cf-z].*", text[:_LONGEST_HEADER], re.IGNORECASE))
    first = letters[-1].end() + 1 if letters else 0
    count = 0
    for start in range(first, len(text), _CHUNK):
        chunk = (text[start - 1] if start else " ") + text[start : start + _CHUNK]
        codes = np.frombuffer(chunk.encode("ascii", "replace").lower(), np.uint8)
        digits = in_number[codes]
        exponents = (codes[1:] == ord("e")) | (codes[1:] == ord("d"))
        count += int(np.sum(digits[1:] & ~digits[:-1]) - np.sum(exponents & digits[:-1]))
    if max(count, text.count("\n", first)) > MAX_NUMBERS:
        raise too_many("numbers or lines", MAX_NUMBERS)

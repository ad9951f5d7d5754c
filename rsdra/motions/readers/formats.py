"""Chooses a reader by the file's content, after refusing what is too large to read."""

import io
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from rsdra.core.errors import InputError, quoted
from rsdra.core.files import decode
from rsdra.motions.readers import asa, cosmos, esm, geonet, knet, peer, plain, sac, simcenter, smc, volumes
from rsdra.motions.readers.binaries import refuse_known_binary
from rsdra.motions.readers.channel import Channel
from rsdra.motions.readers.networks import NETWORKS
from rsdra.motions.readers.numbers import without_cut_value
from rsdra.motions.readers.quantity import NotAcceleration
from rsdra.motions.readers.workbooks import is_workbook, sheets_of

MAX_NUMBERS = 10_000_000

_RECOGNISED: tuple[Any, ...] = (simcenter, cosmos, esm, knet, smc, geonet, volumes, asa, sac, *NETWORKS, peer)
_FEWEST_ROWS = 20
_AS_ASCII = str.maketrans({"−": "-", "\xa0": " ", "\u202f": " ", "\ufeff": "", "\u200b": ""})
_AS_ASCII |= {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # full-width forms
_CHUNK = 2**22


class Contents(NamedTuple):
    format: str
    channels: list[Channel]


def parse(content: bytes) -> Contents:
    with np.errstate(all="ignore"):
        if order := sac.byte_order_of(content):
            return Contents(sac.NAME, sac.read_binary(content, order))
        if content.startswith(b"PK") and is_workbook(io.BytesIO(content)):
            return Contents("Excel", _channels_of_sheets(sheets_of(content)))
        refuse_known_binary(content)
        return _parse_text(decode(content))


def _parse_text(text: str) -> Contents:
    if not text.isascii():
        text = text.translate(_AS_ASCII)
    _refuse_too_many_numbers(text)
    lines = text.split("\n")
    reader = next((each for each in _RECOGNISED if each.recognises(lines)), plain)
    whole = without_cut_value(lines)
    if whole is not lines and reader is plain:
        raise InputError(f"line {len(lines)} ends within a value: the file was cut short")
    return Contents(reader.NAME, reader.read(whole))


def _channels_of_sheets(sheets: dict[str, list[str]]) -> list[Channel]:
    """Notes and other quantities are passed over, but a damaged record is not."""
    channels, refusals = list[Channel](), list[InputError]()
    longest = max(map(len, sheets.values()), default=0)
    for name, lines in sheets.items():
        try:
            found = _parse_text("\n".join([*lines, ""])).channels
        except InputError as error:
            refusals.append(InputError(error.cause, f"sheet {quoted(name)}"))
            if not isinstance(error, NotAcceleration) and len(lines) >= min(_FEWEST_ROWS, longest):
                raise refusals[-1] from None
        else:
            prefix = f"{name} " * (len(sheets) > 1)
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
    """By counting runs of digits, which takes no memory and a hundredth of the time of parsing."""
    if len(text) <= MAX_NUMBERS:
        return
    in_number = np.zeros(256, bool)
    in_number[list(b"0123456789.")] = True
    count = 0
    for start in range(0, len(text), _CHUNK):
        codes = np.frombuffer(text[start : start + _CHUNK].encode("ascii", "replace").lower(), np.uint8)
        digits, exponents = in_number[codes], (codes[1:] == ord("e")) | (codes[1:] == ord("d"))
        count += int(np.sum(digits[1:] & ~digits[:-1]) - np.sum(exponents & digits[:-1]))
    if max(count, text.count("\n")) > MAX_NUMBERS + 1000:
        raise InputError(f"holds more than the limit of {MAX_NUMBERS:,} numbers or lines")

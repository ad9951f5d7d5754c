"""Chooses a reader by the file's content, after refusing what is too large to read."""

from typing import NamedTuple

import numpy as np

from rsdra.core.errors import InputError
from rsdra.core.files import decode
from rsdra.motions.readers import cosmos, csmip, esm, geonet, knet, peer, plain, smc
from rsdra.motions.readers.channel import Channel
from rsdra.motions.readers.numbers import without_cut_value

MAX_NUMBERS = 10_000_000

_RECOGNISED = (cosmos, esm, knet, smc, geonet, csmip, peer)
_AS_ASCII = str.maketrans({"−": "-", "\xa0": " ", "\u202f": " ", "\ufeff": "", "\u200b": ""})
_AS_ASCII |= {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # full-width forms
_CHUNK = 2**22


class Contents(NamedTuple):
    format: str
    channels: list[Channel]


def parse(content: bytes) -> Contents:
    text = decode(content)
    if not text.isascii():
        text = text.translate(_AS_ASCII)
    _refuse_too_many_numbers(text)
    lines = text.split("\n")
    reader = next((module for module in _RECOGNISED if module.recognises(lines)), plain)
    with np.errstate(all="ignore"):
        whole = without_cut_value(lines)
        if whole is not lines and reader is plain:
            raise InputError(f"line {len(lines)} ends within a value: the file was cut short")
        return Contents(reader.NAME, reader.read(whole))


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

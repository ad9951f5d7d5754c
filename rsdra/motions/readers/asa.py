"""This module reads Mexico's Archivo Estándar de Aceleración, which has a column for each channel."""

import re
from collections.abc import Sequence

import numpy as np

from rsdra.core.errors import InputError
from rsdra.motions.readers.channel import Channel, names_vertical, require_count
from rsdra.motions.readers.headers import LinePattern
from rsdra.motions.readers.numbers import NUMBER, number, read_block
from rsdra.motions.readers.quantity import unit_in

NAME = "ASA"

_TITLE = LinePattern(r"ARCHIVO\s+EST.NDAR\s+DE\s+ACELERACI")
_DATA = LinePattern(r"^\s*DATOS\s+DE\s+ACELERACI", "line of 'DATOS DE ACELERACION'")
_LONGEST_HEADER = 1000


def recognises(lines: Sequence[str]) -> bool:
    return _TITLE.is_near_top(lines)


def read(lines: Sequence[str]) -> list[Channel]:
    end, _ = _DATA.require(lines, 0, _LONGEST_HEADER)

    def entry(key: str) -> str:
        return LinePattern(rf"^\s*{key}[^:]*:(.*)").text(lines, 0, end)

    def by_channel(key: str) -> list[str]:
        listed = entry(f"{key}[^:]*C1-C6") + entry(f"{key}[^:]*C7-C12")
        return [*(cell.strip() for cell in listed.split("/")[1:]), *[""] * 12]

    def figures(key: str) -> list[float]:
        return [number(cell) if re.fullmatch(NUMBER, cell) else 0.0 for cell in by_channel(key)]

    block = read_block(lines, end + 1, width=10)
    if not len(block.values):
        raise InputError("holds no rows of numbers")
    odd = np.flatnonzero(block.widths != block.widths[0])
    if len(odd):
        line, found = block.line_numbers[odd[0]], block.widths[odd[0]]
        raise InputError(f"line {line} has {found} values, where the first has {block.widths[0]}")
    columns = block.values.reshape(len(block.widths), -1).T
    counts = figures(r"NUM\.\s+TOTAL")
    if len(block.widths) < max(counts):  # the files often hold a few rows more
        require_count(len(block.widths), int(min(max(counts), 1e12)))
    unit = unit_in(f"({entry('UNIDADES')})")
    station = entry("NOMBRE DE LA ESTACI")
    described = zip(
        columns,
        by_channel("ORIENTACI"),
        figures(r"VEL\."),
        figures("INTERVALO"),
        figures(r"ACEL\.\s*MAX\.\(Gal"),
        strict=False,
    )
    return [
        Channel(
            values,
            unit,
            1 / rate if rate else step or None,
            ", ".join(filter(None, [entry("FECHA DEL SISMO"), station, component])),
            component,
            peak if unit in ("gal", "cm/s/s") else None,
            names_vertical(component.lstrip("+-")),
        )
        for values, component, rate, step, peak in described
    ]
